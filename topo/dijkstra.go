package topo

import "github.com/nodesim/nodesim/des"

// unreachable is the distance between components, and of any path too long for
// the clock.
const unreachable = des.Duration(des.Never)

// An exit is an arc as its tail sees it.
type exit struct {
	cost des.Duration
	to   int32
	arc  Arc
}

// A search finds shortest distances by Dijkstra's algorithm on flat slices.
// BenchmarkDistances compares it with gonum's, which hashes at every arc.
type search struct {
	exits [][]exit // by node, ascending
	heap  []reached
}

type reached struct {
	distance des.Duration
	node     int32
}

// newSearch leaves out the links that are not up.
func newSearch(g *Graph, cost func(link int) (_ des.Duration, up bool)) *search {
	s := &search{exits: make([][]exit, len(g.Nodes))}
	for i := range g.Links {
		if c, up := cost(i); up {
			l := &g.Links[i]
			s.exits[l.A] = append(s.exits[l.A], exit{c, int32(l.B), Arc(2 * i)})
			s.exits[l.B] = append(s.exits[l.B], exit{c, int32(l.A), Arc(2*i + 1)})
		}
	}
	return s
}

// from returns every node's distance from source, in O(links · log nodes).
func (s *search) from(source int) []des.Duration {
	distance := make([]des.Duration, len(s.exits))
	for i := range distance {
		distance[i] = unreachable
	}
	distance[source] = 0
	s.push(reached{0, int32(source)})
	for len(s.heap) > 0 {
		at := s.pop()
		if at.distance > distance[at.node] {
			continue
		}
		for _, e := range s.exits[at.node] {
			if d := at.distance + e.cost; d < distance[e.to] {
				distance[e.to] = d
				s.push(reached{d, e.to})
			}
		}
	}
	return distance
}

func (s *search) push(r reached) {
	i := len(s.heap)
	s.heap = append(s.heap, r)
	for ; i > 0 && s.heap[(i-1)/2].distance > r.distance; i = (i - 1) / 2 {
		s.heap[i] = s.heap[(i-1)/2]
	}
	s.heap[i] = r
}

func (s *search) pop() reached {
	h, n := s.heap, len(s.heap)-1
	top, last := h[0], h[n]
	i := 0
	for child := 1; child < n; child = 2*i + 1 {
		if child+1 < n && h[child+1].distance < h[child].distance {
			child++
		}
		if h[child].distance >= last.distance {
			break
		}
		h[i], i = h[child], child
	}
	h[i] = last
	s.heap = h[:n]
	return top
}
