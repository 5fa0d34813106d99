package topo

import "strconv"

// FatTree returns the k-ary fat-tree of switches, for even k ≥ 2: k pods of k/2
// edge and k/2 aggregation switches, and (k/2)² cores. Nodes are in that order,
// tier by tier, and a pod is a Group.
func FatTree(k int, p Properties) *Graph {
	half := k / 2
	edges := k * half
	g := new(Graph)
	g.addNodes("edge", edges, 1)
	g.addNodes("agg", edges, 2)
	g.addNodes("core", half*half, 3)
	for e := range edges {
		pod := e / half
		g.Nodes[e].Group, g.Nodes[edges+e].Group = pod+1, pod+1
		for u := range half {
			g.addLink(e, edges+pod*half+u, p)
			g.addLink(edges+e, 2*edges+e%half*half+u, p)
		}
	}
	return g
}

// LeafSpine returns leaves, then spines, with every leaf linked to every spine.
func LeafSpine(leaves, spines int, p Properties) *Graph {
	g := new(Graph)
	g.addNodes("leaf", leaves, 1)
	g.addNodes("spine", spines, 2)
	for leaf := range leaves {
		for spine := range spines {
			g.addLink(leaf, leaves+spine, p)
		}
	}
	return g
}

// Mesh returns switches with a link between every two.
func Mesh(switches int, p Properties) *Graph {
	g := new(Graph)
	g.addNodes("s", switches, 0)
	g.addMesh(0, switches, 1, p)
	return g
}

// Line returns switches in a row.
func Line(switches int, p Properties) *Graph {
	g := new(Graph)
	g.addNodes("s", switches, 0)
	for i := 1; i < switches; i++ {
		g.addLink(i-1, i, p)
	}
	return g
}

// Ring returns a Line with its ends joined. Two switches have one link.
func Ring(switches int, p Properties) *Graph {
	g := Line(switches, p)
	if switches > 2 {
		g.addLink(switches-1, 0, p)
	}
	return g
}

// Star returns a hub, s0, linked to each of the other switches. The hub counts
// among the switches.
func Star(switches int, p Properties) *Graph {
	g := new(Graph)
	g.addNodes("s", switches, 0)
	for i := 1; i < switches; i++ {
		g.addLink(0, i, p)
	}
	return g
}

// Clusters returns count sites of size switches. Each site is a mesh and a
// Group. Its first switch is its gateway, and uplinks join every two gateways.
func Clusters(count, size int, p, uplink Properties) *Graph {
	g := new(Graph)
	for site := range count {
		g.addNodes("site"+strconv.Itoa(site)+"-s", size, 0)
		for i := range size {
			g.Nodes[site*size+i].Group = site + 1
		}
		g.addMesh(site*size, size, 1, p)
	}
	g.addMesh(0, count, size, uplink)
	return g
}

func (g *Graph) addNodes(prefix string, count, tier int) {
	for i := range count {
		g.Nodes = append(g.Nodes, Node{Name: prefix + strconv.Itoa(i), Tier: tier})
	}
}

func (g *Graph) addLink(a, b int, p Properties) {
	g.Links = append(g.Links, Link{A: a, B: b, Properties: p})
}

// addMesh links every two of count nodes that lie stride apart, from first.
func (g *Graph) addMesh(first, count, stride int, p Properties) {
	for i := range count {
		for j := i + 1; j < count; j++ {
			g.addLink(first+i*stride, first+j*stride, p)
		}
	}
}
