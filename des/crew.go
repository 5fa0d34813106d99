package des

import (
	"runtime"
	"slices"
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
	homes   [][]*Node[M]
}

// A shift is one window's work.
type shift[M any] struct {
	queues       []queue[M] // by worker
	start, until Time
	done         atomic.Int64
}

// A queue holds the nodes that are at home with one worker, whose cache has their
// state. Others take from it only when their own is empty.
type queue[M any] struct {
	nodes []*Node[M]
	taken atomic.Int64
	_     [32]byte // a cache line each
}

// share advances the nodes and returns when all are done.
func (c *crew[M]) share(workers []*worker[M], nodes []*Node[M], start, until Time) {
	if c.present == nil {
		c.present, c.homes = make([]atomic.Bool, len(workers)), make([][]*Node[M], len(workers))
	}
	// The busiest go first, so that the window does not end on one of them.
	slices.SortFunc(nodes, func(a, b *Node[M]) int { return b.handled - a.handled })
	for _, n := range nodes {
		home := &c.homes[n.id%len(workers)]
		*home = append(*home, n)
	}
	s := &shift[M]{queues: make([]queue[M], len(workers)), start: start, until: until}
	for i, home := range c.homes {
		s.queues[i].nodes, c.homes[i] = home, home[:0]
	}
	c.current.Store(s)
	for i := 1; i < min(len(workers), len(nodes)); i++ {
		if !c.present[i].Swap(true) {
			go c.help(workers[i], i)
		}
	}
	s.work(workers[0], 0)
	for s.done.Load() < int64(len(nodes)) {
		runtime.Gosched()
	}
}

func (c *crew[M]) help(w *worker[M], home int) {
	defer c.present[home].Store(false)
	var last *shift[M]
	for idle := 0; idle < patience; idle++ {
		if s := c.current.Load(); s != last {
			s.work(w, home)
			last, idle = s, 0
		}
		runtime.Gosched()
	}
}

func (s *shift[M]) work(w *worker[M], home int) {
	var done int64
	for turn := range s.queues {
		q := &s.queues[(home+turn)%len(s.queues)]
		for i := q.taken.Add(1); i <= int64(len(q.nodes)); i = q.taken.Add(1) {
			w.advance(q.nodes[i-1], s.start, s.until)
			done++
		}
	}
	s.done.Add(done)
}
