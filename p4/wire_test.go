package p4

import (
	"encoding/hex"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"github.com/nodesim/nodesim/nodealg"
)

func TestFrameByHand(t *testing.T) {
	f := Frame{
		Kind: Entry, Poll: true, Round: Consolidation, Cycle: 0x0102, Sender: 0x0304, Index: 0x05060708,
		ID: 0x090A0B0C, Count: 0x0D0E0F10, Destination: 7, Label: 2,
	}
	want := strings.ReplaceAll("aa"+
		"0200c6120007 0200c6120304 0800"+
		"4500 002e 0000 4000 4011 ab8f c6120304 c6120007"+
		"fffd 4e4f 001a 0000"+
		"83 01 0102 0304 05060708 090a0b0c 0d0e0f10", " ", "")
	if got := hex.EncodeToString(f.Append([]byte{0xAA})); got != want {
		t.Errorf("got\n%s, want\n%s", got, want)
	}
}

func TestFrameIsValidUDP(t *testing.T) {
	for _, c := range []struct {
		frame   Frame
		mac, ip string
		size    int
	}{
		{Frame{Kind: Ready, Destination: 0x810203, Multicast: true}, "01:00:5e:01:02:03", "239.129.2.3", 60},
		{Frame{Kind: Ack, Sender: 0xFFFF, Destination: 0xFFFF}, "02:00:c6:12:ff:ff", "198.18.255.255", 60},
		{Frame{Kind: Entry, More: make([]nodealg.Entry, 179)}, "02:00:c6:12:00:00", "198.18.0.0", 1492},
	} {
		raw := c.frame.Append(nil)
		packet := gopacket.NewPacket(raw, layers.LayerTypeEthernet, gopacket.Default)
		ip, isIP := packet.NetworkLayer().(*layers.IPv4)
		udp, isUDP := packet.TransportLayer().(*layers.UDP)
		if !isIP || !isUDP || packet.Metadata().Truncated {
			t.Fatalf("does not decode: %v", packet)
		}
		_, sum := ip.VerifyChecksum()
		if mac := packet.LinkLayer().LinkFlow().Dst().String(); mac != c.mac || ip.DstIP.String() != c.ip ||
			!sum.Valid || udp.DstPort != udpPort || len(raw) != c.size || len(udp.Payload) != c.size-42 {
			t.Errorf("want %d bytes to %s, %s, with a valid checksum; got %v", c.size, c.mac, c.ip, packet)
		}
	}
}
