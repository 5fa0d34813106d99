package scenarios

import "testing"

func TestIdleKeysAreRefused(t *testing.T) {
	for text, words := range map[string][]string{
		"topology:\n  kind: ring\n  switches: 3\n  k: 4":                         {"test.yaml:4:", "topology.k", "kind: fat-tree"},
		tree4 + "traffic: {kind: file, paths: x, alpha: 1}":                      {"traffic.alpha", "kind: zipf"},
		tree4 + "traffic: {split: packet, affinity: 50%}":                        {"traffic.affinity"},
		tree4 + "traffic: {bursts: [{start: 0, length: 1ms, rate: 1M}]}":         {"mode: continuous"},
		tree4 + "traffic: {forward: true}":                                       {"mode: continuous"},
		tree4 + "duration: 1ms":                                                  {"mode: continuous"},
		tree4 + "tables: {reset: cycle}":                                         {"mode: continuous"},
		tree4 + "systems: {node: {sync: {period: 1ms}}}":                         {"systems.node.sync.period"},
		tree4 + "systems: {node: {recount: true}}":                               {"mode: continuous"},
		tree4 + "systems: {node: {profile: driver}}":                             {"kind: controller"},
		tree4 + "systems: {node: {partition: topology}}":                         {"number of clusters"},
		tree4 + "systems: {controller: {profile: export, read_setup: 1ms}}":      {"profile: driver"},
		tree4 + "network: none\nevents: [{at: 0, switch_fail: x}]":               {"network: full"},
		tree4 + "network: none\nmode: continuous\nduration: 1ms":                 {"needs a network"},
		tree4 + "events: [{at: 0, switch_fail: x, loss: 1%}]":                    {"with link_loss"},
		tree4 + "mode: continuous\nduration: 1ms\ntraffic: {queueing: priority}": {"forward: true"},
	} {
		refuse(t, text, nil, words...)
		refuse(t, text, []string{"seed=2"}, words...)
	}
}

func TestSwitchedOffKeysAreHarmless(t *testing.T) {
	text := tree4 + "traffic: {forward: false, bursts: []}\ntables: {reset: never}\nsystems: {node: {recount: false, sync: {period: 0}}}"
	equal(t, parse(t, text).Notes, nil)
	equal(t, parse(t, full, "network=none", "sync.ack=table", "systems.controller=null").Notes,
		[]string{"no effect here: sync.ack, topology.link.loss (only with network: full)"})
}

func TestKeyThatMattersAtSomePoint(t *testing.T) {
	s := parse(t, tree4+"duration: 1ms\nsync: {period: 1us}\nsweep: {mode: [single, continuous]}")
	equal(t, across(s, func(p *Point) any { return []any{p.Duration, p.Systems[0].Sync.Period} }), "[0s 0s] [1ms 1us]")
}

func TestSetMayLeaveKeysIdle(t *testing.T) {
	equal(t, len(point(t, tree4, "topology.kind=ring", "topology.switches=5").Members), 5)
	s := parse(t, eventful4+"sweep: {traffic.bursts.0.length: [1us, 2us], seed: [1, 2]}", "mode=single")
	equal(t, across(s, func(p *Point) any { return []any{p.Seed, len(p.Traffic.Bursts), p.Duration} }), "[1 0 0s] [2 0 0s]")
	equal(t, s.Notes, []string{"the sweep of traffic.bursts.0.length is left out, since it would change nothing here"})
}
