package nodealg

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestHashingTwoVectorsAtOnceChangesNothing(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, size := range [][2]int{{2, 1}, {2, 64}, {3, 4}, {MaxVectors, 4096}} {
		shape, err := NewShape(size[0], size[1])
		if err != nil || !shape.paired {
			t.Fatalf("%v is not paired: %v", size, err)
		}
		fast := NewPrecision(shape, Exact)
		shape.paired = false
		plain := NewPrecision(shape, Exact)
		for range 10_000 {
			id, draw := random.Uint32N(500)*0x9E3779B1, random.Uint64()
			for _, p := range []*Precision{fast, plain} {
				if index, again := p.Count(id, 1, draw); again {
					p.Replace(index, id, 1)
				}
			}
		}
		if !slices.Equal(fast.Table, plain.Table) {
			t.Errorf("%v: the tables differ", size)
		}
	}
}
