package sim

import (
	"slices"

	"github.com/nodesim/nodesim/internal/fabric"
	"github.com/nodesim/nodesim/p4"
)

// route fits the plan's multicast trees and loads to the present routes.
func (s *site) route(p *plan) {
	p.trees = nil
	// An endpoint's tree in one round serves the next round of the same members.
	type owner struct {
		members *int
		salt    int
	}
	known := map[owner][]fabric.Address{}
	for _, groups := range p.groups {
		for _, g := range groups {
			key := owner{&g.members[0], g.salt}
			if known[key] == nil {
				known[key] = s.plantTrees(p, g)
			}
			g.trees = known[key]
		}
	}
	meter := s.newMeter()
	for _, rounds := range s.overlaps(p) {
		meter.measure(p.parties(rounds), p.trees)
	}
}

// overlaps sorts the kinds of round into sets that can be under way at once.
// Clusters do not wait for each other until their representatives meet. A round in
// two sets gets the pace of the later: the recount yields to the distribution, and
// never slows it.
func (s *site) overlaps(p *plan) (sets [][]p4.Round) {
	if len(p.clusters) > 1 {
		before := []p4.Round{p4.Aggregation, p4.Consolidation, p4.MergeUp, p4.ResultDown}
		after := []p4.Round{p4.Distribution, p4.RecountUp}
		if sets = [][]p4.Round{before, after, {p4.Distribution}}; s.point.Continuous && s.system.Sync.Period == 0 {
			sets = [][]p4.Round{slices.Concat(before, after, []p4.Round{p4.RecountDown})}
		}
	}
	together := slices.Concat(sets...)
	for round := range p4.Round(roundKinds) {
		if len(p.groups[round]) > 0 && !slices.Contains(together, round) {
			sets = append(sets, []p4.Round{round})
		}
	}
	return sets
}

// parties sorts the groups of some rounds by cluster. The recount spans all
// clusters, and is a party of its own.
func (p *plan) parties(rounds []p4.Round) []party {
	partyOf := make([]int, len(p.seats))
	for i, cluster := range p.clusters {
		for _, e := range cluster {
			partyOf[e] = i
		}
	}
	parties := make([]party, len(p.clusters)+1)
	for i := range parties {
		parties[i] = make(party, len(rounds))
	}
	for i, round := range rounds {
		for _, g := range p.groups[round] {
			owner := parties[partyOf[g.members[0]]]
			if round == p4.RecountUp || round == p4.RecountDown {
				owner = parties[len(p.clusters)]
			}
			owner[i] = append(owner[i], g)
		}
	}
	return parties
}

func (s *site) plantTrees(p *plan, g *group) []fabric.Address {
	addresses, nodes := make([]fabric.Address, len(g.members)), s.nodesOf(g.members)
	for rank, node := range nodes {
		if g.multicasts(rank) {
			addresses[rank] = fabric.Address(len(s.nodes) + len(p.trees))
			p.trees = append(p.trees, fabric.Tree{Arcs: s.routes.Tree(node, nodes, g.label(rank, 0)), Receivers: nodes})
		}
	}
	return addresses
}
