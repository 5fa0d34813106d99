package tracefile

import (
	"encoding/binary"
	"slices"
	"testing"
)

func block(o binary.ByteOrder, kind int, values ...any) []byte {
	body := pack(o, values...)
	body = append(body, make([]byte, -len(body)&3)...)
	return pack(o, kind, len(body)+12, body, len(body)+12)
}

func section(o binary.ByteOrder) []byte {
	return block(o, sectionBlock, 0x1a2b3c4d, uint16(1), uint16(0), int64(-1))
}

func describe(o binary.ByteOrder, link uint16, options ...any) []byte {
	return block(o, interfaceBlock, link, uint16(0), 0, pack(o, options...))
}

func enhanced(o binary.ByteOrder, number int, ticks uint64, frame string) []byte {
	b := unhex(frame)
	return block(o, enhancedBlock, number, uint32(ticks>>32), uint32(ticks), len(b), 1000, b)
}

func samplePcapng() (content []byte) {
	for _, o := range orders {
		resolution := pack(o, uint16(9), uint16(1))
		content = slices.Concat(content, section(o),
			describe(o, 101),
			describe(o, 1, uint16(2), uint16(3), []byte("eth\x00"), resolution, []byte{9, 0, 0, 0}),
			describe(o, 229, resolution, []byte{0x82, 0, 0, 0}, uint16(14), uint16(8), int64(100)),
			describe(o, 189),
			block(o, 0xbad, 1, 2, 3),
			enhanced(o, 0, 5, ipv4),
			enhanced(o, 1, 1_700_000_000_123_456_789, macs+"0800"+ipv4),
			enhanced(o, 2, 7, ipv6),
			enhanced(o, 3, 0, ipv4),
			block(o, simpleBlock, 28, unhex(ipv4)),
			block(o, obsoleteBlock, uint16(0), uint16(9), 0, 6, 28, 64, unhex(ipv4)))
	}
	return content
}

func TestPcapngSectionsInterfacesAndBlocks(t *testing.T) {
	equal(t, "packets", packetsOf(t, samplePcapng(), Options{}), slices.Repeat([]Packet{
		{5000, 0, 1000, true}, {1_700_000_000_123_456_789, 0, 1000, true}, {101_750_000_000, 1, 1000, true},
		{0, 0, 28, false}, {6000, 0, 64, true},
	}, 2))
	c := census(t, samplePcapng(), Options{})
	equal(t, "links", c.Files[0].Links, []string{"raw IP", "Ethernet"})
	if !hasNote(c, "link type 189 (USB)") || !hasNote(c, "no flow key in 2 of 12 frames") {
		t.Errorf("notes = %q", c.Notes)
	}
}

func TestPcapngCutAnywhere(t *testing.T) {
	o := orders[1]
	whole := slices.Concat(section(o), describe(o, 101), enhanced(o, 0, 0, ipv4), enhanced(o, 0, 0, ipv6))
	requireEveryCut(t, whole, []int{28, 48}, []int{108, 188})
}

func TestDamagedPcapng(t *testing.T) {
	o := orders[0]
	for words, rest := range map[string][]byte{
		"byte 48 claims 4294967292 bytes": pack(o, enhancedBlock, uint32(0xfffffffc), 0),
		"claims 0 bytes":                  pack(o, 5, 0, 0),
		"and 16 at its end":               pack(o, 5, 12, 16),
		"a frame of 4000000 bytes":        block(o, enhancedBlock, 0, 0, 0, 4_000_000, 60),
		"interface 1, which is not":       enhanced(o, 1, 0, ipv4),
		"without a byte order":            pack(o, sectionBlock, 28, 1),
		"version 2":                       block(o, sectionBlock, 0x1a2b3c4d, 2, 0, 0),
		"resolution":                      describe(o, 1, uint16(9), uint16(1), 20),
		"unsupported link type 127":       slices.Concat(describe(o, 127), enhanced(o, 1, 0, ipv4)),
	} {
		refused(t, slices.Concat(section(o), describe(o, 101), rest), Options{}, words)
	}
}
