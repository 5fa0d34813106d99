package nodealg

import "math/bits"

// Probability is how PRECISION approximates 1/(c+1), its chance of replacing
// an entry of count c.
type Probability uint8

// The forms of the probability.
const (
	Exact       Probability = iota
	NineEighths             // 0.998 to 1.125 times the exact value, as on Tofino
	PowerOfTwo              // 2^−⌈log₂(c+1)⌉
)

// Precision is L-TopK, kept by PRECISION (Ben Basat, Chen, Einziger and
// Rottenstreich). A replacement takes two passes, and the caller decides how
// many other packets come between them.
type Precision struct {
	Table       Table
	shape       Shape
	probability Probability
}

// NewPrecision returns an empty L-TopK.
func NewPrecision(shape Shape, p Probability) *Precision {
	return &Precision{make(Table, shape.Entries()), shape, p}
}

// Count is a packet's first pass. It adds weight, which is 1 to count packets,
// to the first cell that holds id. If none does, it decides by random, 64
// uniform bits, whether the packet recirculates to Replace the least of its d
// cells, whose index it returns.
//
// A packet of weight w replaces count c with probability w/(c+w), which is the
// form for weight 1 applied to c/w.
func (p *Precision) Count(id, weight uint32, random uint64) (index int, recirculate bool) {
	least := ^uint64(0) // count above index, so that ties go to the first vector
	v := 0
	if p.shape.paired {
		i, j := p.shape.pair(id)
		a, b := &p.Table[i], &p.Table[j]
		if a.add(id, weight) {
			return i, false
		}
		if b.add(id, weight) {
			return j, false
		}
		least, v = min(uint64(a.Count)<<32|uint64(i), uint64(b.Count)<<32|uint64(j)), 2
	}
	for ; v < p.shape.vectors; v++ {
		i := p.shape.Index(v, id)
		e := &p.Table[i]
		if e.add(id, weight) {
			return i, false
		}
		least = min(least, uint64(e.Count)<<32|uint64(i))
	}
	index, count := int(uint32(least)), least>>32
	if p.probability == Exact {
		draw, _ := bits.Mul64(random, count+uint64(weight))
		return index, draw < uint64(weight)
	}
	return index, weight != 0 && random>>16 < p.probability.threshold(count/uint64(weight))
}

// add adds weight to e if it holds id, and reports whether it does.
func (e *Entry) add(id, weight uint32) bool {
	if e.ID != id || e.Count == 0 {
		return false
	}
	e.Count = Add(e.Count, weight)
	return true
}

// threshold returns 2⁴⁸ times the approximate probability at count c.
func (p Probability) threshold(c uint64) uint64 {
	const one = 1 << 48
	if p == PowerOfTwo {
		return one >> bits.Len64(c)
	}
	if c < 16 {
		return 4096 / (c + 1) * (one / 4096)
	}
	x := bits.Len64(c) - 4
	return 4096 / (c >> x) * (one / 4096) >> x
}

// Replace is the second pass. As on Tofino it checks nothing again: it writes
// the ID and adds weight to whatever count the cell has by now.
func (p *Precision) Replace(index int, id, weight uint32) {
	p.Table[index] = Entry{id, Add(p.Table[index].Count, weight)}
}
