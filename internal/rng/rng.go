// Package rng gives every random part of a run a stream of its own, derived
// from the seed, the repetition and the part's identity.
//
// The generator is SplitMix64. It is one word and inlines, where math/rand/v2
// costs an interface call a draw.
package rng

import (
	"math"
	"math/bits"
)

const golden = 0x9E3779B97F4A7C15

// A Stream is a sequence of random numbers. Copies run independently.
type Stream struct{ state uint64 }

// New returns the root stream of one repetition. Derive the streams to draw from.
func New(seed int64, repetition int) Stream {
	return Stream{uint64(seed)}.At(repetition)
}

// Named derives the stream of the part with that name, leaving s as it is.
func (s Stream) Named(name string) Stream {
	for i := range len(name) {
		s = s.At(int(name[i]))
	}
	return s.At(-1)
}

// At derives the stream of the i-th part, leaving s as it is.
func (s Stream) At(i int) Stream {
	return Stream{Mix(Mix(s.state+golden) ^ uint64(i))}
}

// Mix scrambles x. It is a bijection.
func Mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}

// Uint64 returns 64 random bits.
func (s *Stream) Uint64() uint64 {
	s.state += golden
	return Mix(s.state)
}

// Below returns a number in [0, n).
func (s *Stream) Below(n uint64) uint64 {
	hi, _ := bits.Mul64(s.Uint64(), n)
	return hi
}

// Float64 returns a number in [0, 1).
func (s *Stream) Float64() float64 { return float64(s.Uint64()>>11) / (1 << 53) }

// Geometric returns how many trials fail before one succeeds with probability
// p, at most 2⁶². One draw then covers a whole run of frames without loss.
func (s *Stream) Geometric(p float64) int64 {
	const most = 1 << 62
	if p <= 0 {
		return most
	}
	if p >= 1 {
		return 0
	}
	return int64(min(math.Log1p(-s.Float64())/math.Log1p(-p), most))
}
