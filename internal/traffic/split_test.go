package traffic

import (
	"slices"
	"testing"
)

func TestSplits(t *testing.T) {
	const members, flows, k = 5, 6, 2
	even := func(int) []float64 { return []float64{0.2, 0.2, 0.2, 0.2, 0.2} }
	pinned := func(share float64) func(int) []float64 {
		return func(home int) []float64 {
			law := slices.Repeat([]float64{(1 - share) / (members - 1)}, members)
			law[home] = share
			return law
		}
	}
	for _, c := range []struct {
		split     string
		affinity  float64
		top, rest func(home int) []float64
	}{
		{"paper", 1, even, pinned(1)},
		{"paper", 0.8, even, pinned(0.8)},
		{"flow", 1, pinned(1), pinned(1)},
		{"flow", 0.5, pinned(0.5), pinned(0.5)},
		{"flow", 0, pinned(0), pinned(0)},
		{"packet", 1, even, even},
	} {
		p := zipfPoint(0, members, 30_000, flows)
		p.TopK, p.Traffic.Split = k, "flow"
		var homes [flows]int
		for _, packet := range naivePackets(p) {
			homes[packet.Flow] = int(packet.Member)
		}
		p.Traffic.Split, p.Traffic.Affinity = c.split, c.affinity
		var seen [flows][members]int
		for _, packet := range naivePackets(p) {
			seen[packet.Flow][packet.Member]++
		}
		for flow, home := range homes {
			law := c.rest(home)
			if flow < k {
				law = c.top(home)
			}
			requireFit(t, seen[flow][:], law)
			for member, share := range law {
				if share == 0 && seen[flow][member] != 0 {
					t.Errorf("%s at %v: flow %d, at home in %d, enters as %v", c.split, c.affinity, flow, home, seen[flow])
				}
			}
		}
	}
}

func TestHomesAreSpreadEvenly(t *testing.T) {
	p := zipfPoint(0, 4, 0, 0)
	s := newSynthetic(p, randomness(p, 0))
	homes := make([]int, 4)
	for flow := range uint32(40_000) {
		homes[s.split.member(s.id(flow), false, 0)]++
	}
	requireFit(t, homes, []float64{0.25, 0.25, 0.25, 0.25})
}
