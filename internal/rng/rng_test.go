package rng

import (
	"math"
	"testing"
)

// The first outputs of SplitMix64 from state 0, as its authors' program gives them.
func TestItIsSplitMix64(t *testing.T) {
	var s Stream
	if a, b := s.Uint64(), s.Uint64(); a != 0xE220A8397B1DCDAF || b != 0x6E789E6AA1B965F4 {
		t.Errorf("%#x, %#x", a, b)
	}
}

func TestEveryIdentityHasItsOwnStream(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range int64(8) {
		for repetition := range 8 {
			for _, name := range []string{"", "links", "link", "flows"} {
				for i := range 8 {
					s := New(seed, repetition).Named(name).At(i)
					seen[s.Uint64()], seen[s.Uint64()] = true, true
				}
			}
		}
	}
	if want := 8 * 8 * 4 * 8 * 2; len(seen) != want {
		t.Errorf("%d different numbers of %d", len(seen), want)
	}
}

func TestGeometricHasItsMean(t *testing.T) {
	const draws = 100_000
	for _, p := range []float64{1e-9, 0.01, 0.5, 1} {
		s, sum := New(1, 0), 0.0
		for range draws {
			sum += float64(s.Geometric(p))
		}
		if want := (1 - p) / p; math.Abs(sum/draws-want) > 0.02*want {
			t.Errorf("p = %v: mean %v, want %v", p, sum/draws, want)
		}
	}
}
