package topo

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/graph/path"
)

func TestDiametersAgainstFloydWarshall(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		g := randomGraph(random)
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

func TestParts(t *testing.T) {
	g := Line(10, rack).Subgraph([]int{0, 1, 3, 4, 5, 6, 7, 9})
	if got, want := fmt.Sprint(g.Components()), "[[2 3 4 5 6] [0 1] [7]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if largest := g.Largest(); largest.Nodes[0].Name != "s3" || len(largest.Nodes) != 5 || len(largest.Links) != 4 {
		t.Errorf("largest: %+v", largest)
	}
	if err := g.Connected([]int{2, 6}); err != nil {
		t.Errorf("members in one part: %v", err)
	}
	want := "the members are disconnected, in 3 parts: [s3, s4, s5 and 2 more], [s0, s1], [s9]"
	if got := fmt.Sprint(g.Connected(g.Edge())); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
