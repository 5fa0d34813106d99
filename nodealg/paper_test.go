package nodealg

// This file walks the paper's claims in order.

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func shapeOf(t rapid.TB, vectors, cells int) Shape {
	s, err := NewShape(vectors, cells)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// cycle runs both rounds on every member, each in its own order of arrival.
func cycle(shape Shape, locals []Table, order func([]Entry) []Entry) []*Member {
	members := make([]*Member, len(locals))
	var snapshots, sums []Entry
	for i, local := range locals {
		members[i] = NewMember(shape)
		for column := range shape.Cells() {
			members[i].TakeColumn(local, column)
		}
		snapshots = append(snapshots, members[i].Snapshot...)
	}
	for _, m := range members {
		for _, e := range order(snapshots) {
			m.Aggregate(e)
		}
		for i := range m.Sum {
			sums = append(sums, m.SumEntry(i))
		}
	}
	for _, m := range members {
		for _, e := range order(sums) {
			m.Consolidate(e)
		}
	}
	return members
}

func asSent(entries []Entry) []Entry { return entries }

// idsIn returns the first n IDs that fall in a cell of the first vector.
func idsIn(shape Shape, cell, n int) (ids []uint32) {
	for id := uint32(1); len(ids) < n; id++ {
		if shape.Index(0, id) == cell {
			ids = append(ids, id)
		}
	}
	return ids
}

// Section 3: x has 100 packets at each of nine switches, less than any flow of
// the tenth, which does not hold it. NODE still finds its 900 there.
func TestSplitHeavyFlow(t *testing.T) {
	shape := shapeOf(t, 1, 5)
	locals := []Table{make(Table, 5)}
	for cell := range 5 {
		locals[0][cell] = Entry{idsIn(shape, cell, 1)[0], uint32(200 + 25*cell)}
	}
	x := idsIn(shape, 0, 2)[1]
	for range 9 {
		locals = append(locals, Table{{x, 100}, {}, {}, {}, {}})
	}
	for i, m := range cycle(shape, locals, asSent) {
		if got := m.GTopK.Ranked()[0]; got != (Entry{x, 900}) {
			t.Errorf("switch %d ranks %v first, want %d with 900", i+1, got, x)
		}
	}
}

// Section 4's example, with d = 1. The text gives every count but f5's, which
// lies between f3's and f2's.
func TestWorkedExample(t *testing.T) {
	shape := shapeOf(t, 1, 3)
	second, third := idsIn(shape, 1, 2), idsIn(shape, 2, 2)
	f1, f2, f4, f3, f5 := idsIn(shape, 0, 1)[0], second[0], second[1], third[0], third[1]
	members := cycle(shape, []Table{
		{{f1, 2000}, {f2, 500}, {f5, 200}},
		{{f1, 300}, {f4, 600}, {f3, 100}},
	}, asSent)

	// f1 is summed at both switches, and switch 1 disregards f4.
	for i, want := range [][]uint32{{2300, 500, 200}, {2300, 600, 100}} {
		if !slices.Equal(members[i].Sum, want) {
			t.Errorf("switch %d: Sum %v, want %v", i+1, members[i].Sum, want)
		}
		// f2 is filtered although it is heavier than f5, which hashes elsewhere.
		if want := (Table{{f1, 2300}, {f4, 600}, {f5, 200}}); !slices.Equal(members[i].GTopK, want) {
			t.Errorf("switch %d: G-TopK %v, want %v", i+1, members[i].GTopK, want)
		}
	}
}

// Section 4: with d > 1 the displaced entry goes on, under its own hash; equal
// counts go to the larger ID; and an equal entry stops.
func TestConsolidationRules(t *testing.T) {
	shape := shapeOf(t, 2, 8)
	ids := idsIn(shape, 0, 2)
	small, large := Entry{ids[0], 500}, Entry{ids[1], 500}
	m := NewMember(shape)
	for _, e := range []Entry{small, large, large, small} {
		m.Consolidate(e)
	}
	want := make(Table, 16)
	want[0], want[shape.Index(1, small.ID)] = large, small
	if !slices.Equal(m.GTopK, want) {
		t.Errorf("G-TopK %v, want %v", m.GTopK, want)
	}
}

// network draws local tables with few IDs and counts, so that ties, ID 0,
// saturation and IDs in two cells are all common.
func network(t *rapid.T) (Shape, []Table) {
	shape := shapeOf(t, rapid.IntRange(1, MaxVectors).Draw(t, "d"), rapid.IntRange(1, 6).Draw(t, "s"))
	locals := make([]Table, rapid.IntRange(1, 5).Draw(t, "members"))
	for i := range locals {
		locals[i] = make(Table, shape.Entries())
		for range rapid.IntRange(0, 2*shape.Entries()).Draw(t, "writes") {
			e := Entry{rapid.Uint32Range(0, 60).Draw(t, "id"), rapid.SampledFrom([]uint32{1, 1, 2, 3, 7, 1 << 31}).Draw(t, "count")}
			locals[i][shape.Index(rapid.IntRange(0, shape.Vectors()-1).Draw(t, "vector"), e.ID)] = e
		}
	}
	return shape, locals
}

func shuffled(t *rapid.T) func([]Entry) []Entry {
	return func(entries []Entry) []Entry { return rapid.Permutation(entries).Draw(t, "order") }
}

// Lemma 5.1: every switch that holds an ID has the same count for it in Sum, the
// network's total.
func TestLemmaSameSum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape, locals := network(t)
		totals := map[uint32]uint64{}
		for _, e := range slices.Concat(locals...) {
			totals[e.ID] += uint64(e.Count)
		}
		for _, m := range cycle(shape, locals, shuffled(t)) {
			seen := map[uint32]bool{}
			for i, e := range m.Snapshot {
				var want uint32
				if e.Count != 0 && !seen[e.ID] {
					want, seen[e.ID] = uint32(min(totals[e.ID], 1<<32-1)), true
				}
				if m.Sum[i] != want {
					t.Fatalf("cell %d, ID %d: Sum %d, want %d", i, e.ID, m.Sum[i], want)
				}
			}
		}
	})
}

// Lemma 5.2: an entry of G-TopK is lighter than what its cell holds in every
// earlier vector. So no entry is there twice.
func TestLemmaOrderedCounters(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape, locals := network(t)
		table := cycle(shape, locals, shuffled(t))[0].GTopK
		for i, e := range table {
			for v := 0; v < i/shape.Cells() && e.Count != 0; v++ {
				if earlier := table[shape.Index(v, e.ID)]; !earlier.Outranks(e) {
					t.Fatalf("%v in cell %d is not lighter than %v in vector %d", e, i, earlier, v)
				}
			}
		}
	})
}

// Theorem 5.3: all switches end with the same G-TopK, whatever the order of
// arrival. It is the table that placing the flows heaviest first gives.
func TestTheoremIdenticalTables(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape, locals := network(t)
		want := make(Table, shape.Entries())
		for _, e := range MergeExact(len(locals)*shape.Entries(), locals).Ranked() {
			for v := range shape.Vectors() {
				if cell := &want[shape.Index(v, e.ID)]; cell.Count == 0 {
					*cell = e
					break
				}
			}
		}
		for i, m := range cycle(shape, locals, shuffled(t)) {
			if !slices.Equal(m.GTopK, want) {
				t.Fatalf("switch %d has %v, want %v", i, m.GTopK, want)
			}
		}
		if got := Merge(shape, locals); !slices.Equal(got, want) {
			t.Fatalf("Merge gives %v, want %v", got, want)
		}
	})
}

// Section 6: the five tables take 288 KB at d = 2, s = 4,096.
func TestMemory(t *testing.T) {
	if shape := shapeOf(t, 2, 4096); shape.Bytes() != 288<<10 {
		t.Errorf("%d bytes", shape.Bytes())
	}
}

// Beyond the paper: merging G-TopK tables up any tree gives the flat table.
func TestMergingUpATreeGivesTheSameTable(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		shape, locals := network(t)
		flat := cycle(shape, locals, asSent)
		partial := make([]*Member, len(flat))
		for i, m := range flat {
			partial[i] = NewMember(shape)
			for cell := range m.Sum {
				partial[i].Consolidate(m.SumEntry(cell))
			}
		}
		for child := len(partial) - 1; child > 0; child-- {
			parent := partial[rapid.IntRange(0, child-1).Draw(t, "parent")]
			for _, e := range shuffled(t)(partial[child].GTopK) {
				parent.Consolidate(e)
			}
		}
		if !slices.Equal(partial[0].GTopK, flat[0].GTopK) {
			t.Fatalf("the root has %v, want %v", partial[0].GTopK, flat[0].GTopK)
		}
	})
}
