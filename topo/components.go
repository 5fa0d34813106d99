package topo

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/graph/simple"
	graphtopo "gonum.org/v1/gonum/graph/topo"

	"github.com/nodesim/nodesim/des"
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

// Largest returns the first of the Components as a new graph.
func (g *Graph) Largest() *Graph {
	if len(g.Nodes) == 0 {
		return new(Graph)
	}
	return g.Subgraph(g.Components()[0])
}

// Diameter returns the most hops that separate two nodes of the largest component.
func (g *Graph) Diameter() int {
	return int(g.Largest().diameter(func(*Link) des.Duration { return 1 }))
}

// LatencyDiameter is Diameter in link latency, with no delay in switches.
func (g *Graph) LatencyDiameter() des.Duration {
	return g.Largest().diameter(func(l *Link) des.Duration { return l.Latency })
}

// diameter searches only from nodes that might still be an end of the longest
// route: no node is farther from anything than its distance to a searched node
// plus that node's own greatest distance. It alternates between the most
// promising node and the most central one, which rules out most.
func (g *Graph) diameter(cost func(*Link) des.Duration) des.Duration {
	s := newSearch(g, func(link int) (des.Duration, bool) { return cost(&g.Links[link]), true })
	upper := slices.Repeat([]des.Duration{unreachable}, len(g.Nodes))
	lower := make([]des.Duration, len(g.Nodes))
	var longest des.Duration
	for turn := 0; ; turn++ {
		next, central := -1, -1
		for n := range upper {
			if upper[n] > longest && (next < 0 || upper[n] > upper[next]) {
				next = n
			}
			if lower[n] < upper[n] && (central < 0 || lower[n] < lower[central]) {
				central = n
			}
		}
		if next < 0 {
			return longest
		}
		if turn%2 == 1 && central >= 0 {
			next = central
		}
		distance := s.from(next)
		farthest := slices.Max(distance)
		if longest = max(longest, farthest); longest == unreachable {
			return longest
		}
		for n, d := range distance {
			upper[n], lower[n] = min(upper[n], farthest+d), max(lower[n], d, farthest-d)
		}
	}
}

// Edge returns the edge switches, or all where the graph has no tiers.
func (g *Graph) Edge() []int {
	tiers := slices.ContainsFunc(g.Nodes, func(n Node) bool { return n.Tier == 1 })
	var edge []int
	for i, n := range g.Nodes {
		if n.Tier == 1 || !tiers {
			edge = append(edge, i)
		}
	}
	return edge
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
