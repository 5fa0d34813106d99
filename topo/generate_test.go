package topo

import (
	"slices"
	"testing"

	"github.com/nodesim/nodesim/des"
)

var (
	rack = Properties{Bandwidth: 100e9, Latency: des.Microsecond, Queue: 1 << 20}
	wan  = Properties{Bandwidth: 10e9, Latency: 5 * des.Millisecond, Queue: 1 << 20}
)

func TestGenerators(t *testing.T) {
	for _, c := range []struct {
		last                         string
		g                            *Graph
		nodes, links, diameter, edge int
	}{
		{"core0", FatTree(2, rack), 5, 4, 4, 2},
		{"core8", FatTree(6, rack), 45, 108, 4, 18},
		{"spine2", LeafSpine(5, 3, rack), 8, 15, 2, 5},
		{"s4", Mesh(5, rack), 5, 10, 1, 5},
		{"s6", Ring(7, rack), 7, 7, 3, 7},
		{"s1", Ring(2, rack), 2, 1, 1, 2},
		{"s0", Ring(1, rack), 1, 0, 0, 1},
		{"s3", Line(4, rack), 4, 3, 3, 4},
		{"s5", Star(6, rack), 6, 5, 2, 6},
		{"site2-s3", Clusters(3, 4, rack, wan), 12, 21, 3, 12},
	} {
		got := []int{len(c.g.Nodes), len(c.g.Links), c.g.Diameter(), len(c.g.Edge()), len(c.g.Components())}
		want := []int{c.nodes, c.links, c.diameter, c.edge, 1}
		if last := c.g.Nodes[len(c.g.Nodes)-1].Name; !slices.Equal(got, want) || last != c.last {
			t.Errorf("got %v up to %s, want %v up to %s", got, last, want, c.last)
		}
	}
}

func TestFatTreeWiring(t *testing.T) {
	var got [][2]int
	for _, l := range FatTree(4, rack).Links[12:16] { // of edge 3, the second in pod 1
		got = append(got, [2]int{l.A, l.B})
	}
	if want := [][2]int{{3, 10}, {11, 18}, {3, 11}, {11, 19}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOnlyUplinksLeaveASite(t *testing.T) {
	g := Clusters(3, 4, rack, wan)
	for _, l := range g.Links {
		if leaves := g.Nodes[l.A].Group != g.Nodes[l.B].Group; leaves != (l.Properties == wan) {
			t.Errorf("link %+v", l)
		}
	}
}
