package topo

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/graph/simple"
	graphtopo "gonum.org/v1/gonum/graph/topo"
)

// Components returns the connected parts, each ascending: the largest first,
// and equals by their first node.
func (g *Graph) Components() [][]int {
	u := simple.NewUndirectedGraph()
	for i := range g.Nodes {
		u.AddNode(simple.Node(i))
	}
	for _, l := range g.Links {
		u.SetEdge(simple.Edge{F: simple.Node(l.A), T: simple.Node(l.B)})
	}
	var parts [][]int
	for _, nodes := range graphtopo.ConnectedComponents(u) {
		part := make([]int, len(nodes))
		for i, n := range nodes {
			part[i] = int(n.ID())
		}
		slices.Sort(part)
		parts = append(parts, part)
	}
	slices.SortFunc(parts, func(a, b []int) int {
		if len(a) != len(b) {
			return len(b) - len(a)
		}
		return a[0] - b[0]
	})
	return parts
}

// Subgraph returns a new graph of these nodes, in this order, and the links between them.
func (g *Graph) Subgraph(nodes []int) *Graph {
	sub := new(Graph)
	index := slices.Repeat([]int{-1}, len(g.Nodes))
	for i, n := range nodes {
		index[n] = i
		sub.Nodes = append(sub.Nodes, g.Nodes[n])
	}
	for _, l := range g.Links {
		if a, b := index[l.A], index[l.B]; a >= 0 && b >= 0 {
			sub.addLink(a, b, l.Properties)
		}
	}
	return sub
}

// Disconnected is the error for members that cannot all reach each other.
type Disconnected struct {
	Graph *Graph
	Parts [][]int // of the members
}

// Error names the first few members of the first few parts.
func (d *Disconnected) Error() string {
	var parts []string
	for _, part := range d.Parts[:min(6, len(d.Parts))] {
		parts = append(parts, "["+d.Graph.Names(part, 3)+"]")
	}
	return fmt.Sprintf("the members are disconnected, in %d parts: %s", len(d.Parts), listed(parts, len(d.Parts)))
}

// Connected returns nil if the members can all reach each other, or else a *Disconnected.
func (g *Graph) Connected(members []int) error {
	isMember := make([]bool, len(g.Nodes))
	for _, m := range members {
		isMember[m] = true
	}
	var parts [][]int
	for _, part := range g.Components() {
		if part = slices.DeleteFunc(part, func(n int) bool { return !isMember[n] }); len(part) > 0 {
			parts = append(parts, part)
		}
	}
	if len(parts) <= 1 {
		return nil
	}
	return &Disconnected{g, parts}
}

// Names lists the first few of these nodes, for a message: "a, b and 7 more".
func (g *Graph) Names(nodes []int, few int) string {
	var names []string
	for _, n := range nodes[:min(few, len(nodes))] {
		names = append(names, g.Nodes[n].Name)
	}
	return listed(names, len(nodes))
}

func listed(first []string, total int) string {
	text := strings.Join(first, ", ")
	if total > len(first) {
		text += fmt.Sprintf(" and %d more", total-len(first))
	}
	return text
}
