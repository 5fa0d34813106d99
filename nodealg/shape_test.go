package nodealg

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// bitwiseCRC is the textbook shift register.
func bitwiseCRC(poly, id uint32) uint32 {
	crc := ^bits.ReverseBytes32(id)
	for range 32 {
		crc = crc>>1 ^ bits.Reverse32(poly)*(crc&1)
	}
	return ^crc
}

func TestIndexIsTheCRCModuloCells(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, cells := range []int{1, 3, 4096, 5000, MaxCells - 1} {
		shape := shapeOf(t, MaxVectors, cells)
		for v, poly := range Polynomials() {
			for range 200 {
				id := random.Uint32()
				if got, want := shape.Index(v, id), v*cells+int(bitwiseCRC(poly, id)%uint32(cells)); got != want {
					t.Fatalf("s = %d, vector %d, ID %#x: index %d, want %d", cells, v, id, got, want)
				}
			}
		}
	}
}

// CRCs are linear, so two vectors' cells could depend on each other: flows that
// collide in one would then collide in the other too often.
func TestVectorsHashIndependently(t *testing.T) {
	for width := 1; width <= 12; width++ {
		shape := shapeOf(t, MaxVectors, 1<<width)
		for v := range MaxVectors {
			for u := range v {
				var basis []int
				for bit := range 32 {
					x := (shape.Index(u, 1<<bit)^shape.Index(u, 0))<<width | (shape.Index(v, 1<<bit) ^ shape.Index(v, 0))
					for _, b := range basis {
						x = min(x, x^b)
					}
					if x != 0 {
						basis = append(basis, x)
					}
				}
				if len(basis) != 2*width {
					t.Errorf("s = %d: vectors %d and %d share %d bits", 1<<width, u, v, 2*width-len(basis))
				}
			}
		}
	}
}

func TestShapeOutOfRange(t *testing.T) {
	for _, c := range [][2]int{{0, 1}, {9, 1}, {1, 0}, {1, MaxCells + 1}} {
		if _, err := NewShape(c[0], c[1]); err == nil {
			t.Errorf("%v is accepted", c)
		}
	}
}

func TestMergeExactRanksByCountThenID(t *testing.T) {
	locals := []Table{{{1, 5}, {2, 3}, {9, 0}}, {{2, 2}, {0, 7}, {3, 1}}}
	if got, want := MergeExact(3, locals), (Table{{0, 7}, {2, 5}, {1, 5}}); !slices.Equal(got, want) {
		t.Errorf("%v, want %v", got, want)
	}
	if got := MergeExact(5, locals)[3:]; !slices.Equal(got, Table{{3, 1}, {}}) {
		t.Errorf("the list ends with %v", got)
	}
}
