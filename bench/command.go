package main

import (
	"bytes"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// An outcome is what one command printed and cost.
type outcome struct {
	stdout  string
	seconds float64 // on the wall
	peakMiB float64
	// linkFrames is set for a run of nodesim.
	linkFrames float64
}

func (s *bench) path(name string) string { return filepath.Join(s.dir, name) }

func command(name string, args ...string) (outcome, error) {
	var stdout bytes.Buffer
	o, err := commandTo(&stdout, name, args...)
	o.stdout = stdout.String()
	return o, err
}

// commandTo discards the output if stdout is nil.
func commandTo(stdout io.Writer, name string, args ...string) (outcome, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(name, args...)
	cmd.Stdout, cmd.Stderr = stdout, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return outcome{}, fmt.Errorf("%s %s: %w\n%s", name, strings.Join(args, " "), err, &stderr)
	}
	return outcome{seconds: time.Since(start).Seconds(), peakMiB: peakMiB(cmd.ProcessState)}, nil
}

// best returns each command's quickest of several tries. They take turns, so that
// a busy spell of the machine falls on all alike.
func best(tries ...func() (outcome, error)) ([]outcome, error) {
	quickest := make([]outcome, len(tries))
	for round := range repeats {
		for i, try := range tries {
			o, err := try()
			if err != nil {
				return nil, err
			}
			if round == 0 || o.seconds < quickest[i].seconds {
				quickest[i] = o
			}
		}
	}
	return quickest, nil
}
