package swishsim

import "github.com/nodesim/nodesim/des"

// Pace is how fast a member sends and how long it waits.
type Pace struct {
	// CellRate is cells a second: no peer gets entries faster.
	CellRate float64
	// FrameRate is frames a second from the generator, to all peers together.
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
	x.pace, x.cells, x.packets = p, des.NewPacer(p.CellRate), des.NewPacer(p.FrameRate)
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
	p := Pace{CellRate: min(1/l.Busy, generatorRate)}
	if !c.Multicast && c.Sends {
		p.CellRate = min(p.CellRate, generatorRate/peers)
	}
	p.FrameRate = min(max(peers/l.BusyUnicast, p.CellRate), generatorRate)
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
