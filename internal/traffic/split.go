package traffic

import (
	"github.com/nodesim/nodesim/internal/rng"
	"github.com/nodesim/nodesim/scenarios"
)

const certain = 1 << 32 // a probability of 1, against 32 random bits

// A split chooses the member at which a packet enters the network.
type split struct {
	members  uint64
	key      uint64 // of the hash that gives each flow its home
	affinity uint64 // out of certain
	sprayAll bool
}

func newSplit(p *scenarios.Point, root rng.Stream) split {
	random := root.Named("homes")
	s := split{
		members:  uint64(len(p.Members)),
		key:      random.Uint64(),
		affinity: uint64(p.Traffic.Affinity * certain),
		sprayAll: p.Traffic.Split == "packet",
	}
	if s.members == 1 {
		s.affinity = certain
	}
	return s
}

// sprayedFlows returns how many of the heaviest flows the paper's split sprays.
func sprayedFlows(p *scenarios.Point) int {
	if p.Traffic.Split == "paper" && len(p.Traffic.PerSwitch) == 0 {
		return p.TopK
	}
	return 0
}

// member places one packet by 64 random bits. A sprayed packet goes to any
// member. Any other goes to its flow's home with the probability affinity, and
// otherwise to any of the rest.
func (s *split) member(id uint32, sprayed bool, random uint64) uint16 {
	draw := (s.key ^ uint64(id)) * 0x9E3779B97F4A7C15 // the ID is a hash already
	if sprayed {
		draw = random
	}
	if s.sprayAll {
		draw = random
	}
	member := draw >> 32 * s.members >> 32
	if random%certain >= s.affinity && !sprayed && !s.sprayAll {
		member = (member + 1 + random>>32*(s.members-1)>>32) % s.members
	}
	return uint16(member)
}
