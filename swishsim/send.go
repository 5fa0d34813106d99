package swishsim

import (
	"math/bits"

	"github.com/nodesim/nodesim/des"
)

// A task is what the packet generator is doing in a round.
type task uint8

const (
	announce   task = iota // sending READY to each peer that may lack it
	awaitReady             // until the last READY, or the timeout
	sendTable              // a pass over the cells that some peer lacks
	awaitAcks              // until the timeout
)

type generator struct {
	task           task
	cell           uint32 // where the pass is
	peer           int    // the next peer to consider for that cell, or for READY
	again          bool   // this is not the first pass
	pace           Pace
	cells, packets des.Pacer
}

func (x *Exchange) start(now des.Time) {
	x.generator = generator{pace: x.pace, cells: x.cells, packets: x.packets}
	switch {
	case x.Done():
		x.due = des.Never
	case x.config.Receives:
		x.due = now.Add(x.pace.Offset)
	default:
		x.afterAnnouncing(now)
	}
}

// afterAnnouncing starts on the table if every peer is ready, and waits if not.
// From then on the entries serve as READY.
func (x *Exchange) afterAnnouncing(now des.Time) {
	x.task, x.peer, x.due = awaitReady, 0, des.Never
	if x.config.Sends && x.unready == 0 {
		x.task, x.due = sendTable, max(now.Add(x.pace.Offset), x.packets.Next())
	} else if x.untold > 0 {
		x.due = now.Add(x.pace.Timeout)
	}
}

// Tick is a packet from the generator. If the frame has a Kind, the caller must
// send it to that peer, or to All. A tick before Due does nothing.
func (x *Exchange) Tick(now des.Time) (to int, f Frame) {
	if now < x.due {
		return 0, Frame{}
	}
	switch x.task {
	case awaitReady:
		if x.untold > 0 {
			x.Stats.Timeouts++
		}
		x.task = announce
	case awaitAcks:
		x.Stats.Timeouts++
		x.task, x.cell, x.peer, x.again = sendTable, 0, 0, true
	}
	if x.task == announce {
		return x.sendReady(now)
	}
	return x.sendEntry(now)
}

func (x *Exchange) sendReady(now des.Time) (to int, f Frame) {
	for x.peer < len(x.peers) && x.peers[x.peer].told {
		x.peer++
	}
	if x.peer == len(x.peers) {
		x.afterAnnouncing(now)
		return 0, Frame{}
	}
	to, receivers := x.take(x.peer == 0 && x.untold == len(x.peers))
	x.Stats.Control += receivers
	x.packets.Take(now)
	if x.due = x.packets.Next(); x.peer == len(x.peers) {
		x.afterAnnouncing(now)
	}
	return to, Frame{Kind: Ready, Cycle: x.cycle}
}

// take addresses a frame to the peer in turn, or to all of them at once.
func (x *Exchange) take(allLack bool) (to int, receivers int64) {
	if allLack && x.config.Multicast && len(x.peers) > 1 {
		x.peer = len(x.peers)
		return All, int64(len(x.peers))
	}
	x.peer++
	return x.peer - 1, 1
}

func (x *Exchange) sendEntry(now des.Time) (to int, f Frame) {
	// Acknowledgements may have come since this tick was planned.
	first := x.peer == 0
	if !first && !x.seekPeer() {
		x.cell, x.peer = x.cell+1, 0
		x.planCell(now)
		return 0, Frame{}
	}
	allLack := false
	if first {
		var found bool
		if found, allLack = x.seekCell(); !found {
			x.planCell(now)
			return 0, Frame{}
		}
		x.seekPeer()
		x.cells.Take(now)
	}
	to, receivers := x.take(allLack)
	f = Frame{Kind: x.entryKind(to), Cycle: x.cycle, Index: x.cell}
	if x.again {
		x.Stats.Resent += receivers
	} else {
		x.Stats.Entries += receivers
	}
	x.packets.Take(now)
	if x.due = x.packets.Next(); !x.seekPeer() {
		x.cell, x.peer = x.cell+1, 0
		x.planCell(now)
	}
	return to, f
}

// planCell sets the time of the next cell, or of the timeout after the last.
func (x *Exchange) planCell(now des.Time) {
	if found, _ := x.seekCell(); found {
		x.due = max(now, x.cells.Next(), x.packets.Next())
	} else {
		x.task, x.due = awaitAcks, max(now.Add(x.pace.Timeout), x.cells.Next(), x.packets.Next())
	}
}

// seekCell moves to the first cell from here that some peer lacks.
func (x *Exchange) seekCell() (found, allLack bool) {
	end := uint32(x.config.Cells)
	if !x.again {
		return x.cell < end, true
	}
	if x.config.Scheme == Table {
		lacking := 0
		for i := range x.peers {
			if x.peers[i].acked == 0 {
				lacking++
			}
		}
		return x.cell < end && lacking > 0, lacking == len(x.peers)
	}
	for ; x.cell < end; x.cell = (x.cell | (wordCells - 1)) + 1 {
		some, all := x.acked.lacking(x.cell)
		if some >>= x.cell % wordCells; some != 0 {
			x.cell += uint32(bits.TrailingZeros32(some))
			return true, all&bit(x.cell) != 0
		}
	}
	return false, false
}

// seekPeer moves to the first peer from here that lacks the cell.
func (x *Exchange) seekPeer() (found bool) {
	for ; x.peer < len(x.peers); x.peer++ {
		if !x.again || x.lacks(x.peer)&bit(x.cell) != 0 {
			return true
		}
	}
	return false
}

// lacks returns the cells of the current word that a peer has not acknowledged.
func (x *Exchange) lacks(peer int) uint32 {
	if x.config.Scheme != Table {
		return ^*x.acked.word(peer, x.cell)
	}
	if x.peers[peer].acked == 0 {
		return complete
	}
	return 0
}

// entryKind makes a Poll of the last cell that a receiver gets of a word.
func (x *Exchange) entryKind(to int) Kind {
	if x.config.Scheme != Block {
		return Entry
	}
	var later uint32
	switch {
	case !x.again:
		later = x.lacks(0)
	case to != All:
		later = x.lacks(to)
	default:
		_, later = x.acked.lacking(x.cell)
	}
	if later>>(x.cell%wordCells)>>1 == 0 {
		return Poll
	}
	return Entry
}
