package sim

import (
	"github.com/nodesim/nodesim/des"
	"github.com/nodesim/nodesim/internal/fabric"
	"github.com/nodesim/nodesim/internal/rng"
	"github.com/nodesim/nodesim/internal/traffic"
	"github.com/nodesim/nodesim/nodealg"
)

// An intake is a member's data packets in continuous mode.
type intake struct {
	precision *nodealg.Precision
	random    rng.Stream
	packets   []traffic.Packet // of this slice
	taken     int              // of packets
	awaiting  bool             // an arrival's timer is set
	// life tells a recirculation from one that began before the switch failed.
	life    uint32
	cuts    [answers][]cut
	touched uint32 // keeps warm's reads from being optimised away
}

// A cut says that a member's packets from an index on belong to a cycle's window.
type cut struct {
	index int
	cycle uint32
}

func (m *member) startIntake() {
	m.precision = nodealg.NewPrecision(m.shape, traffic.Probability(m.site.system.Tables.Probability))
	m.local = m.precision.Table
	m.life++
}

func (m *member) cut(answer int, cycle uint32) {
	if m.site.point.Continuous {
		m.cuts[answer] = append(m.cuts[answer], cut{m.taken, cycle})
	}
}

// Timer takes the member's timers.
func (m *member) Timer(now des.Time, f *fabric.Frame) {
	switch f.Kind {
	case kindArrival:
		for ; m.taken < len(m.packets) && m.packets[m.taken].At <= now; m.taken++ {
			if m.taken%readAhead == 0 {
				m.warm()
			}
			m.count(now, &m.packets[m.taken])
		}
		m.awaiting = false
		m.awaitPacket()
	case kindRecirculation:
		if f.Cycle == m.life && !m.dead && m.sw.Admits(now) {
			m.sw.Pass(now)
			m.precision.Replace(int(f.Index), f.ID, f.Count)
		}
	default:
		m.agent.Timer(now, f)
	}
}

var arrival = fabric.Frame{Kind: kindArrival}

func (m *member) awaitPacket() {
	if !m.awaiting && m.taken < len(m.packets) {
		m.awaiting = true
		m.sw.SetTimer(m.packets[m.taken].At, &arrival)
	}
}

const readAhead = 32 // packets

// warm reads the cells of the next packets. Many members' tables outgrow the cache,
// and misses that come together cost little more than one.
func (m *member) warm() {
	var sum uint32
	for _, p := range m.packets[m.taken:min(m.taken+readAhead, len(m.packets))] {
		for v := range m.shape.Vectors() {
			sum += m.local[m.shape.Index(v, p.ID)].ID
		}
	}
	m.touched = sum
}

// count is a data packet's pass at the member where it enters.
func (m *member) count(now des.Time, p *traffic.Packet) {
	if !m.sw.Admits(now) {
		return
	}
	out, point := m.sw.Pass(now), m.site.point
	if index, again := m.precision.Count(p.ID, p.Weight, m.random.Uint64()); again {
		m.frame = fabric.Frame{Kind: kindRecirculation, ID: p.ID, Count: p.Weight, Index: uint32(index), Cycle: m.life}
		m.sw.SetTimer(now.Add(point.Switch.Recirculation), &m.frame)
	}
	if m.hits != nil {
		m.countHit(p.ID, p.Weight)
	}
	if others := uint64(len(point.Members) - 1); point.Traffic.Forward && others > 0 {
		// A flow keeps its way out: another member, and a path, by its hash.
		hash := rng.Mix(uint64(p.ID) + 1)
		m.frame = fabric.Frame{
			Kind: kindData | fabric.Sized | fabric.Background, Count: uint32(p.Size), Label: uint16(hash >> 48),
			Dst: fabric.Address((uint64(m.endpoint) + 1 + hash%others) % (others + 1)),
		}
		m.sw.Send(out, &m.frame)
	}
}
