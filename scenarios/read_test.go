package scenarios

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestSavedForms(t *testing.T) {
	clean := strings.Replace(full, "1us", "1 µs", 1)
	want := string(parse(t, full).YAML())
	for name, text := range map[string]string{
		"mark":      "\ufeff" + clean,
		"crlf":      strings.ReplaceAll(clean, "\n", "\r\n"),
		"utf-16":    must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)),
		"code page": must(charmap.Windows1252.NewEncoder().String(clean)),
		"documents": "---\n" + clean + "...\n---\n",
		"web page":  strings.NewReplacer("\n  ", "\n\u00a0\u00a0", ": ", ":\u00a0", ", ", ",\u00a0").Replace(clean),
		"fence":     "```yaml\n" + clean + "```\n",
		"case":      strings.NewReplacer("topology", "Topology", "fat-tree", "FAT-TREE", "ack: cell", "ACK: Cell", "auto", "Auto", "sweep", "Sweep").Replace(clean),
		"spellings": strings.NewReplacer("100Gbps", "100 Gbit/s", "2M", "2_000_000", "200k", "2e5", "0.1%", "'0.001'", "60s", "1 min", "1MiB", "1024 KiB").Replace(clean),
	} {
		if got := string(parse(t, text).YAML()); got != want {
			t.Errorf("%s:\n%s", name, got)
		}
	}
}

const anchored = `x-lossy: &lossy {loss: 1%, latency: 2us}
x-slow: &slow {bandwidth: 1G, latency: 3us}
topology:
  link: {<<: [*lossy, *slow], loss: 2%}
systems:
  a: &a {kind: node, clusters: &two 2}
  b: {<<: *a, partition: order, tables: {vectors: *two}}
`

func TestAnchors(t *testing.T) {
	want := point(t, `
topology: {link: {loss: 2%, latency: 2us, bandwidth: 1G}}
systems: {a: {kind: node, clusters: 2}, b: {kind: node, clusters: 2, partition: order}}`)
	if diff := diffPoints(want, point(t, anchored)); diff != "" {
		t.Error(diff)
	}
	if p := point(t, anchored, "systems.a.clusters=4"); len(p.Systems[0].Clusters) != 4 || len(p.Systems[1].Clusters) != 2 {
		t.Error("setting an anchored value changed its alias")
	}
}

func TestBadYAML(t *testing.T) {
	bomb := "x-0: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 12; i++ {
		bomb += fmt.Sprintf("x-%d: &a%[1]d [%s]\n", i, strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 10))
	}
	for text, words := range map[string][]string{
		"":                           {"empty"},
		"<graphml/>":                 {"not a scenario"},
		"topology:\n\tk: 4":          {"test.yaml:2:", "tabs"},
		"seed: 1\ntopology: {k: 4\n": {"test.yaml:2:", "not valid YAML"},
		"seed: 1\ntopology:\n  kind: ring\n  link:\n    loss: 0\n   switches: 4\nname: a\n": {"test.yaml:6:"},
		tree4 + "\nseed: *one\n":        {"test.yaml:3:", "anchor"},
		tree4 + "---\n" + tree4:         {"test.yaml:3:", "second"},
		"topology: &t {link: *t}":       {"contains itself"},
		"topology: &t {<<: *t}":         {"contains itself"},
		"topology: {<<: 4}":             {"merges mappings"},
		"topology: !include other.yaml": {"!include"},
		"[a]: 1":                        {"key must be a name"},
		tree4 + "seed: " + strings.Repeat("[", 40) + strings.Repeat("]", 40): {"32 levels"},
		tree4 + "seed: " + strings.Repeat("[", 300_000):                      {"depth"},
		tree4 + strings.Repeat("#", maxFileSize):                             {"4 MiB"},
		bomb:                                                                 {"aliases"},
	} {
		refuse(t, text, nil, words...)
	}
}
