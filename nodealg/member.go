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

// Aggregate adds each Snapshot entry to Sum, if this member holds its flow.
func (m *Member) Aggregate(entries ...Entry) {
	shape, snapshot := m.shape, m.Snapshot
	for _, e := range entries {
		for v := range shape.vectors {
			i := shape.Index(v, e.ID)
			if held := snapshot[i]; held.ID == e.ID && held.Count != 0 {
				m.Sum[i] = Add(m.Sum[i], e.Count)
				break
			}
		}
	}
}

// SumEntry returns cell i of Sum with its ID.
func (m *Member) SumEntry(i int) Entry { return Entry{m.Snapshot[i].ID, m.Sum[i]} }

// Consolidate passes each Sum entry through G-TopK. In each vector the heavier
// of packet and cell stays and the lighter goes on; an equal one stops.
func (m *Member) Consolidate(entries ...Entry) {
	shape, table := m.shape, m.GTopK
	for _, e := range entries {
		for v := 0; v < shape.vectors && e.Count != 0; v++ {
			cell := &table[shape.Index(v, e.ID)]
			if cell.Outranks(e) {
				continue
			}
			if *cell == e {
				break
			}
			*cell, e = e, *cell
		}
	}
}
