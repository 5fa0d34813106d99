package nodealg

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math/bits"
)

// The largest shape.
const (
	MaxVectors = 8
	MaxCells   = 1 << 24
)

// Polynomials returns the CRC-32 polynomial of each vector, in normal form.
// The first four are among those that Tofino's documentation lists.
func Polynomials() [MaxVectors]uint32 {
	return [MaxVectors]uint32{
		0x04C11DB7, 0x1EDC6F41, 0xA833982B, 0x814141AB,
		0x741B8CD7, 0xF4ACFB13, 0x32583499, 0x992C1A4D,
	}
}

// crcs[v][i][b] is what byte i of an ID, counted from the low end, adds to
// vector v's CRC. A CRC is affine, so four independent look-ups make it.
var crcs = func() (t [MaxVectors][4][256]uint32) {
	for v, poly := range Polynomials() {
		table := crc32.MakeTable(bits.Reverse32(poly))
		crc := func(id uint32) uint32 {
			return crc32.Checksum(binary.BigEndian.AppendUint32(nil, id), table)
		}
		// The constant term is in all four, where it cancels, so add it once more.
		for b := range uint32(256) {
			t[v][0][b] = crc(b) ^ crc(0)
			for i := 1; i < 4; i++ {
				t[v][i][b] = crc(b << (8 * i))
			}
		}
	}
	return t
}()

// pairs holds the first two vectors' crcs side by side.
var pairs = func() (t [4][256]uint64) {
	for i := range t {
		for b := range t[i] {
			t[i][b] = uint64(crcs[0][i][b]) | uint64(crcs[1][i][b])<<32
		}
	}
	return t
}()

// A Shape is the size of every table: d vectors of s cells.
type Shape struct {
	vectors, cells int
	inverse        uint64 // ⌈2⁶⁴/cells⌉, for a remainder without a division
	paired         bool   // whether pair applies
}

// NewShape returns the shape of 1 to MaxVectors vectors of 1 to MaxCells cells.
func NewShape(vectors, cells int) (Shape, error) {
	if vectors < 1 || vectors > MaxVectors || cells < 1 || cells > MaxCells {
		return Shape{}, fmt.Errorf("nodealg: %d vectors of %d cells: need 1 to %d vectors of 1 to %d cells",
			vectors, cells, MaxVectors, MaxCells)
	}
	return Shape{vectors, cells, ^uint64(0)/uint64(cells) + 1, vectors >= 2 && cells&(cells-1) == 0}, nil
}

// Vectors returns d.
func (s *Shape) Vectors() int { return s.vectors }

// Cells returns s, the cells of one vector.
func (s *Shape) Cells() int { return s.cells }

// Entries returns D = d·s.
func (s *Shape) Entries() int { return s.vectors * s.cells }

// Bytes returns the memory of the five tables. Sum shares Snapshot's IDs.
func (s *Shape) Bytes() int { return (4*8 + 4) * s.Entries() }

// Index returns where id belongs in a vector, as an index into a Table. The
// cell is the reflected CRC of the ID's four big-endian bytes, modulo s.
func (s *Shape) Index(vector int, id uint32) int {
	t := &crcs[vector&(MaxVectors-1)]
	crc := t[0][byte(id)] ^ t[1][byte(id>>8)] ^ t[2][byte(id>>16)] ^ t[3][id>>24]
	cell, _ := bits.Mul64(s.inverse*uint64(crc), uint64(s.cells))
	return vector*s.cells + int(cell)
}

// pair returns Index for the first two vectors at once, where s is a power of two.
func (s *Shape) pair(id uint32) (int, int) {
	both := pairs[0][byte(id)] ^ pairs[1][byte(id>>8)] ^ pairs[2][byte(id>>16)] ^ pairs[3][id>>24]
	return int(both) & (s.cells - 1), s.cells + int(both>>32)&(s.cells-1)
}

// Find returns the index of the first cell of t that holds id, or -1.
func (s *Shape) Find(t Table, id uint32) int {
	for v := range s.vectors {
		if i := s.Index(v, id); t[i].ID == id && t[i].Count != 0 {
			return i
		}
	}
	return -1
}
