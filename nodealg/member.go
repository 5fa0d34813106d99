package nodealg

// A Member holds the four tables that a switch needs beside L-TopK.
//
// A cycle is: TakeColumn for every column; Aggregate for every Snapshot entry
// of every member, its own included; Consolidate for every Sum entry of every
// member, its own included; and a copy of G-TopK to Query. Within a round the
// order does not matter.
//
// This departs from the paper in one way. Recirculation can put one ID in two
// cells of L-TopK, which the paper assumes away. So Sum starts at zero and an
// entry adds to the first matching cell only: every holder then has the same
// total. Without duplicates the result is the paper's.
type Member struct {
	Snapshot Table
	Sum      []uint32 // the counts; the IDs are Snapshot's
	GTopK    Table
	Query    Table
	shape    Shape
}

// NewMember returns empty tables.
func NewMember(shape Shape) *Member {
	n := shape.Entries()
	return &Member{make(Table, n), make([]uint32, n), make(Table, n), make(Table, n), shape}
}

// TakeColumn copies one cell of every vector from local to Snapshot, and clears
// it in Sum and G-TopK. A representative passes its own G-TopK as local.
func (m *Member) TakeColumn(local Table, column int) {
	for i := column; i < len(local); i += m.shape.cells {
		m.Snapshot[i] = local[i]
		m.Sum[i], m.GTopK[i] = 0, Entry{}
	}
}

// Aggregate adds a Snapshot entry to Sum, if this member holds its flow.
func (m *Member) Aggregate(e Entry) {
	for v := range m.shape.vectors {
		i := m.shape.Index(v, e.ID)
		if held := m.Snapshot[i]; held.ID == e.ID && held.Count != 0 {
			m.Sum[i] = Add(m.Sum[i], e.Count)
			return
		}
	}
}

// SumEntry returns cell i of Sum with its ID.
func (m *Member) SumEntry(i int) Entry { return Entry{m.Snapshot[i].ID, m.Sum[i]} }

// Consolidate passes a Sum entry through G-TopK. In each vector the heavier of
// packet and cell stays and the lighter goes on; an equal one stops.
func (m *Member) Consolidate(e Entry) {
	for v := 0; v < m.shape.vectors && e.Count != 0; v++ {
		cell := &m.GTopK[m.shape.Index(v, e.ID)]
		if *cell == e {
			return
		}
		if e.Outranks(*cell) {
			*cell, e = e, *cell
		}
	}
}
