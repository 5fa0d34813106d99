package sim

import "github.com/nodesim/nodesim/des"

// stallTimeouts is how many timeouts without any progress make a stall.
const stallTimeouts = 1000

// A watch looks for a stall between slices.
type watch struct {
	slice          des.Duration // how far the engine runs between looks
	longestTimeout des.Duration // of the automatic ones
	stalled        bool

	progress int64
	since    des.Time // when progress was last seen
	timeouts []int64  // of each agent, then
	sent     int64    // entry frames, for the progress bar
}

// setPatience fits the watch to the plan's routes.
func (r *run) setPatience() {
	const timeoutsPerSlice = 16
	r.slice, r.longestTimeout, r.progress = des.Second, 0, -1
	for _, groups := range r.plan.groups {
		for _, g := range groups {
			timeout := r.autoPace(g, 0).Timeout
			r.slice = min(r.slice, max(timeoutsPerSlice*timeout, des.Microsecond))
			r.longestTimeout = max(r.longestTimeout, timeout)
		}
	}
	if len(r.plan.roster) == 1 && !r.controlled() {
		r.slice = 100 * des.Microsecond
	}
	r.timeouts = make([]int64, len(r.agents))
}

// hasStalled reports whether the run should end: a cycle has passed the limit, or
// nothing has progressed for stallTimeouts and nothing is scheduled.
func (r *run) hasStalled() bool {
	if r.now >= r.deadline() {
		return true
	}
	var progress, most int64
	busy := false
	r.sent = 0
	for e, a := range r.agents {
		stats := a.stats()
		progress += stats.Progress
		r.sent += stats.Entries
		most = max(most, stats.Timeouts-r.timeouts[e])
		busy = busy || a.busy()
	}
	if progress != r.progress || busy || len(r.actions) > 0 {
		r.progress, r.since = progress, r.now
		for e, a := range r.agents {
			r.timeouts[e] = a.stats().Timeouts
		}
		return false
	}
	// A scenario's timeout may be so short that the first frames are still on their way.
	return most >= stallTimeouts && r.now.Sub(r.since) >= 2*r.longestTimeout
}

// deadline returns when the oldest unfinished cycle of a continuous run passes the limit.
func (r *run) deadline() des.Time {
	if !r.point.Continuous || len(r.cycles) == 0 {
		return des.Never
	}
	return max(min(r.cycles[0].start.Add(r.point.Limit+des.Picosecond), des.Never), r.now)
}
