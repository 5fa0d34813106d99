package topo

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/graph/path"

	"github.com/nodesim/nodesim/des"
)

func TestDiametersAgainstFloydWarshall(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 400 {
		g := randomGraph(random)
		if i >= 300 {
			g = Ring(3+random.IntN(12), rack)
			g = g.Subgraph(random.Perm(len(g.Nodes)))
			for l := range g.Links {
				g.Links[l].Latency = des.Duration(random.IntN(1 << random.IntN(8)))
			}
		}
		largest := g.Components()[0]
		longest := func(cost func(int) float64) (most float64) {
			all, _ := path.FloydWarshall(twin(g, cost))
			for _, a := range largest {
				for _, b := range largest {
					most = max(most, all.Weight(int64(a), int64(b)))
				}
			}
			return most
		}
		hops, latency := longest(func(int) float64 { return 1 }), longest(func(i int) float64 { return float64(g.Links[i].Latency) })
		if float64(g.Diameter()) != hops || float64(g.LatencyDiameter()) != latency {
			t.Fatalf("got %d hops and %d ps, want %v and %v, in %v", g.Diameter(), g.LatencyDiameter(), hops, latency, g.Links)
		}
	}
}

func TestDiameterOfALargeRing(t *testing.T) {
	if got := Ring(20_001, rack).Diameter(); got != 10_000 {
		t.Errorf("got %d hops", got)
	}
}
