package scenarios

import (
	"path/filepath"
	"testing"
)

func TestPathsStartFromTheFileOrTheWorkingFolder(t *testing.T) {
	top := must(filepath.EvalSymlinks(t.TempDir()))
	t.Chdir(top)
	dir := filepath.Join(top, "my [study]")
	b, a, odd, here := write(t, dir, "b.pcap", ""), write(t, dir, "a.pcap", ""), write(t, dir, "odd[1].cap", ""), write(t, top, "a.pcap", "")
	write(t, dir, "folder.pcap/x", "")
	const text = "topology: {kind: line, switches: 3}\ntraffic: {kind: file, paths: ['odd[1].cap', '*.pcap']}\n"

	s := parseIn(t, dir, text)
	equal(t, s.Points[0].Traffic.Paths, []string{odd, a, b})
	equal(t, s.Inputs(), []string{a, b, odd})
	equal(t, parseIn(t, dir, text, "traffic.paths=*.pcap").Points[0].Traffic.Paths, []string{here})
	equal(t, parseIn(t, dir, text+"folder: ..", "sweep.traffic.paths=[a.pcap]").Inputs(), []string{here})

	s = parseIn(t, dir, text+"sweep: {traffic.paths: [a.pcap, b.pcap]}")
	equal(t, across(s, sweptValues), "[[a.pcap]] [[b.pcap]]")
	equal(t, s.Inputs(), []string{a, b})
	equal(t, parseIn(t, dir, text, "sweep.traffic.paths=[a.pcap]").Inputs(), []string{here})

	p := parseIn(t, dir, text, "traffic.per_switch={s2: a.pcap}", "traffic.columns.source=From").Points[0]
	equal(t, p.Traffic.PerSwitch, [][]string{nil, nil, {here}})
	equal(t, p.Traffic.Paths, nil)
	equal(t, p.Traffic.Columns, map[string]string{"source": "From"})

	for set, word := range map[string]string{
		"traffic.paths=aa.pcap":                             `did you mean "a.pcap"`,
		"traffic.paths=*.gz":                                "no file matches",
		"traffic.paths=.":                                   "is a folder",
		"traffic.paths=null":                                "required",
		"traffic.per_switch={s3: a.pcap}":                   "no switch",
		"traffic.per_switch={s1: a.pcap, S1: a.pcap}":       "twice",
		"traffic={paths: a.pcap, per_switch: {s1: a.pcap}}": "without per_switch",
	} {
		refuse(t, text, []string{set}, word)
	}
}

func TestWrittenKeysOverrideATopologyFile(t *testing.T) {
	dir := t.TempDir()
	file := write(t, dir, "net.csv", "from,to,latency,loss\na,b,5ms,2%\nb,c,,\n")
	links := func(p *Point) any {
		return []any{p.Graph.Links[0].Latency, p.Graph.Links[0].Loss, p.Graph.Links[1].Latency}
	}
	const text = "topology: {kind: file, path: net.csv}\n"
	s := parseIn(t, dir, text)
	equal(t, across(s, links), "[5ms 0.02 1us]")
	equal(t, s.Inputs(), []string{file})
	equal(t, across(parseIn(t, dir, text+"sweep: {topology.link: [{loss: 0}, {latency: 1us}]}"), links), "[5ms 0 1us] [1us 0.02 1us]")
	equal(t, across(parseIn(t, dir, "topology: {k: 2, path: net.csv}\nsweep: {topology.kind: [fat-tree, file]}"), links), "[1us 0 1us] [5ms 0.02 1us]")
}
