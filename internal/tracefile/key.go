package tracefile

import (
	"encoding/binary"
	"fmt"
	"net/netip"
	"slices"
)

// A keyKind is the part of a five-tuple that makes a flow.
type keyKind int

const (
	byFiveTuple keyKind = iota
	bySource
	byDestination
	byPair
	byWord // of a text stream
)

var keyNames = []string{"five-tuple", "source", "destination", "pair"}

func keyKindOf(name string) keyKind { return keyKind(max(slices.Index(keyNames, name), 0)) }

// appendKey appends a flow key: its kind, then the bytes that its ID is the CRC of.
func (t *tuple) appendKey(key []byte, kind keyKind) []byte {
	key = append(key, byte(kind))
	if kind != byDestination {
		key = append(key, t.source...)
	}
	if kind != bySource {
		key = append(key, t.destination...)
	}
	if kind == byFiveTuple {
		key = append(key, t.protocol, t.ports[0], t.ports[1], t.ports[2], t.ports[3])
	}
	return key
}

// keyName describes a key, as in "10.0.0.1:80 -> 10.0.0.2:5000 tcp".
func keyName(key string) string {
	address := func(b []byte) netip.Addr {
		a, _ := netip.AddrFromSlice(b)
		return a
	}
	switch b := []byte(key[1:]); keyKind(key[0]) {
	case byWord:
		return key[1:]
	case byPair:
		return fmt.Sprintf("%v -> %v", address(b[:len(b)/2]), address(b[len(b)/2:]))
	case byFiveTuple:
		size := (len(b) - 5) / 2
		from, to, protocol, ports := address(b[:size]), address(b[size:2*size]), b[2*size], b[2*size+1:]
		if !hasPorts(protocol) && [4]byte(ports) == [4]byte{} {
			return fmt.Sprintf("%v -> %v %s", from, to, protocolName(protocol))
		}
		return fmt.Sprintf("%v -> %v %s", netip.AddrPortFrom(from, binary.BigEndian.Uint16(ports)),
			netip.AddrPortFrom(to, binary.BigEndian.Uint16(ports[2:])), protocolName(protocol))
	default:
		return address(b).String()
	}
}
