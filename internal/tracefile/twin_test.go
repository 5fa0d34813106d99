package tracefile

import (
	"encoding/binary"
	"errors"
	"io"
	"os"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"github.com/nodesim/nodesim/internal/testenv"
)

// readByGopacket calls visit for each IP packet of an Ethernet pcap, with the
// fastest of gopacket's interfaces. It does not know IPv6's extension headers.
func readByGopacket(t testing.TB, path string, visit func(key []byte, info gopacket.CaptureInfo)) {
	f, err := os.Open(path)
	check(t, err)
	defer func() { check(t, f.Close()) }()
	r, err := pcapgo.NewReader(f)
	check(t, err)
	var (
		ip4     layers.IPv4
		ip6     layers.IPv6
		decoded []gopacket.LayerType
		key     []byte
	)
	parser := gopacket.NewDecodingLayerParser(layers.LayerTypeEthernet, new(layers.Ethernet), new(layers.Dot1Q), &ip4, &ip6)
	parser.IgnoreUnsupported = true
	for {
		frame, info, err := r.ZeroCopyReadPacketData()
		if errors.Is(err, io.EOF) {
			return
		}
		check(t, err)
		if parser.DecodeLayers(frame, &decoded) != nil || len(decoded) == 0 {
			continue
		}
		var flow tuple
		var payload []byte
		switch decoded[len(decoded)-1] {
		case layers.LayerTypeIPv4:
			flow = tuple{source: ip4.SrcIP, destination: ip4.DstIP, protocol: byte(ip4.Protocol)}
			if ip4.FragOffset == 0 {
				payload = ip4.Payload
			}
		case layers.LayerTypeIPv6:
			flow, payload = tuple{source: ip6.SrcIP, destination: ip6.DstIP, protocol: byte(ip6.NextHeader)}, ip6.Payload
		default:
			continue
		}
		if (flow.protocol == 6 || flow.protocol == 17) && len(payload) >= 4 {
			binary.BigEndian.PutUint32(flow.ports[:], binary.BigEndian.Uint32(payload))
		}
		key = flow.appendKey(key[:0], byFiveTuple)
		visit(key, info)
	}
}

func TestEveryPacketAgreesWithGopacket(t *testing.T) {
	for _, name := range []string{"large/univ1_pt8-first1MB.pcap", "formats/zeek-wikipedia.pcap", "formats/pcpp-ip4_fragments.pcap", "formats/zeek-q-in-q.pcap"} {
		path := testenv.Shared(t, "data/captures/"+name)
		c, err := Count(t.Context(), []string{path}, Options{}, nil)
		check(t, err)
		r, err := c.Replay(0)
		check(t, err)
		packets, i := replayAll(t, r), 0
		readByGopacket(t, path, func(key []byte, info gopacket.CaptureInfo) {
			flow, known := c.Flows.numbers[string(key)]
			if want := (Packet{info.Timestamp.UnixNano(), flow, uint32(info.Length), true}); !known || i == len(packets) || packets[i] != want {
				t.Fatalf("%s: packet %d is not %s, %+v", name, i, keyName(string(key)), want)
			}
			i++
		})
		equal(t, name, len(packets), i)
	}
}

// BenchmarkCountByGopacket does the work of BenchmarkCountCapture.
func BenchmarkCountByGopacket(b *testing.B) {
	path := testenv.Shared(b, "data/captures/large/univ1_pt8.pcap.gz")
	b.ReportAllocs()
	for b.Loop() {
		flows := newCensus(Options{}).Flows
		readByGopacket(b, path, func(key []byte, _ gopacket.CaptureInfo) { flows.add(key) })
	}
}
