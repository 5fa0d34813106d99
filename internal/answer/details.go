package answer

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/nodesim/nodesim/results"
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
			heading += " at " + where(r.point)
		}
		if r.Runs > 1 {
			heading += fmt.Sprintf(" in repetition %d", record.Repetition)
		}
		p.section(heading + ":")
		p.waits(record.Waiting)
		switch record.Stall {
		case "limit":
			fmt.Fprintf(p, "  It was still getting on at the limit of %s: raise limit, or check the links' bandwidth.\n", r.point.Limit)
		case "duration":
			fmt.Fprintf(p, "  The run of %s is shorter than one cycle: raise duration.\n", r.point.Duration)
		}
	}
	if stalled > min(len(rows), fewRuns) {
		p.section(Count(stalled, "run") + " stalled in all. They are in no mean; their records say who waits for whom.")
	}
}

// leftOut names the members that a converged run ended without.
func (p *printer) leftOut() {
	for _, r := range p.rows {
		if names := r.records[0].LeftOut; len(names) > 0 && r.Stalled == 0 {
			writeSentence(p, "%s ended without %s.", clip(r.System), some(names, 4, ", "))
		}
	}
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

func (p *printer) clusters() {
	if !slices.ContainsFunc(p.rows, func(r *row) bool { return len(r.system.Clusters) > 1 && !r.point.NoNetwork }) {
		return
	}
	rows := p.rowsWith(func(r *row) bool { return r.system.Kind == "node" && !r.point.NoNetwork })
	p.section("What clustering does to the load")
	writeTable(p, append(keyColumns(rows, -1),
		measureColumn("clusters", rows, "clusters", countCell),
		measureColumn("entries", rows, "entries", countCell),
		measureColumn("between clusters", rows, "cross_cluster_bytes", bytesCell),
		measureColumn("busiest link", rows, "busiest_link_bytes", bytesCell),
		spare(measureColumn("exchange state", rows, "memory_sync_bytes", bytesCell))))
}

func (p *printer) phases() {
	headed := false
	for _, r := range p.rows {
		var items []string
		if at := slices.IndexFunc(r.records, func(x results.Record) bool { return x.Status != results.Stalled }); at >= 0 {
			for _, phase := range r.records[at].Phases {
				items = append(items, phase.Name+" "+r.cell("phase."+phase.Name+"_s", meanTimeCell))
			}
		}
		if len(items) == 0 {
			continue
		}
		if !headed {
			p.section("Where the time goes")
			headed = true
		}
		writeItems(p, "  "+clip(r.System)+":", items, ",")
	}
}

// flows lists the heaviest flows of a lone run: NODE's, unless it has none.
func (p *printer) flows() {
	const few = 10
	for _, r := range append([]*row{p.rows[0].node}, p.rows...) {
		if r == nil || len(r.records[0].Top) == 0 {
			continue
		}
		columns := []column{{header: "rank"}, {header: "flow", text: true}, {header: "count"}, {header: "true count"}}
		top := r.records[0].Top
		for i, flow := range top[:min(len(top), few)] {
			for j, cell := range []string{strconv.Itoa(i + 1), flow.Flow, grouped(flow.Count), grouped(flow.TrueCount)} {
				columns[j].cells = append(columns[j].cells, cell)
			}
		}
		p.section("Heaviest flows, as " + clip(r.System) + " reports them")
		writeTable(p, columns)
		return
	}
}
