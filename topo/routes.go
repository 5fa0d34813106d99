package topo

import (
	"encoding/binary"
	"slices"

	"github.com/nodesim/nodesim/des"
)

// Routes holds the least-latency routes of a graph. They are computed for each
// destination on first use and take 12 bytes a node. Routes is not safe for
// concurrent use.
type Routes struct {
	graph     *Graph
	search    *search
	distances [][]des.Duration // by destination, then node
	next      [][]int32        // by destination, then node: an index into sets
	sets      [][]Arc          // distinct sets of next hops; the first is empty
	setIndex  map[string]int32
	lastSet   []int32 // by node: neighbouring destinations mostly share their set
}

// NewRoutes returns the routes of g, on which every link costs its latency plus
// hop, the delay of a switch. Hop counts as at least 1 ps, so that links of no
// length make no loops. Links for which down is true are left out; it may be nil.
func NewRoutes(g *Graph, hop des.Duration, down []bool) *Routes {
	n := len(g.Nodes)
	return &Routes{
		graph: g,
		search: newSearch(g, func(link int) (des.Duration, bool) {
			return g.Links[link].Latency + max(hop, 1), link >= len(down) || !down[link]
		}),
		distances: make([][]des.Duration, n),
		next:      make([][]int32, n),
		sets:      [][]Arc{nil},
		setIndex:  map[string]int32{"": 0},
		lastSet:   make([]int32, n),
	}
}

// Distance returns the cost of a route between a and b, and whether there is one.
func (r *Routes) Distance(a, b int) (des.Duration, bool) {
	if r.distances[b] == nil && r.distances[a] != nil {
		a, b = b, a
	}
	if d := r.to(b)[a]; d != unreachable {
		return d, true
	}
	return 0, false
}

func (r *Routes) to(dst int) []des.Duration {
	if r.distances[dst] == nil {
		r.distances[dst] = r.search.from(dst)
	}
	return r.distances[dst]
}

// NextHops returns the arcs out of at that begin a least-latency route to dst,
// ascending. There are none if at is dst or cannot reach it. The slice is
// shared: read only.
func (r *Routes) NextHops(at, dst int) []Arc {
	if r.next[dst] == nil {
		r.route(dst)
	}
	return r.sets[r.next[dst][at]]
}

func (r *Routes) route(dst int) {
	distance := r.to(dst)
	var hops []Arc
	for at, exits := range r.search.exits {
		hops = hops[:0]
		for _, e := range exits {
			if distance[e.to]+e.cost == distance[at] && distance[at] != unreachable {
				hops = append(hops, e.arc)
			}
		}
		if !slices.Equal(hops, r.sets[r.lastSet[at]]) {
			r.lastSet[at] = r.intern(hops)
		}
	}
	r.next[dst] = slices.Clone(r.lastSet)
}

func (r *Routes) intern(hops []Arc) int32 {
	key := make([]byte, 0, 256)
	for _, a := range hops {
		key = binary.LittleEndian.AppendUint32(key, uint32(a))
	}
	index, known := r.setIndex[string(key)]
	if !known {
		index = int32(len(r.sets))
		r.sets = append(r.sets, slices.Clip(slices.Clone(hops)))
		r.setIndex[string(key)] = index
	}
	return index
}

// Path appends to buf the arcs of one least-latency route from src to dst; none
// if there is no route. The label chooses among equal routes, digit by digit:
// a node with n next hops takes hop label % n and passes on label / n, so
// consecutive labels spread evenly.
func (r *Routes) Path(buf []Arc, src, dst int, label uint16) []Arc {
	for at, rest := src, int(label); ; {
		hops := r.NextHops(at, dst)
		if len(hops) == 0 {
			return buf
		}
		arc := hops[rest%len(hops)]
		rest /= len(hops)
		buf = append(buf, arc)
		_, at = r.graph.Ends(arc)
	}
}

// Tree returns the arcs of a least-latency multicast tree from src, parents
// before children: each destination's Path for the label, from its last node
// that is already in the tree. Unreachable destinations are left out.
func (r *Routes) Tree(src int, dsts []int, label uint16) []Arc {
	inTree := make([]bool, len(r.graph.Nodes))
	inTree[src] = true
	var tree, path []Arc
	for _, dst := range dsts {
		path = r.Path(path[:0], src, dst, label)
		join := len(path)
		for ; join > 0; join-- {
			_, to := r.graph.Ends(path[join-1])
			if inTree[to] {
				break
			}
			inTree[to] = true
		}
		tree = append(tree, path[join:]...)
	}
	return tree
}

// Center returns the node of among whose greatest distance to the others is
// least; of equals, the one with the least sum, then the first. It returns -1
// if among is empty.
func (r *Routes) Center(among []int) int { return r.center(among, among) }

// GraphCenter is Center with every node of the graph as a candidate, judged by
// its distances to the members. On a fat-tree that is a core switch.
func (r *Routes) GraphCenter(members []int) int {
	all := make([]int, len(r.graph.Nodes))
	for i := range all {
		all[i] = i
	}
	return r.center(all, members)
}

func (r *Routes) center(candidates, members []int) int {
	best := -1
	var bestFarthest des.Duration
	var bestSum float64 // an integer could overflow
	for _, c := range candidates {
		var farthest des.Duration
		var sum float64
		for _, m := range members {
			d := r.to(m)[c]
			farthest, sum = max(farthest, d), sum+float64(d)
		}
		if best < 0 || farthest < bestFarthest || farthest == bestFarthest && sum < bestSum {
			best, bestFarthest, bestSum = c, farthest, sum
		}
	}
	return best
}
