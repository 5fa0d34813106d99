package traffic

import (
	"slices"

	"github.com/nodesim/nodesim/nodealg"
)

// largest keeps the k largest of the numbers above 0 that it is offered. Most
// offers cost one comparison.
type largest struct {
	k     int
	floor uint64
	kept  []uint64
}

func newLargest(k int) largest { return largest{k: k} }

func (l *largest) offer(x uint64) {
	if x > l.floor {
		l.keep(x)
	}
}

func (l *largest) keep(x uint64) {
	l.kept = append(l.kept, x)
	if len(l.kept) == 2*l.k {
		l.floor = l.sorted()[l.k-1]
	}
}

// sorted returns the numbers kept, largest first.
func (l *largest) sorted() []uint64 {
	slices.Sort(l.kept)
	slices.Reverse(l.kept)
	l.kept = l.kept[:min(l.k, len(l.kept))]
	return l.kept
}

// heaviestEntries returns the first k of table.Ranked without sorting the rest.
func heaviestEntries(table nodealg.Table, k int) []nodealg.Entry {
	top := newLargest(k)
	for _, e := range table {
		if e.Count != 0 {
			top.offer(uint64(e.Count)<<32 | uint64(e.ID))
		}
	}
	entries := make([]nodealg.Entry, 0, min(k, len(top.kept)))
	for _, x := range top.sorted() {
		entries = append(entries, nodealg.Entry{ID: uint32(x), Count: uint32(x >> 32)})
	}
	return entries
}
