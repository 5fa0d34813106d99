package main

import (
	"fmt"
	"regexp"
	"strconv"
)

// A result is one simulator's run of the exchange workload.
type result struct{ crossings, endPs, rate float64 }

// exchange runs the workload on one core in ns-3 and in nodesim.
func (s *bench) exchange() error {
	if _, err := command("g++", "-std=c++17", "-O3", "-DNDEBUG", "-o", s.path("exchange"), "bench/ns3/exchange.cc",
		"-lns3-core", "-lns3-network", "-lns3-point-to-point"); err != nil {
		return err
	}
	if _, err := command("go", "test", "-c", "-o", s.path("fabric.test"), "./internal/fabric"); err != nil {
		return err
	}
	for _, size := range []struct{ k, rounds int }{{8, 256}, {14, 32}} {
		var theirs, ours result
		for range repeats {
			a, err := s.runNS3(size.k, size.rounds)
			if err != nil {
				return err
			}
			b, err := s.runGo(size.k)
			if err != nil {
				return err
			}
			if a.crossings != b.crossings || a.endPs != b.endPs {
				return fmt.Errorf("k = %d: ns-3 gives %+v and nodesim %+v", size.k, a, b)
			}
			a.rate, b.rate = max(a.rate, theirs.rate), max(b.rate, ours.rate)
			theirs, ours = a, b
		}
		fmt.Printf("exchange, k = %d: both end at %.0f ps after %.0f crossings; ns-3 %.2f M/s, nodesim %.1f M/s, %.0f times\n",
			size.k, ours.endPs, ours.crossings, theirs.rate/1e6, ours.rate/1e6, ours.rate/theirs.rate)
		s.ns3Rate = theirs.rate
	}
	return nil
}

func (s *bench) runNS3(k, rounds int) (r result, err error) {
	o, err := command(s.path("exchange"), strconv.Itoa(k), strconv.Itoa(rounds))
	if err != nil {
		return r, err
	}
	var seconds float64
	_, err = fmt.Sscan(o.stdout, &r.crossings, &r.endPs, &seconds)
	r.rate = r.crossings / seconds
	return r, err
}

func (s *bench) runGo(k int) (r result, err error) {
	o, err := command(s.path("fabric.test"), "-test.run=^$", fmt.Sprintf("-test.bench=Exchange/k=%d$", k), "-test.cpu=1")
	if err != nil {
		return r, err
	}
	for unit, value := range map[string]*float64{"crossings": &r.crossings, "end-ps": &r.endPs, "crossings/s": &r.rate} {
		match := regexp.MustCompile(`(\S+) ` + unit + `\s`).FindStringSubmatch(o.stdout)
		if match == nil {
			return r, fmt.Errorf("the Go benchmark printed no %s:\n%s", unit, o.stdout)
		}
		if *value, err = strconv.ParseFloat(match[1], 64); err != nil {
			return r, err
		}
	}
	return r, nil
}
