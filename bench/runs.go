package main

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/nodesim/nodesim/results"
)

// nodesim returns a try of `nodesim run paper` with some settings.
func (s *bench) nodesim(workers string, sets ...string) func() (outcome, error) {
	args := []string{"run", "paper", "--json", "--workers", workers}
	for _, set := range sets {
		args = append(args, "--set", set)
	}
	return func() (outcome, error) {
		o, err := command(s.path("nodesim"), args...)
		if err != nil {
			return o, err
		}
		var rec results.Record
		if err = json.Unmarshal([]byte(o.stdout), &rec); err == nil && (rec.Status != results.Converged || !rec.Identical) {
			err = fmt.Errorf("%v did not converge on identical tables", sets)
		}
		o.linkFrames = float64(rec.LinkFrames)
		return o, err
	}
}

// paper times the paper's largest point on one core and on two.
func (s *bench) paper() error {
	runs, err := best(s.nodesim("1"), s.nodesim("2"))
	if err != nil {
		return err
	}
	one, two := runs[0], runs[1]
	if one.stdout != two.stdout {
		return errors.New("one core and two give different records")
	}
	fmt.Printf("paper: %.0f link frames; one core %.2f s, two cores %.2f s, %.2f times; %.0f MiB\n",
		two.linkFrames, one.seconds, two.seconds, one.seconds/two.seconds, two.peakMiB)
	if s.ns3Rate > 0 {
		forwarding := two.linkFrames / s.ns3Rate
		fmt.Printf("paper: ns-3 would forward them in %.0f s, %.0f times as long\n", forwarding, forwarding/two.seconds)
	}
	return nil
}

// scale times more packets, more members and longer links.
func (s *bench) scale() error {
	lossy := func(latency string) func() (outcome, error) {
		return s.nodesim("1", "traffic.packets=2M", "traffic.flows=200k", "topology.leaves=32", "sync.ack=cell",
			"topology.link.loss=0.1%", "topology.link.latency="+latency)
	}
	runs, err := best(
		s.nodesim("2", "network=none"),
		s.nodesim("2", "network=none", "traffic.packets=1000M"),
		s.nodesim("2", "topology.leaves=1000", "topology.spines=32", "systems.node.clusters=32", "tables.cells=1024"),
		lossy("1us"), lossy("50ms"))
	if err != nil {
		return err
	}
	for i, name := range []string{
		"100 M packets, no network", "1,000 M packets, no network", "1,000 members in 32 clusters",
		"32 members, 1 us links, one core", "32 members, 50 ms links, one core",
	} {
		fmt.Printf("scale: %s: %.2f s, %.0f MiB, %.0f link frames\n", name, runs[i].seconds, runs[i].peakMiB, runs[i].linkFrames)
	}
	return nil
}

// capture times reading and counting a gzipped capture, beside gzip.
func (s *bench) capture(file string) error {
	runs, err := best(
		func() (outcome, error) { return commandTo(nil, "gzip", "-dc", file) },
		func() (outcome, error) { return command(s.path("nodesim"), "trace", "--json", file) })
	if err != nil {
		return err
	}
	theirs, ours := runs[0].seconds, runs[1].seconds
	fmt.Printf("capture: gzip -dc %.3f s, nodesim trace %.3f s, %.2f times as long\n", theirs, ours, ours/theirs)
	return nil
}
