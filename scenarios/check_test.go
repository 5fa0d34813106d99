package scenarios

import (
	"slices"
	"strings"
	"testing"
)

// badValues break a rule on a single key, which the JSON Schema knows too.
var badValues = map[string][]string{
	"seed: 1\ntopolgy: {}":                                   {"test.yaml:2:", `unknown key "topolgy"`, `"topology"`},
	"topology:\n  link:\n    los: 1%":                        {"test.yaml:3:", `"los" in topology.link`, `"loss"`},
	"topology:\n  loss: 1%":                                  {"belongs at topology.link.loss"},
	tree4 + "topology.link.loss: 1%":                         {"nest the keys"},
	"topology: {k:4}":                                        {"space after the colon"},
	tree4 + "systems:\n  a: {kind: node, sync: {akc: cell}}": {"test.yaml:3:", `"ack"`},
	"topology: {kind: graph, links: [{from: a, too: b}]}":    {"topology.links.0", `"to"`},
	"topology: {kind: fattree}":                              {`did you mean "fat-tree"`},
	"topology: {link: {loss: 5}}":                            {"topology.link.loss", "5%", "0.05"},
	"topology: {link: {latency: 10}}":                        {"no unit", "10us"},
	"topology: {link: {bandwidth: 100}}":                     {"no unit"},
	"topology: {link: {queue: 1000}}":                        {"no unit"},
	"topology: {link: {latency: -1us}}":                      {"negative"},
	"topology: {link: {loss: NaN}}":                          {"finite"},
	"topology: {link: {loss_burst: 0.5}}":                    {"from 1 to"},
	"topology: {link: {loss: }}":                             {"no value"},
	"topology: {link: {loss: [0, 1%]}}":                      {"cannot be a list", "under sweep"},
	"topology: ring":                                         {"cannot be a single value", "{kind: ring}"},
	"topology: {clusters: {count: 2, size: 2}}":              {"write kind: clusters"},
	"topology: {link: {loss: 0,1%}}":                         {"a comma ends a value"},
	"topology: {link: {bandwidth: 1e9}}":                     {"1e9bps"},
	"defaults: {a: &a {k: 4}}\ntopology: *a":                 {"starts with x-"},
	"topology: {kind: file, path: a, units: [furlongs]}":     {"topology.units.0"},
	"topology: {monitors: []}":                               {"empty"},
	"topology: {kind: ring, switches: 20001}":                {"to 20000"},
	tree4 + "tables: {vectors: 9}":                           {"from 1 to 8"},
	tree4 + "tables: {cells: 0}":                             {"out of range"},
	tree4 + "tables: {cells: 2.5}":                           {"whole"},
	tree4 + "sync: {rate: 0}":                                {"out of range", "auto"},
	tree4 + "switch: {packet_rate: inf}":                     {"finite"},
	tree4 + "limit: 0":                                       {"out of range"},
	tree4 + "systems: {}":                                    {"empty"},
	tree4 + "systems: [node]":                                {"mapping"},
	tree4 + "traffic: {forward: maybe}":                      {"neither"},
	tree4 + "sweep: {seed: 1}":                               {"list of values"},
	tree4 + "sweep: {seed: []}":                              {"list of values"},
	tree4 + "sweep: [seed]":                                  {"mapping"},
	"seed: 1":                                                {"no topology"},
}

func TestBadValues(t *testing.T) {
	for text, words := range badValues {
		refuse(t, text, nil, words...)
	}
	refuse(t, "topology:\n  k: 4\n  K: 6", nil, "test.yaml:3:", "twice", "line 2")
	refuse(t, tree4+"systems:\n  node:\n  node:", nil, "test.yaml:4:", "twice")
	refuse(t, tree4+"sweep:\nsweep:", nil, "twice")
	refuse(t, tree4+"limit: 1e9s", nil, "range of the clock")
	refuse(t, "topology: {link: {bandwidth: 0Gbps}}", nil, "1kbps")
	refuse(t, tree4+"\"a\\e[31m\": 1", nil, `\x1b`)
}

// nested returns YAML that sets a path as key.each gives it.
func nested(path, value string) string {
	for _, name := range slices.Backward(strings.Split(path, ".")) {
		if name == "N" {
			value = "[" + value + "]"
		} else {
			value = "{" + name + ": " + value + "}"
		}
	}
	return value
}

func TestEveryMisspeltKeyIsNamed(t *testing.T) {
	root.each("", func(path string, k *key) {
		refuse(t, nested(path+"#", "1"), nil, "test.yaml:1:", `did you mean "`+k.name+`"`)
	})
}
