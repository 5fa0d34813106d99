package topo

import (
	"slices"

	"github.com/nodesim/nodesim/des"
)

// largest returns the first of the Components as a new graph.
func (g *Graph) largest() *Graph {
	if len(g.Nodes) == 0 {
		return new(Graph)
	}
	return g.Subgraph(g.Components()[0])
}

// Diameter returns the most hops that separate two nodes of the largest component.
func (g *Graph) Diameter() int {
	return int(g.largest().diameter(func(*Link) des.Duration { return 1 }))
}

// LatencyDiameter is Diameter in link latency, with no delay in switches.
func (g *Graph) LatencyDiameter() des.Duration {
	return g.largest().diameter(func(l *Link) des.Duration { return l.Latency })
}

// diameter searches only from nodes that might still be an end of the longest
// route: no node is farther from anything than its distance to a searched node
// plus that node's own greatest distance. It alternates between the most
// promising node and the most central one, which rules out most.
func (g *Graph) diameter(cost func(*Link) des.Duration) des.Duration {
	s := newSearch(g, func(link int) (des.Duration, bool) { return cost(&g.Links[link]), true })
	if longest, isRing := s.ringDiameter(); isRing {
		return longest
	}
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

// ringDiameter serves a connected graph that is one ring, where the bounds rule
// out no node. It slides the two ends of a route around it.
func (s *search) ringDiameter() (longest des.Duration, isRing bool) {
	n := len(s.exits)
	if n == 0 || slices.ContainsFunc(s.exits, func(e []exit) bool { return len(e) != 2 }) {
		return 0, false
	}
	along := make([]des.Duration, n+1) // from node 0, one way round
	for i, e := 0, s.exits[0][0]; i < n; i++ {
		if along[i+1] = along[i] + e.cost; along[i+1] >= unreachable {
			return 0, false
		}
		next := s.exits[e.to]
		if e.arc.Reverse() == next[0].arc {
			next = next[1:]
		}
		e = next[0]
	}
	for from, to := 0, 0; to < n; {
		way := along[to] - along[from]
		if longest = max(longest, min(way, along[n]-way)); way > along[n]-way {
			from++
		} else {
			to++
		}
	}
	return longest, true
}
