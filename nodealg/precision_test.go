package nodealg

import (
	"math"
	"slices"
	"sort"
	"testing"
)

// chance returns the share of random values for which a packet replaces count.
func chance(t *testing.T, p Probability, count, weight uint32) float64 {
	l := NewPrecision(shapeOf(t, 1, 1), p)
	l.Table[0] = Entry{1, count}
	return float64(sort.Search(1<<52, func(i int) bool {
		_, again := l.Count(2, weight, uint64(i)<<12)
		return !again
	})) / (1 << 52)
}

func TestReplacementProbability(t *testing.T) {
	for _, c := range []struct {
		form          Probability
		count, weight uint32
		want          float64
	}{
		{Exact, 0, 1, 1}, {Exact, 9, 1, 0.1}, {Exact, 3000, 1000, 0.25},
		{PowerOfTwo, 0, 1, 1}, {PowerOfTwo, 3, 1, 0.25}, {PowerOfTwo, 4, 1, 0.125}, {PowerOfTwo, 300, 100, 0.25},
		{NineEighths, 0, 1, 1}, {NineEighths, 2, 1, 1365.0 / 4096}, {NineEighths, 100, 1, 341.0 / 4096 / 8},
	} {
		if got := chance(t, c.form, c.count, c.weight); math.Abs(got-c.want) > 1e-12 {
			t.Errorf("%+v: probability %v", c, got)
		}
	}
}

func TestNineEighthsIsWithinItsBounds(t *testing.T) {
	for c := uint64(0); c < 1<<32; c += 1 + c/50 {
		if ratio := chance(t, NineEighths, uint32(c), 1) * float64(c+1); ratio < 0.998 || ratio > 1.1251 {
			t.Errorf("count %d: %v times the exact probability", c, ratio)
		}
	}
}

func TestPrecisionPassByPass(t *testing.T) {
	const always, never = 0, math.MaxUint64
	l := NewPrecision(shapeOf(t, 2, 1), Exact)
	step := func(id uint32, random uint64, wantIndex int, wantAgain bool) {
		t.Helper()
		if index, again := l.Count(id, 1, random); index != wantIndex || again != wantAgain {
			t.Fatalf("ID %d on %v: cell %d, recirculates %v", id, l.Table, index, again)
		}
	}
	step(0, never, 0, true) // ID 0 does not match an empty cell, which is always taken
	l.Replace(0, 0, 1)
	step(0, always, 0, false)
	step(7, never, 1, true)
	l.Replace(1, 7, 1)
	step(8, never, 1, false)
	step(8, always, 1, true)
	step(7, never, 1, false) // passes while 8 recirculates
	l.Replace(1, 8, 1)
	if want := (Table{{0, 2}, {8, 3}}); !slices.Equal(l.Table, want) {
		t.Errorf("%v, want %v", l.Table, want)
	}
	l.Count(8, math.MaxUint32, never)
	if l.Table[1].Count != math.MaxUint32 {
		t.Errorf("the count wrapped to %d", l.Table[1].Count)
	}
}
