package slurm

import (
	"errors"
	"io/fs"
	"testing"
	"time"

	"github.com/nodesim/nodesim/internal/input"
)

func TestArrayLimit(t *testing.T) {
	for config, want := range map[string]int{
		"":                            1001,
		"MaxArraySize            = 0": 0,
		"MaxArraySize = 100001\nMaxJobCount = 50000\n":                                   50000,
		"MaxArraySize = 100001\nSchedulerParameters = bf_continue,max_array_tasks=200\n": 200,
	} {
		if got := arrayLimit(config); got != want {
			t.Errorf("%q: got %d, want %d", config, got, want)
		}
	}
}

func TestOnlyFinalStatesFreeARun(t *testing.T) {
	states := parseQueue("a|0|RUNNING|None\na|1|PREEMPTED|None\na|2|REQUEUE_HOLD|x|y\na|3|SOMETHING_NEW|None\nnoise\n" +
		"a|4|PENDING|BeginTime\na|4|NODE_FAIL|None\nb|N/A|SUSPENDED|None\n")
	for id, want := range map[taskID]bool{{"a", 0}: true, {"a", 1}: false, {"a", 2}: true, {"a", 3}: true, {"a", 4}: true, {"a", 5}: false, {"b", 0}: true} {
		if states[id].active() != want {
			t.Errorf("%v is %v", id, states[id])
		}
	}
}

func TestOptionsThatLoseTheJobAreRefused(t *testing.T) {
	for arg, refused := range map[string]bool{
		"--array=1-5": true, "-Jmine": true, "--wait": true, "lab": true, "--": true,
		"--account=lab": false, "--wait-all-nodes=1": false, "-Alab": false, "--cluster-constraint=x": false,
	} {
		if err := (&Options{Args: []string{arg}}).Check(); input.IsError(err) != refused {
			t.Errorf("%s: %v", arg, err)
		}
	}
}

func TestASubmissionIsAwaitedOnlyWhileItsProcessLives(t *testing.T) {
	defer func(b, s time.Duration) { beat, silence = b, s }(beat, silence)
	beat, silence = time.Millisecond, 500*time.Millisecond
	for _, id := range []string{"42", ""} { // a slow sbatch, and a process that died
		b := &batch{folder: t.TempDir(), number: 1}
		if err := b.claim(); err != nil {
			t.Fatal(err)
		}
		if err := b.claim(); !errors.Is(err, fs.ErrExist) {
			t.Errorf("a second claim: %v", err)
		}
		if id != "" {
			t.Run("alive", func(t *testing.T) {
				done := make(chan struct{})
				go func() { b.showLife(t.Context()); close(done) }()
				t.Cleanup(func() { <-done })
				time.AfterFunc(2*silence, func() { _ = b.setID(id) })
				awaited(t, b, id)
			})
		} else {
			awaited(t, b, id)
		}
	}
}

func awaited(t *testing.T, b *batch, want string) {
	t.Helper()
	err := b.awaitSubmission(t.Context())
	if got, returned := b.id(); err != nil || got != want || !returned {
		t.Errorf("ID %q, want %q; error %v", got, want, err)
	}
}
