package swishsim

import "github.com/nodesim/nodesim/des"

// Pace is how fast a member sends and how long it waits.
type Pace struct {
	// CellRate is cells a second to every peer in the first pass, and in any
	// later multicast.
	CellRate float64
	// UnicastRate is frames a second to any one peer, for resends and READY.
	UnicastRate float64
	// FrameRate is the most that the generator makes, for all peers together.
	FrameRate float64
	// Timeout is the wait from the last frame of a pass to the next pass. It
	// must be positive.
	Timeout des.Duration
	// Offset delays the first READY and the first entry, so that the members'
	// frames interleave where they would otherwise arrive in bursts.
	Offset des.Duration
}

// SetPace changes the pace from the next frame on, as after a change of routes.
func (x *Exchange) SetPace(p Pace) {
	x.pace, x.multicasts = p, des.NewPacer(min(p.CellRate, p.FrameRate))
	x.paceUnicasts()
}

// paceUnicasts spaces the unicast frames of the task in hand. A resend pass lasts
// as long as the peer that lacks most needs: the others' frames go between its own.
func (x *Exchange) paceUnicasts() {
	rate := x.pace.UnicastRate * float64(len(x.peers))
	if x.task == sendTable && !x.again {
		rate = x.pace.CellRate * float64(len(x.peers))
	} else if x.task == sendTable {
		total, most := 0, 1
		for i := range x.peers {
			lacks := x.config.Cells - int(x.peers[i].acked)
			total, most = total+lacks, max(most, lacks)
		}
		rate = x.pace.UnicastRate * float64(max(total, 1)) / float64(most)
	}
	x.unicasts = des.NewPacer(min(rate, x.pace.FrameRate))
}

// A Load describes what a round asks of a network. Times are in seconds.
type Load struct {
	// Busy is how long the busiest link or pipe works while every member sends
	// one cell and its acknowledgements come back.
	Busy float64
	// BusyUnicast is the same if each peer gets a frame of its own, and BusyReplies
	// for one minimal frame from each receiver to each sender.
	BusyUnicast, BusyReplies float64
	// Delay and Hops are the most on any route, without queueing.
	Delay float64
	Hops  int
}

// AutoPace returns the highest rates that overload nothing, for a member whose
// generator makes generatorRate frames a second, and a timeout that no
// acknowledgement exceeds at those rates.
func AutoPace(c Config, l Load, generatorRate float64) Pace {
	peers := float64(max(c.Peers, 1))
	p := Pace{CellRate: min(1/l.Busy, generatorRate), UnicastRate: 1 / l.BusyUnicast, FrameRate: generatorRate}
	if !c.Multicast && c.Sends {
		p.CellRate = min(p.CellRate, generatorRate/peers)
	}
	// At a pace that a link keeps up with, a frame queues there behind at most one
	// cell from everyone. A table's or a word's acknowledgements come all at once.
	const margin = 1.25
	roundTrip := 2*(l.Delay+float64(l.Hops)*l.Busy) + l.BusyReplies
	p.Timeout = max(des.Seconds(margin*roundTrip), des.Nanosecond)
	return p
}

// AckShare returns how many acknowledgements a steady stream of entries draws,
// for each entry.
func (s Scheme) AckShare() float64 {
	return [...]float64{Cell: 1, Table: 0, Block: 1.0 / wordCells}[s]
}
