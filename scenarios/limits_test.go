package scenarios

import (
	"strings"
	"testing"
)

func TestLimits(t *testing.T) {
	for text, word := range map[string]string{
		"topology: {kind: mesh, switches: 20k}":                                                                         "2000000 links",
		"topology: {kind: leaf-spine, leaves: 20k, spines: 1}":                                                          "20000 switches",
		"topology: {kind: clusters, count: 20k, size: 20k}":                                                             "20000 switches",
		"topology: {kind: ring, switches: 20k}":                                                                         "members × switches",
		"topology: {link: {bandwidth: 1kbps, queue: 1GiB}}":                                                             "full queue",
		"topology: {kind: line, switches: 30, link: {latency: 1h}}":                                                     "route",
		"topology: {link: {loss: 60%, loss_burst: 1}}":                                                                  "at most 50%",
		tree4 + "switch: {packet_rate: 1}":                                                                              "buffer",
		tree4 + "switch: {generator_rate: 1}\ntables: {cells: 1M}":                                                      "generator_rate",
		tree4 + "sync: {rate: 1}\ntables: {cells: 1M}":                                                                  "sync.rate",
		tree4 + "traffic: {rate: 1}":                                                                                    "traffic.rate",
		tree4 + "systems: {controller: {merge_per_entry: 1s}}\ntables: {cells: 1M}":                                     "merge_per_entry",
		"topology: {kind: line, switches: 2, link: {loss_burst: 1}}\nevents: [{at: 0, link_loss: [s0, s1], loss: 60%}]": "test.yaml:2:",
	} {
		refuse(t, text, nil, word)
	}
	for _, text := range []string{
		"topology: {link: {loss: 50%, loss_burst: 1}}", "topology: {link: {loss: 100%, loss_burst: 4}}",
		"topology: {link: {bandwidth: 1kbps}}", "topology: {kind: ring, switches: 20k}\nsystems: {node: }",
	} {
		if _, err := Parse("test", []byte(text), ""); err != nil {
			t.Error(err)
		}
	}
}

func TestOversizeIsRefusedBeforeItIsBuilt(t *testing.T) {
	refuse(t, "topology: {monitors: ["+strings.Repeat("a,", maxValues+1)+"]}", nil, "test.yaml: the scenario passes the limit")
	// Built, the first point would fail on its monitors.
	refuse(t, "topology: {kind: mesh, switches: 2000, monitors: [x]}\nsweep: {topology.link.loss: [0, 1%, 2%]}", nil, "points together")
}
