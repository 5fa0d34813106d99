package sim

import (
	"slices"

	"github.com/nodesim/nodesim/internal/fabric"
	"github.com/nodesim/nodesim/swishsim"
	"github.com/nodesim/nodesim/topo"
)

// leastSpare is the share of a link or pipe that the exchange takes even if the
// data packets would need it.
const leastSpare = 0.1

// A meter works out what a round asks of every link and pipe, for automatic
// pacing. Resources are the arcs, followed by the nodes' pipes.
type meter struct {
	*site
	spare  []float64 // the share that data packets leave
	frames []demand
	owner  []*group // the last group to use the resource
	used   []int    // by the group being traced
	path   []topo.Arc
	reach  []reach // by node
}

// A demand counts frames while every sender sends one cell.
type demand struct{ firstPass, unicast, replies float64 }

// A reach is how far a frame has come.
type reach struct {
	seconds float64
	hops    int
}

func (s *site) newMeter() *meter {
	resources := 2*len(s.graph.Links) + len(s.graph.Nodes)
	m := &meter{
		site: s, spare: make([]float64, resources), frames: make([]demand, resources),
		owner: make([]*group, resources), reach: make([]reach, len(s.graph.Nodes)),
	}
	for i := range m.spare {
		m.spare[i] = 1
	}
	for _, node := range s.point.Members {
		m.spare[m.pipeOf(node)] = s.sparePipe()
	}
	if s.point.Traffic.Forward {
		m.reserveForwarding()
	}
	return m
}

// dataRate returns the packets a second that are known to enter at each member.
// A file's timestamps are not known in advance.
func (s *site) dataRate() float64 {
	if !s.point.Continuous || s.point.Traffic.Kind != "zipf" {
		return 0
	}
	return s.point.Traffic.Rate
}

func (s *site) sparePipe() float64 { return max(1-s.dataRate()/s.point.Switch.PacketRate, leastSpare) }

// reserveForwarding sets aside what data packets need if they spread evenly over
// all pairs of members.
func (m *meter) reserveForwarding() {
	members := m.point.Members
	rate := m.dataRate() / float64(len(members)-1)
	for i, src := range members {
		for j, dst := range members {
			m.path = m.routes.Path(m.path[:0], src, dst, uint16(i+j))
			for _, a := range m.path {
				_, to := m.graph.Ends(a)
				for _, r := range [...]int{int(a), m.pipeOf(to)} {
					m.spare[r] = max(m.spare[r]-rate*m.cost(r, m.point.Traffic.PacketSize), leastSpare)
				}
			}
		}
	}
}

func (m *meter) pipeOf(node int) int { return 2*len(m.graph.Links) + node }

// cost returns the seconds for which a frame occupies a resource.
func (m *meter) cost(resource, size int) float64 {
	if node := resource - m.pipeOf(0); node >= 0 {
		return 1 / m.pipe(node).Rate
	}
	return fabric.SendingTime(fabric.WireBytes(size), m.graph.Links[topo.Arc(resource).Link()].Bandwidth).Seconds()
}

// measure sets the load of groups that may all be in their round at once. Each
// is held to the busiest resource that it uses, counting every group's frames.
func (m *meter) measure(groups []*group, trees []fabric.Tree) {
	used := make([][]int, len(groups))
	for i, g := range groups {
		// A group that a failure has split keeps at least its earlier load. Without
		// routes there would be nothing to hold its resends back.
		if m.used = nil; m.joins(g.members) {
			g.load = swishsim.Load{}
		}
		m.trace(g, trees)
		used[i] = m.used
	}
	for i, g := range groups {
		for _, r := range used[i] {
			d := m.frames[r]
			entry := m.cost(r, frameBytes(g.perFrame)) / m.spare[r]
			replies := d.replies * m.cost(r, fabric.MinFrame) / m.spare[r]
			acks := replies * g.scheme.AckShare()
			g.load.Busy = max(g.load.Busy, d.firstPass*entry+acks)
			g.load.BusyUnicast = max(g.load.BusyUnicast, d.unicast*entry+acks)
			g.load.BusyReplies = max(g.load.BusyReplies, replies)
		}
	}
	for _, resources := range used {
		for _, r := range resources {
			m.frames[r], m.owner[r] = demand{}, nil
		}
	}
}

func (m *meter) joins(endpoints []int) bool {
	return !slices.ContainsFunc(endpoints, func(e int) bool {
		_, reached := m.routes.Distance(m.nodes[e], m.nodes[endpoints[0]])
		return !reached
	})
}

// trace follows one cell from every sender of a group, and the replies.
func (m *meter) trace(g *group, trees []fabric.Tree) {
	for rank, e := range g.members {
		if !g.sends(rank) {
			continue
		}
		src, each := m.nodes[e], demand{firstPass: 1, unicast: 1}
		if g.multicasts(rank) {
			each.firstPass = 0
			m.use(g, m.pipeOf(src), demand{firstPass: 1})
			m.follow(g, src, trees[int(g.trees[rank])-len(m.nodes)].Arcs, demand{firstPass: 1})
		}
		for peer := range g.peers(rank) {
			to := g.peerRank(rank, peer)
			dst, label := m.nodes[g.members[to]], g.label(rank, to)
			m.use(g, m.pipeOf(src), each)
			m.path = m.routes.Path(m.path[:0], src, dst, label)
			m.follow(g, src, m.path, each)
			m.path = m.routes.Path(m.path[:0], dst, src, label)
			m.follow(g, dst, m.path, demand{replies: 1})
		}
	}
}

// follow adds a frame along a path or tree.
func (m *meter) follow(g *group, src int, arcs []topo.Arc, d demand) {
	// Forwarded packets come at random, so allow for a few in each queue.
	const packetsAhead = 16
	m.reach[src] = reach{m.pipe(src).Latency.Seconds(), 0}
	for _, a := range arcs {
		from, to := m.graph.Ends(a)
		m.use(g, int(a), d)
		m.use(g, m.pipeOf(to), d)
		link := &m.graph.Links[a.Link()]
		hop := (link.Latency + link.Jitter + m.pipe(to).Latency).Seconds() + m.cost(int(a), frameBytes(g.perFrame))
		if m.point.Traffic.Forward {
			hop += packetsAhead * m.cost(int(a), m.point.Traffic.PacketSize)
		}
		m.reach[to] = reach{m.reach[from].seconds + hop, m.reach[from].hops + 1}
		g.load.Delay, g.load.Hops = max(g.load.Delay, m.reach[to].seconds), max(g.load.Hops, m.reach[to].hops)
	}
}

func (m *meter) use(g *group, resource int, d demand) {
	if m.owner[resource] != g {
		m.owner[resource], m.used = g, append(m.used, resource)
	}
	f := &m.frames[resource]
	f.firstPass += d.firstPass
	f.unicast += d.unicast
	f.replies += d.replies
}
