package des

import (
	"runtime"
	"sync/atomic"
)

const (
	// worthSharing is how many events a window needs to pay for other cores.
	worthSharing = 1024
	// patience is how many times a helper looks for a window before it leaves.
	// Waking a sleeping thread takes as long as a small window does.
	patience = 2000
)

// A crew shares out the nodes of a window among the workers. The first worker
// is the caller; the others are goroutines that live while there is work.
type crew[M any] struct {
	current atomic.Pointer[shift[M]]
	present []atomic.Bool
}

// A shift is one window's work.
type shift[M any] struct {
	nodes        []*Node[M]
	start, until Time
	taken, done  atomic.Int64
}

// share advances the nodes and returns when all are done.
func (c *crew[M]) share(workers []*worker[M], nodes []*Node[M], start, until Time) {
	if c.present == nil {
		c.present = make([]atomic.Bool, len(workers))
	}
	s := &shift[M]{nodes: nodes, start: start, until: until}
	c.current.Store(s)
	for i := 1; i < min(len(workers), len(nodes)); i++ {
		if !c.present[i].Swap(true) {
			go c.help(workers[i], &c.present[i])
		}
	}
	s.work(workers[0])
	for s.done.Load() < int64(len(nodes)) {
		runtime.Gosched()
	}
}

func (c *crew[M]) help(w *worker[M], present *atomic.Bool) {
	defer present.Store(false)
	var last *shift[M]
	for idle := 0; idle < patience; idle++ {
		if s := c.current.Load(); s != last {
			s.work(w)
			last, idle = s, 0
		}
		runtime.Gosched()
	}
}

func (s *shift[M]) work(w *worker[M]) {
	var done int64
	for ; ; done++ {
		i := int(s.taken.Add(1)) - 1
		if i >= len(s.nodes) {
			break
		}
		w.advance(s.nodes[i], s.start, s.until)
	}
	s.done.Add(done)
}
