package answer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/results"
	"github.com/nodesim/nodesim/scenarios"
)

// stalls says who waits for whom, in the first few stalled runs.
func (p *printer) stalls() {
	const fewRuns = 3
	rows := p.rowsWith(func(r *row) bool { return r.Stalled > 0 })
	stalled := 0
	for i, r := range rows {
		if stalled += r.Stalled; i >= fewRuns {
			continue
		}
		record := r.records[slices.IndexFunc(r.records, func(x results.Record) bool { return x.Status == results.Stalled })]
		heading := clip(r.System) + " stalled"
		if len(p.points) > 1 {
			heading += " at " + r.where()
		}
		if r.Runs > 1 {
			heading += fmt.Sprintf(" in repetition %d", record.Repetition)
		}
		p.section(heading + ":")
		p.waits(record.Waiting)
		writeItems(p, " ", strings.Fields(stallAdvice(r.point, &record)), "")
	}
	if stalled > min(len(rows), fewRuns) {
		p.section(Count(stalled, "run") + " stalled in all. They are in no mean; their records say who waits for whom.")
	}
}

// stallAdvice says why a run stalled, and what to change.
func stallAdvice(point *scenarios.Point, record *results.Record) string {
	const blocked = "Nothing progressed any more"
	switch dropped := record.Dropped; {
	case record.Stall == "limit":
		return fmt.Sprintf("It was still getting on at the limit of %s: raise limit, or check the links' bandwidth and loss.", point.Limit)
	case record.Stall == "duration":
		return fmt.Sprintf("The run of %s is shorter than one cycle: raise duration.", point.Duration)
	case dropped.Failure > 0 || len(record.LeftOut) > 0:
		return blocked + " after a failure: mend it in events or, for a member, set sync.recovery."
	case dropped.Queue > dropped.Loss:
		return blocked + ", and queues overflowed: lower sync.rate, or raise sync.timeout or the links' queue."
	case dropped.Loss > 0:
		return blocked + ", and links lost frames: lower their loss."
	}
	return blocked + ": check the scenario's events and sync.timeout."
}

// waits puts members that wait for the same thing on one line.
func (p *printer) waits(waits []results.Wait) {
	const fewLines = 5
	var reasons []string
	members := map[string][]string{}
	for _, wait := range waits {
		reason := "in " + wait.Phase
		if len(wait.For) > 0 {
			reason += " for " + some(wait.For, 3, ", ")
		}
		if members[reason] == nil {
			reasons = append(reasons, reason)
		}
		members[reason] = append(members[reason], wait.Member)
	}
	left := len(waits)
	for i, reason := range reasons {
		if i == fewLines && left > 1 {
			fmt.Fprintf(p, "  and %d more wait\n", left)
			return
		}
		verb := "wait "
		if len(members[reason]) == 1 {
			verb = "waits "
		}
		writeItems(p, "  "+some(members[reason], 3, ", "), []string{verb + reason}, "")
		left -= len(members[reason])
	}
}
