package topo

import (
	"fmt"
	"testing"
)

func TestParts(t *testing.T) {
	g := Line(10, rack).Subgraph([]int{0, 1, 3, 4, 5, 6, 7, 9})
	if got, want := fmt.Sprint(g.Components()), "[[2 3 4 5 6] [0 1] [7]]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if largest := g.largest(); largest.Nodes[0].Name != "s3" || len(largest.Nodes) != 5 || len(largest.Links) != 4 {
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
