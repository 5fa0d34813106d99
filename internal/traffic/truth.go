package traffic

import (
	"fmt"
	"math"
	"sync"

	"github.com/nodesim/nodesim/nodealg"
	"github.com/nodesim/nodesim/results"
)

// Truth is the exact count of every flow, by its full key. Score and Top may
// run concurrently with each other, but not with Count, Add or Reset.
type Truth struct {
	flows   catalog
	counts  []uint64
	touched []uint32 // the flows whose count is not 0
	sealed  bool     // made by Fill: read only, and without touched

	// Counts only grow, so a later top k is among the flows that have since
	// passed the k-th count. While floor is not 0, it was once the k-th count
	// and above lists every flow that now exceeds it.
	mutex sync.Mutex
	k     int
	floor uint64
	above []uint32
}

func newTruth(flows catalog) *Truth {
	return &Truth{flows: flows, counts: make([]uint64, flows.Len())}
}

// Count adds one packet.
func (t *Truth) Count(flow, weight uint32) { t.raise(flow, uint64(weight)) }

func (t *Truth) raise(flow uint32, by uint64) {
	old := t.counts[flow]
	t.counts[flow] = old + by
	if old > t.floor || by == 0 {
		return
	}
	if old == 0 {
		t.touched = append(t.touched, flow)
	}
	if t.floor != 0 && old+by > t.floor {
		t.above = append(t.above, flow)
	}
}

// Add adds the counts of another Truth of the same Stream.
func (t *Truth) Add(other *Truth) {
	for _, flow := range other.touched {
		t.raise(flow, other.counts[flow])
	}
}

// Reset sets every count to 0.
func (t *Truth) Reset() {
	for _, flow := range t.touched {
		t.counts[flow] = 0
	}
	t.touched, t.above, t.floor = t.touched[:0], t.above[:0], 0
}

// target returns the size of the true top k, which is less than k if there are
// fewer flows, and the least count that belongs to it.
func (t *Truth) target(k int) (size int, least uint64) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if k != t.k {
		t.k, t.floor = k, 0
	}
	candidates := t.above
	if t.floor == 0 {
		candidates = t.touched
	} else if len(t.above) < k {
		return k, t.floor
	}
	top := newLargest(k)
	if t.sealed {
		for _, count := range t.counts {
			top.offer(count)
		}
	}
	for _, flow := range candidates {
		top.offer(t.counts[flow])
	}
	heaviest := top.sorted()
	if len(heaviest) < k {
		return len(heaviest), 1
	}
	t.floor, t.above = heaviest[k-1], t.above[:0]
	for _, flow := range candidates {
		if t.counts[flow] > t.floor {
			t.above = append(t.above, flow)
		}
	}
	return k, t.floor
}

// owner returns the flow that an entry with this ID stands for, and its count:
// the heaviest of those that share the ID. shared is scratch space.
func (t *Truth) owner(id uint32, shared *[]uint32) (flow uint32, count uint64, known bool) {
	*shared = t.flows.WithID((*shared)[:0], id)
	for _, f := range *shared {
		if !known || t.counts[f] > count {
			flow, count, known = f, t.counts[f], true
		}
	}
	return flow, count, known
}

// Score measures a table against the true top k.
//
// Flows tied with the k-th count as true, and with fewer than k flows all of
// them are the target. An entry finds one flow at most, and a flow is found
// once, by its heaviest entry. With no flows there is nothing to miss, and both
// recalls are 1.
func (t *Truth) Score(table nodealg.Table, k int) results.Accuracy {
	size, least := t.target(k)
	if size == 0 {
		return results.Accuracy{Recall: 1, RecallHeld: 1}
	}
	var shared []uint32
	var held nodealg.Table
	for _, e := range table {
		if e.Count == 0 {
			continue
		}
		if _, count, _ := t.owner(e.ID, &shared); count >= least {
			held = append(held, e)
		}
	}
	ranked := heaviestEntries(table, k)
	seen := make(map[uint32]bool, len(held))
	found, errors := 0, 0.0
	for _, e := range held.Ranked() {
		if seen[e.ID] {
			continue
		}
		seen[e.ID] = true
		if !ranked[len(ranked)-1].Outranks(e) {
			found++
		}
		_, count, _ := t.owner(e.ID, &shared)
		errors += math.Abs(float64(e.Count)-float64(count)) / float64(count)
	}
	return results.Accuracy{
		Recall:     float64(found) / float64(size),
		RecallHeld: float64(min(len(seen), size)) / float64(size),
		CountError: errors / float64(max(len(seen), 1)),
	}
}

// Top returns the table's k heaviest entries, named and with their true counts.
func (t *Truth) Top(table nodealg.Table, k int) []results.Flow {
	var shared []uint32
	top := []results.Flow{}
	for _, e := range heaviestEntries(table, k) {
		var name string
		flow, count, known := t.owner(e.ID, &shared)
		if known {
			name = t.flows.Name(flow)
		} else {
			name = fmt.Sprintf("ID %#08x", e.ID)
		}
		top = append(top, results.Flow{Flow: name, Count: uint64(e.Count), TrueCount: count})
	}
	return top
}
