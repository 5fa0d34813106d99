package fabric

import (
	"github.com/nodesim/nodesim/des"
	"github.com/nodesim/nodesim/internal/rng"
)

// An Agent is the program of a member or of the controller.
type Agent interface {
	// Receive is a pipeline pass of a frame addressed to this switch. The pass
	// ends at out.
	Receive(out des.Time, f *Frame)
	// Timer is a timer that the agent set.
	Timer(now des.Time, f *Frame)
}

// Pipe describes a switch's pipeline.
type Pipe struct {
	Rate    float64 // passes a second; may be infinite
	Latency des.Duration
	Buffer  int64 // bytes of minimal frames that may wait for it
}

// A Switch is one pipe and its ports.
type Switch struct {
	pipe     des.Pacer
	latency  des.Duration
	patience des.Duration // the longest wait for the pipe that the buffer holds
	table    []uint16     // for each address, an index into fans
	fans     []fan
	arrived  int64
	// inspects is set where an arriving frame needs more than a pass.
	inspects, priority bool
	agent              Agent

	node    *des.Node[Frame]
	network *Network
	inputs  []input
	tap     func(now des.Time, f *Frame)

	duplicated int64 // extra copies that links made
	held       int64 // frames that jitter still holds
	overflowed int64 // frames that found the buffer full
	unroutable int64
}

// A fan is where the frames for an address go.
type fan struct {
	ports []*port
	local bool // to the agent
	all   bool // to every port, not to one of them
}

// An input is the receiving end of one direction of a link.
type input struct {
	jitter      des.Duration
	duplication float64
	random      rng.Stream
}

// Attach gives the switch its agent.
func (s *Switch) Attach(a Agent) { s.agent = a }

// Tap shows see every frame that arrives at the switch or that its agent sends.
func (s *Switch) Tap(see func(now des.Time, f *Frame)) { s.tap, s.inspects = see, true }

// SetTimer hands f to the agent's Timer at the given time.
func (s *Switch) SetTimer(at des.Time, f *Frame) { s.node.SetTimer(at, f) }

// Handle is the engine's entry: one pass for each frame that arrives.
func (s *Switch) Handle(now des.Time, input int, f *Frame) {
	if input != des.Timer {
		s.arrived++
		if s.inspects && !s.inspect(now, &s.inputs[input], f) {
			return
		}
	} else if !s.timer(now, f) {
		return
	}
	if !s.Admits(now) {
		return
	}
	out := s.Pass(now)
	fan := &s.fans[s.table[f.Dst]]
	if len(fan.ports) > 0 {
		s.forward(out, fan, f)
	} else if !fan.local {
		s.unroutable++
	}
	if fan.local {
		s.agent.Receive(out, f)
	}
}

// timer handles a timer, and reports whether it is a frame that arrives now.
func (s *Switch) timer(now des.Time, f *Frame) (arrives bool) {
	switch {
	case f.Kind&(delayed|portFree) == 0:
		s.agent.Timer(now, f)
	case f.Kind&portFree != 0:
		s.portFree(now, &s.network.ports[f.Index])
	default:
		f.Kind &^= delayed
		s.held--
		s.show(now, f)
		return true
	}
	return false
}

// inspect applies what a link does to a frame at its far end, and reports
// whether the frame arrives now.
func (s *Switch) inspect(now des.Time, in *input, f *Frame) (arrives bool) {
	if in.duplication > 0 && in.random.Float64() < in.duplication {
		s.duplicated++
		s.delay(now, in, f)
	}
	if in.jitter > 0 {
		s.delay(now, in, f)
		return false
	}
	s.show(now, f)
	return true
}

// delay holds a copy of f back in a timer, where later frames can overtake it.
func (s *Switch) delay(now des.Time, in *input, f *Frame) {
	s.held++
	f.Kind |= delayed
	s.node.SetTimer(now.Add(des.Duration(in.random.Below(uint64(in.jitter)+1))), f)
	f.Kind &^= delayed
}

func (s *Switch) show(now des.Time, f *Frame) {
	if s.tap != nil {
		s.tap(now, f)
	}
}

// Admits reports whether a packet that arrives now finds room to wait for the
// pipe, and counts it as dropped if not.
func (s *Switch) Admits(now des.Time) bool {
	if s.pipe.Next().Sub(now) > s.patience {
		s.overflowed++
		return false
	}
	return true
}

// Pass takes the pipe's next slot and returns when that pass ends.
func (s *Switch) Pass(now des.Time) (out des.Time) { return s.pipe.Take(now).Add(s.latency) }

// Send routes a frame from the agent at the end of its latest pass.
func (s *Switch) Send(out des.Time, f *Frame) {
	s.show(out.Add(-s.latency), f)
	if fan := &s.fans[s.table[f.Dst]]; len(fan.ports) > 0 {
		s.forward(out, fan, f)
	} else {
		s.unroutable++
	}
}

func (s *Switch) forward(out des.Time, fan *fan, f *Frame) {
	ports := fan.ports
	if n := uint32(len(ports)); n > 1 && !fan.all {
		label := uint32(f.Label)
		f.Label, ports = uint16(label/n), ports[label%n:][:1]
	}
	plain := !s.priority && f.Kind&Sized == 0
	for _, p := range ports {
		switch start := max(out, p.free); {
		case plain && start.Sub(out) <= p.patience && p.frames != p.nextLoss:
			// The common case of send, without the call and the division.
			p.frames++
			p.free = start.Add(p.minimal)
			p.channel.Send(p.free.Add(p.latency), f)
		case s.priority:
			s.sendByPriority(p, out, f)
		default:
			p.send(out, f)
		}
	}
}
