package traffic

import (
	"strconv"

	"github.com/nodesim/nodesim/internal/rng"
	"github.com/nodesim/nodesim/scenarios"
)

// A catalog knows the flows of some traffic, which it numbers from 0.
type catalog interface {
	// Len returns how many flows there are.
	Len() int
	// Name describes a flow to the user.
	Name(flow uint32) string
	// WithID appends the flows that have this ID.
	WithID(flows []uint32, id uint32) []uint32
}

// ranks is the catalog of Zipf traffic. A flow's number is its rank less one,
// and its ID a seeded, non-linear bijection of that: the tables' CRCs are
// linear, and consecutive IDs would fill them far too evenly or unevenly.
type ranks struct {
	flows        int
	outer, inner uint32 // the bijection's keys
}

// Two odd multipliers, and their inverses modulo 2³².
const (
	scramble1, unscramble1 = 0x7FEB352D, 0x1D69E2A5
	scramble2, unscramble2 = 0x846CA68B, 0x43021123
)

func newRanks(flows int64, root rng.Stream) ranks {
	random := root.Named("ids")
	keys := random.Uint64()
	return ranks{int(flows), uint32(keys), uint32(keys >> 32)}
}

func (r ranks) id(flow uint32) uint32 {
	x := flow + r.outer
	x = (x^x>>16)*scramble1 + r.inner
	x = (x ^ x>>15) * scramble2
	return x ^ x>>16
}

func (r ranks) flow(id uint32) uint32 {
	x := (id ^ id>>16) * unscramble2
	x = (x ^ x>>15 ^ x>>30 - r.inner) * unscramble1
	return x ^ x>>16 - r.outer
}

func (r ranks) Len() int { return r.flows }

func (ranks) Name(flow uint32) string { return "flow " + strconv.FormatUint(uint64(flow)+1, 10) }

func (r ranks) WithID(flows []uint32, id uint32) []uint32 {
	if flow := r.flow(id); int(flow) < r.flows {
		return append(flows, flow)
	}
	return flows
}

// synthetic is Zipf traffic, apart from its random streams.
type synthetic struct {
	ranks
	law     *zipf
	split   split
	sprayed uint32 // flows below this one go to any member
	weight  uint32
}

func newSynthetic(p *scenarios.Point, root rng.Stream) synthetic {
	t := &p.Traffic
	return synthetic{
		ranks:   newRanks(t.Flows, root),
		law:     newZipf(t.Alpha, t.Flows),
		split:   newSplit(p, root),
		sprayed: uint32(sprayedFlows(p)),
		weight:  weightOf(t, uint32(t.PacketSize)),
	}
}
