package tracefile

import (
	"cmp"
	"container/heap"
	"io"
	"math/bits"
	"slices"
)

// A run is the packets of one flow record, evenly spaced with the first at its
// start and the last at its end.
type run struct {
	at, start     int64 // of the next packet, and of the first
	length        uint64
	sent, packets uint64
	bytes         uint64
	order         int // breaks ties
	flow          uint32
	timed         bool
}

func newRun(flow uint32, r *record) run {
	return run{start: r.start, length: uint64(r.end - r.start), packets: r.packets, bytes: r.bytes, flow: flow, timed: r.timed}
}

// A spread merges flow records by time. It holds the records, not their packets.
type spread struct {
	waiting []run // by start
	active  activeRuns
	timed   bool
}

// newSpread takes over runs. A record without a time is spread over the whole
// file, at a phase that keeps one-packet records in the order of the file.
func newSpread(runs []run, file *Summary) *spread {
	first, whole := int64(0), uint64(1)<<62
	if file.Timed {
		first, whole = file.First, uint64(file.Last-file.First)
	}
	for i := range runs {
		r := &runs[i]
		if !r.timed {
			gap := whole / r.packets
			r.start, r.length = first+int64(share(gap, uint64(i), uint64(len(runs)))), gap*(r.packets-1)
		}
		r.at, r.order = r.start, i
	}
	slices.SortStableFunc(runs, func(a, b run) int { return cmp.Compare(a.start, b.start) })
	return &spread{waiting: runs, timed: file.Timed}
}

// share returns ⌊total·i/n⌋ for i ≤ n.
func share(total, i, n uint64) uint64 {
	high, low := bits.Mul64(total, i)
	quotient, _ := bits.Div64(high, low, n)
	return quotient
}

func (s *spread) next() (Packet, error) {
	for len(s.waiting) > 0 && (len(s.active) == 0 || s.waiting[0].start <= s.active[0].at) {
		heap.Push(&s.active, &s.waiting[0])
		s.waiting = s.waiting[1:]
	}
	if len(s.active) == 0 {
		return Packet{}, io.EOF
	}
	r := s.active[0]
	p := Packet{r.at, r.flow, uint32(r.bytes / r.packets), s.timed}
	if r.sent < r.bytes%r.packets {
		p.Bytes++
	}
	if r.sent++; r.sent == r.packets {
		heap.Pop(&s.active)
	} else {
		r.at = r.start + int64(share(r.length, r.sent, r.packets-1))
		heap.Fix(&s.active, 0)
	}
	return p, nil
}

// activeRuns is a heap of the runs that have begun, by their next packet.
type activeRuns []*run

func (a activeRuns) Len() int      { return len(a) }
func (a activeRuns) Swap(i, j int) { a[i], a[j] = a[j], a[i] }
func (a *activeRuns) Push(r any)   { *a = append(*a, r.(*run)) }

// Less lets runs at one instant, as coarse timestamps make them, take turns.
func (a activeRuns) Less(i, j int) bool {
	r, s := a[i], a[j]
	if r.at != s.at {
		return r.at < s.at
	}
	return cmp.Or(cmp.Compare(r.sent, s.sent), cmp.Compare(r.order, s.order)) < 0
}

func (a *activeRuns) Pop() any {
	last := (*a)[len(*a)-1]
	*a = (*a)[:len(*a)-1]
	return last
}
