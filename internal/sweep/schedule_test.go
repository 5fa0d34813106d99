package sweep

import (
	"context"
	"errors"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"pgregory.net/rapid"
)

// A meter runs fake tasks on a fake clock, and notes what they hold at once.
type meter struct {
	sync.Mutex
	cores, mostCores   int
	memory, mostMemory int64
	given              []int // each task's cores, in order of starting
	freed              int
}

func (m *meter) take(cores int, memory int64) {
	m.Lock()
	defer m.Unlock()
	m.cores, m.memory = m.cores+cores, m.memory+memory
	m.mostCores, m.mostMemory = max(m.mostCores, m.cores), max(m.mostMemory, m.memory)
	if cores > 0 {
		m.given = append(m.given, cores)
	}
}

// task lasts its cost in seconds, divided by its cores, and keeps some memory afterwards.
func (m *meter) task(cost float64, memory, keeps int64) *task {
	return &task{cost: cost, memory: memory, do: func(ctx context.Context, cores int, progress func(float64)) error {
		m.take(cores, memory+keeps)
		defer m.take(-cores, -memory)
		for step := 1.0; step <= 10 && ctx.Err() == nil; step++ {
			time.Sleep(time.Duration(cost / float64(cores) / 10 * float64(time.Second)))
			progress(step / 10)
		}
		return ctx.Err()
	}}
}

func (m *meter) batch(fill float64, tables, runMemory int64, runs ...float64) *batch {
	b := &batch{fill: m.task(fill, 0, tables), memory: func(int) int64 { return tables }}
	b.free = func() { m.take(0, -tables); m.freed++ }
	for _, cost := range runs {
		b.runs = append(b.runs, m.task(cost, runMemory, 0))
	}
	return b
}

func TestSchedulerKeepsWithinCoresAndMemory(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		var m meter
		s := scheduler{cores: rapid.IntRange(1, 8).Draw(rt, "cores"), memory: 100}
		var batches []*batch
		runs := 0
		for range rapid.IntRange(0, 6).Draw(rt, "batches") {
			costs := rapid.SliceOfN(rapid.Float64Range(0.01, 2), 1, 4).Draw(rt, "runs")
			tables := rapid.Int64Range(0, 100).Draw(rt, "tables")
			batches = append(batches, m.batch(rapid.Float64Range(0.01, 2).Draw(rt, "fill"), tables,
				rapid.Int64Range(0, 100-tables).Draw(rt, "run memory"), costs...))
			runs += len(costs)
		}
		var err error
		synctest.Test(t, func(t *testing.T) { err = s.run(t.Context(), batches) })
		if err != nil || s.runsDone != runs || m.freed != len(batches) || m.mostCores > s.cores || m.mostMemory > 100 {
			rt.Fatalf("error %v, %d of %d runs, %d batches freed, %d of %d cores, memory %d",
				err, s.runsDone, runs, m.freed, m.mostCores, s.cores, m.mostMemory)
		}
	})
}

func TestLargeTasksGetIdleCores(t *testing.T) {
	for name, test := range map[string]struct {
		runs []float64
		want []int // the fill first
	}{
		"one large run beside a small one": {[]float64{1, 100}, []int{2, 2, 2}},
		"equal runs":                       {[]float64{10, 10, 10, 10}, []int{2, 1, 1, 1, 1}},
		"the odd one at the end":           {[]float64{10, 10, 10}, []int{2, 1, 1, 2}},
	} {
		synctest.Test(t, func(t *testing.T) {
			var m meter
			s := scheduler{cores: 2, memory: 100}
			if err := s.run(t.Context(), []*batch{m.batch(1, 1, 1, test.runs...)}); err != nil || !slices.Equal(m.given, test.want) {
				t.Errorf("%s: cores %v, want %v (error %v)", name, m.given, test.want, err)
			}
		})
	}
}

func TestRunsThatFitOnlyAloneGetAllCores(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var m meter
		s := scheduler{cores: 4, memory: 100}
		err := s.run(t.Context(), []*batch{m.batch(1, 10, 60, 5, 5, 5, 5, 5)})
		if err != nil || slices.Min(m.given) != 4 {
			t.Errorf("cores %v, error %v", m.given, err)
		}
	})
}

func TestFirstErrorStopsTheRest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var m meter
		broken := errors.New("broken")
		b := m.batch(1, 1, 1, 10, 10, 10, 10, 10, 10)
		b.runs[1].do = func(context.Context, int, func(float64)) error { return broken }
		s := scheduler{cores: 2, memory: 100}
		if err := s.run(t.Context(), []*batch{b}); !errors.Is(err, broken) || len(m.given) != 2 || m.cores != 0 {
			t.Errorf("error %v, started %v, %d cores still busy", err, m.given, m.cores)
		}
	})
}
