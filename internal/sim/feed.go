package sim

import (
	"math"

	"github.com/nodesim/nodesim/des"
)

// slicePackets bounds the data packets of one slice, and so the memory they take.
const slicePackets = 1 << 16

// feed deals the packets before until to the live members. It returns an earlier
// time if there were too many.
func (r *run) feed(until des.Time) (des.Time, error) {
	if r.stream == nil {
		return until, nil
	}
	for {
		var err error
		if r.packets, err = r.stream.Read(r.packets[:0], until); err != nil {
			return 0, err
		}
		for i := range r.packets {
			if m := r.members[r.packets[i].Member]; !m.dead {
				m.packets = append(m.packets, r.packets[i])
			}
		}
		// Simultaneous packets must all be there before time moves on.
		if r.stream.Next() > r.now {
			break
		}
	}
	for _, m := range r.members {
		m.awaitPacket()
	}
	return min(until, r.stream.Next()), nil
}

// recycle counts the slice's packets towards their windows and forgets them.
func (r *run) recycle() {
	if r.stream == nil {
		return
	}
	for _, a := range r.answers {
		a.windows.count(math.MaxUint32)
		clear(a.windows.counted)
	}
	for _, m := range r.members {
		m.packets = m.packets[:copy(m.packets, m.packets[m.taken:])]
		m.taken = 0
	}
}
