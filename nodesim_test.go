package nodesim_test

import (
	"context"
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/nodesim/nodesim"
	"github.com/nodesim/nodesim/results"
	"github.com/nodesim/nodesim/scenarios"
)

func TestRunResumesFromItsFolder(t *testing.T) {
	scenario, err := scenarios.Load("quick", "traffic.packets=10k", "tables.cells=16", "top_k=8", "repetitions=2", "sweep.topology.link.loss=[0]")
	if err != nil {
		t.Fatal(err)
	}
	want, err := nodesim.Run(t.Context(), scenario, nodesim.Options{Reference: true})
	if err != nil {
		t.Fatal(err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := nodesim.Options{Out: t.TempDir(), Workers: 1, Progress: func(done, _ int) {
		if done == 3 {
			cancel()
		}
	}}
	if _, err := nodesim.Run(ctx, scenario, options); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v, want it cancelled", err)
	}
	if stored, err := results.ReadFolder(options.Out); len(stored) != 3 {
		t.Errorf("%d records are stored, error %v", len(stored), err)
	}
	options.Progress = func(done, total int) {
		if done < 3 || total != len(want) {
			t.Errorf("resumed at %d of %d", done, total)
		}
	}
	got, err := nodesim.Run(t.Context(), scenario, options)
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty()); err != nil || diff != "" {
		t.Errorf("error %v, difference %s", err, diff)
	}
}

func TestRunRefusesAnEmptyScenario(t *testing.T) {
	for _, scenario := range []*scenarios.Scenario{nil, {}} {
		if _, err := nodesim.Run(t.Context(), scenario, nodesim.Options{}); err == nil {
			t.Error("no error")
		}
	}
}
