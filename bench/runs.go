package main

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/nodesim/nodesim/results"
)

// nodesim times `nodesim run paper` with some settings, and returns its record.
func (s *bench) nodesim(workers string, sets ...string) (o outcome, rec results.Record, err error) {
	args := []string{"run", "paper", "--json", "--workers", workers}
	for _, set := range sets {
		args = append(args, "--set", set)
	}
	if o, err = best(func() (outcome, error) { return command(s.path("nodesim"), args...) }); err != nil {
		return o, rec, err
	}
	if err = json.Unmarshal([]byte(o.stdout), &rec); err == nil && (rec.Status != results.Converged || !rec.Identical) {
		err = fmt.Errorf("%v did not converge on identical tables", sets)
	}
	return o, rec, err
}

// paper times the paper's largest point on one core and on two.
func (s *bench) paper() error {
	one, _, err := s.nodesim("1")
	if err != nil {
		return err
	}
	two, rec, err := s.nodesim("2")
	if err != nil {
		return err
	}
	if one.stdout != two.stdout {
		return errors.New("one core and two give different records")
	}
	fmt.Printf("paper: %d link frames; one core %.2f s, two cores %.2f s, %.2f times; %.0f MiB\n",
		rec.LinkFrames, one.seconds, two.seconds, one.seconds/two.seconds, two.peakMiB)
	if s.ns3Rate > 0 {
		forwarding := float64(rec.LinkFrames) / s.ns3Rate
		fmt.Printf("paper: ns-3 would forward them in %.0f s, %.0f times as long\n", forwarding, forwarding/two.seconds)
	}
	return nil
}

// scale times more packets, more members and longer links, on two cores.
func (s *bench) scale() error {
	small := []string{"traffic.packets=2M", "traffic.flows=200k"}
	for _, c := range []struct {
		name string
		sets []string
	}{
		{"100 M packets, no network", []string{"network=none"}},
		{"1,000 M packets, no network", []string{"network=none", "traffic.packets=1000M"}},
		{"1,000 members in 32 clusters", []string{"topology.leaves=1000", "topology.spines=32", "systems.node.clusters=32", "tables.cells=1024"}},
		{"32 members, 1 us links", append(small, "topology.leaves=32", "sync.ack=cell", "topology.link.loss=0.1%")},
		{"32 members, 50 ms links", append(small, "topology.leaves=32", "sync.ack=cell", "topology.link.loss=0.1%", "topology.link.latency=50ms")},
	} {
		o, rec, err := s.nodesim("2", c.sets...)
		if err != nil {
			return err
		}
		fmt.Printf("scale: %s: %.2f s, %.0f MiB, %d link frames\n", c.name, o.seconds, o.peakMiB, rec.LinkFrames)
	}
	return nil
}

// capture times reading and counting a gzipped capture, beside gzip.
func (s *bench) capture(file string) error {
	theirs, err := best(func() (outcome, error) { return commandTo(nil, "gzip", "-dc", file) })
	if err != nil {
		return err
	}
	ours, err := best(func() (outcome, error) { return command(s.path("nodesim"), "trace", "--json", file) })
	if err != nil {
		return err
	}
	fmt.Printf("capture: gzip -dc %.3f s, nodesim trace %.3f s, %.2f times as long\n", theirs.seconds, ours.seconds, ours.seconds/theirs.seconds)
	return nil
}
