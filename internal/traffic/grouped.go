package traffic

import (
	"slices"
	"unsafe"
)

// grouped holds values by group, each group in its original order.
type grouped[T any] struct {
	values []T
	bounds []uint32 // group g is values[bounds[g]:bounds[g+1]]
}

// sort replaces the content with values, of which the i-th belongs to group
// of[i], by a counting sort.
func (g *grouped[T]) sort(values []T, of []uint16, groups int) {
	g.values = resized(g.values, len(values))
	g.bounds = resized(g.bounds, groups+2)
	clear(g.bounds)
	sizes := g.bounds[2:]
	for _, group := range of {
		sizes[group]++
	}
	for i := 1; i < len(sizes); i++ {
		sizes[i] += sizes[i-1]
	}
	// Each group's cursor moves from its start to its end, which is its bound.
	cursors, sorted := g.bounds[1:], g.values
	for i, group := range of {
		at := cursors[group]
		sorted[at] = values[i]
		cursors[group] = at + 1
	}
}

func (g *grouped[T]) group(i int) []T { return g.values[g.bounds[i]:g.bounds[i+1]] }

// warm reads a value from each cache line of a group. Another core may have just
// written them, and lines that are asked for together arrive together.
func (g *grouped[T]) warm(i int, sink *T) {
	values := g.group(i)
	for j := 0; j < len(values); j += cacheLine / int(unsafe.Sizeof(*sink)) {
		*sink = values[j]
	}
}

const cacheLine = 64 // bytes

// resized returns n elements of any value, in s's memory if they fit.
func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
