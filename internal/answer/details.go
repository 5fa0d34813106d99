package answer

import (
	"slices"
	"strconv"

	"github.com/nodesim/nodesim/results"
)

// leftOut names the members that a converged run ended without.
func (p *printer) leftOut() {
	for _, r := range p.rows {
		if names := r.records[0].LeftOut; len(names) > 0 && r.Stalled == 0 {
			writeSentence(p, "%s ended without %s.", clip(r.System), some(names, 4, ", "))
		}
	}
}

func (p *printer) clusters() {
	if !slices.ContainsFunc(p.rows, func(r *row) bool { return len(r.system.Clusters) > 1 && !r.point.NoNetwork }) {
		return
	}
	rows := p.rowsWith(func(r *row) bool { return r.system.Kind == "node" && !r.point.NoNetwork })
	p.section("What clustering does to the load")
	columns := keyColumns(rows, -1)
	count := cellsOf("clusters", rows, func(r *row) string { return strconv.Itoa(max(1, len(r.system.Clusters))) })
	// A sweep of the number of clusters may have said it already.
	if !slices.ContainsFunc(columns, func(c column) bool { return c.header == count.header && slices.Equal(c.cells, count.cells) }) {
		columns = append(columns, count)
	}
	writeTable(p, append(columns,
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
