package sim

import (
	"math"

	"github.com/nodesim/nodesim/internal/fabric"
	"github.com/nodesim/nodesim/internal/units"
	"github.com/nodesim/nodesim/scenarios"
	"github.com/nodesim/nodesim/swishsim"
	"github.com/nodesim/nodesim/topo"
)

// The most that one run may take on: each is hours of work.
const (
	MaxFrames  = 2e11 // on links
	MaxPackets = 2e11
)

// Size is the estimated size of one run.
type Size struct {
	Entries, Resent float64
	Frames          float64 // on links
	Packets         float64 // of data; 0 for files, which are not read for an estimate
	Memory          int64   // bytes, without those of traffic.Fill
}

// Estimate returns the size of a run, and an input error if it is past the limits.
// Entries are exact for a single cycle. The rest comes from a sample of routes.
func Estimate(p *scenarios.Point, system int) (Size, error) {
	s := newSite(p, system)
	size := Size{Packets: s.expectedPackets()}
	if p.NoNetwork {
		const perFlow = 32 // in the map of totals
		size.Memory = int64(perFlow * s.entries() * float64(len(p.Members)))
	} else {
		s.estimateExchange(&size)
	}
	switch name := s.system.Name; {
	case size.Packets > MaxPackets && p.Continuous:
		return size, p.Errorf("duration", "lower duration or traffic.rate",
			"a run would count about %s data packets, and the limit is %s", units.ShortCount(size.Packets), units.ShortCount(MaxPackets))
	case size.Packets > MaxPackets:
		return size, p.Errorf("traffic.packets", "lower traffic.packets",
			"a run would count %s data packets, and the limit is %s", units.ShortCount(size.Packets), units.ShortCount(MaxPackets))
	case size.Frames > MaxFrames:
		key, remedy := "tables.cells", "lower tables.cells or the number of members, or use clusters"
		if size.Resent > size.Entries {
			remedy = "most are resends: lower tables.cells or the loss, or use sync.ack: cell or block"
		} else if p.Continuous {
			key, remedy = "duration", "lower duration or tables.cells, or set a longer sync.period"
		}
		return size, p.Errorf(key, remedy, "a run of system %q would put about %s frames on links, and the limit is %s",
			name, units.ShortCount(size.Frames), units.ShortCount(MaxFrames))
	}
	return size, nil
}

func (s *site) entries() float64 { return float64(s.system.Tables.Vectors * s.system.Tables.Cells) }

func (s *site) expectedPackets() float64 {
	t := &s.point.Traffic
	if !s.point.Continuous {
		if t.Kind != "zipf" {
			return 0
		}
		return float64(t.Packets)
	}
	packets := s.dataRate() * float64(len(s.point.Members)) * s.point.Duration.Seconds()
	for _, b := range t.Bursts {
		packets += b.Rate * min(b.Length, s.point.Duration).Seconds()
	}
	return packets
}

// A transfer is so many tables sent among some endpoints, to one or to many at a time.
type transfer struct {
	among  []int
	tables float64
	toMany bool
	stage  int // transfers of one stage run side by side
}

// transfers lists a cycle's, without the cost of planning it.
func transfers(p *scenarios.Point, system *scenarios.System) (list []transfer) {
	all := sequence(len(p.Members))
	upAndDown := func(among []int, stage int) {
		n := float64(len(among) - 1)
		list = append(list, transfer{among, n, false, stage}, transfer{among, n, true, stage + 1})
	}
	node := func(among []int, stage int) {
		pairs := float64(len(among) * (len(among) - 1))
		if list = append(list, transfer{among, pairs, true, stage}); system.Consolidate == "tree" {
			upAndDown(among, stage+1)
		} else {
			list = append(list, transfer{among, pairs, true, stage + 1})
		}
	}
	if system.Kind == kindController {
		all = withHub(len(all), all)
		upAndDown(all, 0)
	} else {
		var firsts []int
		clusters := clustersOf(p, system)
		for _, cluster := range clusters {
			node(cluster, 0)
			if firsts = append(firsts, cluster[0]); len(clusters) > 1 {
				list = append(list, transfer{cluster, float64(len(cluster) - 1), true, 6})
			}
		}
		node(firsts, 3)
	}
	if system.Recount {
		upAndDown(all, 7)
	}
	return list
}

const stages = 9

// cycleEntries returns the entries that one cycle sends.
func cycleEntries(p *scenarios.Point, system *scenarios.System) (entries float64) {
	for _, t := range transfers(p, system) {
		entries += t.tables * float64(system.Tables.Vectors*system.Tables.Cells)
	}
	return entries
}

func (s *site) estimateExchange(size *Size) {
	f := framingOf(s.system)
	var seconds, sent [stages]float64
	var hops, peers float64
	for _, t := range transfers(s.point, s.system) {
		if t.tables == 0 {
			continue
		}
		w := s.sampleWay(t.among[0], t.among[1:])
		frames, first, fanIn := t.tables*float64(f.frames), w.hops, t.tables/float64(len(t.among))
		if t.toMany && f.multicast {
			first = w.treeHops
		}
		pass := float64(f.frames)*max(1/s.generatorRate(0), fanIn*(1+f.scheme.AckShare())/w.intake) + 3*w.seconds
		resends := min(f.resends(w.delivered), s.point.Limit.Seconds()/w.seconds)
		size.Entries += t.tables * s.entries()
		size.Resent += t.tables * s.entries() * resends
		size.Frames += frames * (first + resends*w.hops*(1+w.delivered)/2 + (1+resends)*w.delivered*f.scheme.AckShare()*w.hops)
		seconds[t.stage], sent[t.stage] = max(seconds[t.stage], pass*(1+resends)), sent[t.stage]+frames
		hops, peers = max(hops, w.hops), peers+t.tables
	}
	cycle, widest := s.localTime(), 0.0
	for stage := range stages {
		cycle, widest = cycle+seconds[stage], max(widest, sent[stage])
	}
	if s.point.Continuous {
		cycles := math.Ceil(s.point.Duration.Seconds() / max(cycle, s.system.Sync.Period.Seconds()))
		size.Entries, size.Resent, size.Frames = size.Entries*cycles, size.Resent*cycles, size.Frames*cycles
		if s.point.Traffic.Forward {
			size.Frames += size.Packets * hops
		}
	}
	size.Memory = s.estimateMemory(widest, peers, hops)
}

// localTime returns the seconds of a cycle that are not spent in rounds.
func (s *site) localTime() float64 {
	seconds := 2 * float64(s.system.Tables.Cells) / s.generatorRate(0)
	if !s.controlled() {
		return seconds + 2*s.entries()/s.generatorRate(0) + 4*s.point.Switch.Latency.Seconds()
	}
	read, write := s.driverTimes(entryCells * int(s.entries()))
	return seconds + (read + write + s.mergeTime(len(s.point.Members)*int(s.entries()))).Seconds()
}

// resends returns how often an entry is sent again, where a frame arrives with
// the given probability.
func (f framing) resends(delivered float64) float64 {
	switch {
	case delivered*stallTimeouts < 1: // the run stalls before READY gets through
		return 0
	case f.scheme == swishsim.Table: // each pass gets as far as its first new loss
		return float64(f.frames) * (1 - delivered) / delivered
	case f.scheme == swishsim.Block: // the poll must arrive too
		return max(1/(delivered*delivered)-1, min(3*(1-delivered), 1))
	}
	return 1/(delivered*delivered) - 1
}

// A way describes the routes from some endpoints to one.
type way struct {
	hops, treeHops float64 // for each of them
	delivered      float64
	seconds        float64 // of the longest
	intake         float64 // frames a second on the last links
}

func (s *site) sampleWay(to int, from []int) (w way) {
	var path []topo.Arc
	tree, last := map[topo.Arc]bool{}, map[topo.Arc]bool{}
	bits := float64(8 * fabric.WireBytes(frameBytes(framingOf(s.system).perFrame)))
	for i, e := range from {
		path = s.routes.Path(path[:0], s.nodes[e], s.nodes[to], uint16(i))
		delivered, seconds := 1.0, 0.0
		for _, a := range path {
			link := s.graph.Links[a.Link()]
			delivered *= 1 - link.Loss
			seconds += (link.Latency + s.point.Switch.Latency).Seconds() + bits/link.Bandwidth
		}
		if n := len(path); n > 0 && !last[path[n-1]] {
			last[path[n-1]] = true
			w.intake += s.graph.Links[path[n-1].Link()].Bandwidth / bits
		}
		w.hops, w.delivered, w.seconds = w.hops+float64(len(path)), w.delivered+delivered, max(w.seconds, seconds)
		for _, a := range s.routes.Path(path[:0], s.nodes[e], s.nodes[to], 0) {
			tree[a] = true
		}
	}
	n := float64(len(from))
	w.hops, w.treeHops, w.delivered = w.hops/n, float64(len(tree))/n, w.delivered/n
	return w
}

// estimateMemory adds up what a run keeps, given the frames of its widest stage
// and the tables of a cycle.
func (s *site) estimateMemory(frames, tables, hops float64) int64 {
	const (
		base     = 8 << 20
		perArc   = 1536 // a port and one block of its channel
		perRoute = 16   // at each node, for each endpoint
		perPeer  = 48   // its state in a round, and its part of a tree
		perEntry = 48   // a member's tables, and the Query that replaces the last
		perFrame = 40   // in flight
		headroom = 1.5  // for the garbage collector
	)
	// Frames in flight are bounded by what is sent and by what the links hold.
	var onLinks float64
	for _, l := range s.graph.Links {
		onLinks += 2 * 2 * (l.Latency + l.Jitter + s.point.Switch.Latency).Seconds() * l.Bandwidth / float64(8*fabric.WireBytes(0))
	}
	if s.point.Traffic.Forward {
		frames += s.expectedPackets() * min(hops, 1)
	}
	members := float64(len(s.point.Members))
	bytes := perArc*float64(2*len(s.graph.Links)) + perRoute*float64(len(s.graph.Nodes))*members + perPeer*tables +
		perEntry*members*s.entries() + perFrame*min(frames, onLinks)
	if s.controlled() {
		bytes += perEntry * members * s.entries()
	}
	if framingOf(s.system).scheme != swishsim.Table {
		bytes += tables * s.entries() / 8
	}
	return int64(min(base+headroom*bytes, math.MaxInt64/4))
}
