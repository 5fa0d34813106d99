package answer

import (
	"fmt"
	"slices"

	"github.com/nodesim/nodesim/results"
	"github.com/nodesim/nodesim/scenarios"
)

func (p *printer) bursts() {
	var rows []*row
	details := []column{{header: "burst", text: true}, {header: "first member"}, {header: "all members"}, {header: "missed"}, {header: "in time"}}
	for _, r := range p.rowsWith(func(r *row) bool { return r.point.Continuous }) {
		for _, burst := range r.point.Traffic.Bursts {
			rows = append(rows, r)
			prefix := "burst." + burst.Name
			for i, cell := range []string{clip(burst.Name), r.cell(prefix+".first_s", timeCell), r.cell(prefix+".all_s", timeCell),
				r.cell(prefix+".missed", flagCell), r.cell(prefix+".in_time", flagCell)} {
				details[i].cells = append(details[i].cells, cell)
			}
		}
	}
	if len(rows) == 0 {
		return
	}
	if !slices.ContainsFunc(details[0].cells, func(name string) bool { return name != details[0].cells[0] }) {
		details = details[1:]
	}
	p.section("Time until a burst is in the top k (in time: at all members, before the burst ends)")
	writeTable(p, append(keyColumns(rows, -1), details...))

	for axis, v := range p.points[0].Values {
		for burst := range rows[0].point.Traffic.Bursts {
			if v.Path == fmt.Sprintf("traffic.bursts.%d.length", burst) {
				p.shortestBurst(axis, burst)
			}
		}
	}
}

// shortestBurst answers a sweep of a burst's length, for each system and each
// choice of the other swept values.
func (p *printer) shortestBurst(axis, burst int) {
	var rows, best []*row
	index := map[string]int{}
	of := func(r *row) scenarios.Burst { return r.point.Traffic.Bursts[burst] }
	for _, r := range p.rowsWith(func(r *row) bool { return r.point.Continuous && burst < len(r.point.Traffic.Bursts) }) {
		key := fmt.Sprint(slices.Delete(slices.Clone(r.point.Values), axis, axis+1), r.System)
		at, ok := index[key]
		if !ok {
			at, index[key] = len(rows), len(rows)
			rows, best = append(rows, r), append(best, nil)
		}
		late := slices.ContainsFunc(r.records, func(x results.Record) bool {
			return x.Continuous == nil || burst >= len(x.Continuous.Bursts) || !x.Continuous.Bursts[burst].InTime
		})
		if !late && (best[at] == nil || of(r).Length < of(best[at]).Length) {
			best[at] = r
		}
	}
	shortest := cellsOf("shortest burst", best, func(r *row) string {
		if r == nil {
			return "none of these"
		}
		return r.labels[axis]
	})
	heading := "The shortest burst that all members report while it is still going on"
	if len(rows[0].point.Traffic.Bursts) > 1 {
		heading += " (" + clip(of(rows[0]).Name) + ")"
	}
	if rows[0].Runs > 1 {
		heading += ", in every repetition"
	}
	p.section(heading)
	writeTable(p, append(keyColumns(rows, axis), shortest))
}

func (p *printer) recounts() {
	rows := p.rowsWith(func(r *row) bool { return r.system.Recount && r.point.Continuous })
	if len(rows) == 0 {
		return
	}
	p.section("The recounted answer, beside the fresh one in Query")
	writeTable(p, append(keyColumns(rows, -1),
		measureColumn("recounts", rows, "recount_cycles", wholeCell),
		measureColumn("mean age", rows, "recount_age_mean_s", meanTimeCell),
		measureColumn("recall", rows, "recall", shareCell),
		measureColumn("fresh recall", rows, "fresh_recall", shareCell),
		spare(measureColumn("count error", rows, "count_error", shareCell)),
		spare(measureColumn("fresh error", rows, "fresh_count_error", shareCell))))
}
