package scenarios

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nodesim/nodesim/des"
)

// across writes something of every point on one line.
func across(s *Scenario, of func(p *Point) any) string {
	var all []string
	for i := range s.Points {
		all = append(all, fmt.Sprint(of(&s.Points[i])))
	}
	return strings.Join(all, " ")
}

func sweptValues(p *Point) any {
	var values []any
	for _, v := range p.Values {
		values = append(values, v.Value)
	}
	return values
}

func equal[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestFirstPathVariesSlowest(t *testing.T) {
	s := parse(t, tree4+"sweep: {tables.cells: [8, 16], sync: {ack: [cell, block]}, Topology.Link.Latency: [2us]}")
	equal(t, across(s, func(p *Point) any { return fmt.Sprint(p.Systems[0].Tables.Cells, p.Systems[0].Sync.Ack) }), "8cell 8block 16cell 16block")
	equal(t, s.Points[1].Values, []Value{{"tables.cells", int64(8), ""}, {"sync.ack", "block", ""}, {"topology.link.latency", 2e-6, "s"}})
	if s.Points[0].Graph != s.Points[3].Graph {
		t.Error("points with one topology do not share its graph")
	}
}

func TestSweepOfMappings(t *testing.T) {
	s := parse(t, `
topology: {kind: fat-tree, k: 4, link: {loss: 1%}}
sweep:
  topology.switches: [3, 5]
  topology: [{kind: ring}, {kind: mesh, switches: 9, link: {latency: 2us}}]`)
	equal(t, across(s, func(p *Point) any {
		return []any{len(p.Graph.Links), p.Graph.Links[0].Latency, p.Graph.Links[0].Loss}
	}), "[3 1us 0.01] [3 2us 0.01] [5 1us 0.01] [10 2us 0.01]")
	equal[any](t, s.Points[0].Values[1].Value, map[string]any{"kind": "ring"})
	equal(t, len(parse(t, "sweep: {topology: [{k: 2}, {kind: line, switches: 2}]}").Points), 2)
	equal(t, across(parse(t, tree4+"sweep: {systems: [{node: {}}, {a: {kind: node}, b: {kind: node}}]}"), func(p *Point) any { return len(p.Systems) }), "1 2")
}

func TestSweepOfSystemsAndItems(t *testing.T) {
	s := parse(t, tree4+"sweep: {systems.node.clusters: [1, 2], systems.controller.profile: [driver, ideal]}")
	equal(t, across(s, func(p *Point) any { return []any{len(p.Systems[0].Clusters), p.Systems[1].Controller.MergePerEntry} }),
		"[0 190ns] [0 0s] [2 190ns] [2 0s]")
	s = parse(t, eventful4+"sweep:\n  traffic.bursts[1].length: [1ms, 2ms]")
	equal(t, across(s, func(p *Point) any { return []des.Duration{p.Traffic.Bursts[0].Length, p.Traffic.Bursts[1].Length} }), "[5us 1ms] [5us 2ms]")
	s = parse(t, tree4+"systems: {v1.5: {kind: node}, v1: {kind: node}}\nsweep: {systems.v1.5.tables.cells: [8]}")
	equal(t, across(s, func(p *Point) any { return []int{p.Systems[0].Tables.Cells, p.Systems[1].Tables.Cells} }), "[8 4096]")
}

func TestBadSweeps(t *testing.T) {
	hundred := strings.Join(strings.Fields(fmt.Sprint(sequence(101)[1:])), ", ")
	for text, words := range map[string][]string{
		"topology.link.los: [0]":                                   {"test.yaml:3:", `"loss"`},
		"topology.link.loss:\n  - 0\n  - 5":                        {"test.yaml:5:", "sweep.topology.link.loss", "ambiguous"},
		"topology.link.loss: [1%, 0.01]":                           {"1% twice"},
		"tables: [{cells: 8, vectors: 1}, {vectors: 1, cells: 8}]": {"twice"},
		"seed: [1]\n  SEED: [2]":                                   {"twice"},
		"seed.x: [1]":                                              {"seed has no key"},
		"systems.nod.clusters: [2]":                                {`did you mean "node"`},
		"events.0.at: [1ms]":                                       {"events has no item 0"},
		"events.first.at: [1ms]":                                   {"index"},
		"repetitions: [1, 2]":                                      {"cannot be swept"},
		"topology.k: [4, 5]":                                       {"test.yaml:3:", "even", "(at topology.k=5)"},
		"topology.switches: [4]":                                   {"would change nothing"},
		"seed: " + hundred + "\n  top_k: " + hundred + "\n  tables.cells: " + hundred:                                            {"50000 points"},
		"seed: " + hundred + "\n  top_k: " + hundred + "\nevents: [" + strings.Repeat("{at: 0, switch_fail: agg0}, ", 600) + "]": {"points together"},
		"seed: " + hundred + "\nrepetitions: 10k":                                                                                {"1000000 runs"},
	} {
		refuse(t, tree4+"sweep:\n  "+text, nil, words...)
	}
}

func BenchmarkSweepOf10000Points(b *testing.B) {
	hundred := strings.Join(strings.Fields(fmt.Sprint(sequence(101)[1:])), ", ")
	for b.Loop() {
		must(Parse("test", []byte(full), "", "topology.k=8", "sweep={seed: "+hundred+", tables.cells: "+hundred+"}"))
	}
}
