// Package answer prints the records of a sweep as tables and sentences for a terminal.
package answer

import (
	"bufio"
	"fmt"
	"io"
	"slices"

	"github.com/nodesim/nodesim/results"
	"github.com/nodesim/nodesim/scenarios"
)

// A row is the repetitions of one system at one point.
type row struct {
	results.Summary
	point   *scenarios.Point
	system  *scenarios.System
	records []results.Record
	labels  []string // of the point's swept values
	// node is the row that this one is compared with: the point's first flat
	// NODE, or else its first NODE. It may be nil.
	node *row
}

type printer struct {
	io.Writer
	points []scenarios.Point
	rows   []*row
}

// Print writes the answer of a finished sweep, whose records are in order.
func Print(w io.Writer, points []scenarios.Point, records []results.Record) error {
	out := bufio.NewWriter(w)
	p := &printer{Writer: out, points: points, rows: newRows(points, records)}
	p.title()
	p.comparison()
	p.verdicts()
	if len(points) == 1 {
		p.leftOut()
	}
	p.stalls()
	p.bursts()
	p.recounts()
	p.clusters()
	if len(points) == 1 {
		p.phases()
	}
	if len(records) == len(p.rows) && len(points) == 1 {
		p.flows()
	}
	return out.Flush()
}

func newRows(points []scenarios.Point, records []results.Record) []*row {
	var rows []*row
	labels := pointLabels(points)
	for i := range points {
		p := &points[i]
		var here []*row
		var node *row
		for s := range p.Systems {
			r := &row{point: p, system: &p.Systems[s], labels: labels[i]}
			for repetition := range p.Repetitions {
				r.records = append(r.records, records[repetition*len(p.Systems)+s])
			}
			r.summarize()
			if r.system.Kind == "node" && (node == nil || len(node.system.Clusters) > 1 && len(r.system.Clusters) <= 1) {
				node = r
			}
			here = append(here, r)
		}
		for _, r := range here {
			r.node = node
		}
		rows, records = append(rows, here...), records[p.Repetitions*len(p.Systems):]
	}
	return rows
}

func (r *row) summarize() {
	r.Summary = results.Summarize(r.records)[0]
	if r.Runs > 1 || r.Stalled == 0 {
		return
	}
	// A lone run is averaged with nothing, so what it did before it stalled can be shown.
	record := r.records[0]
	record.Status, record.Convergence, record.Phases = results.Converged, nil, nil
	r.Measures = results.Summarize([]results.Record{record})[0].Measures
	if record.Continuous == nil || record.Continuous.Cycles == 0 {
		for _, name := range []string{"recall", "recall_held", "count_error"} {
			delete(r.Measures, name)
		}
	}
}

func (p *printer) title() {
	var parts []string
	// Only what all points have in common is said.
	add := func(describe func(*row) string) {
		text := describe(p.rows[0])
		if text != "" && !slices.ContainsFunc(p.rows, func(r *row) bool { return describe(r) != text }) {
			parts = append(parts, text)
		}
	}
	add(func(r *row) string { return Count(len(r.point.Members), "member") })
	add(func(r *row) string {
		if r.point.NoNetwork {
			return "no network"
		}
		return Count(len(r.point.Graph.Nodes), "switch")
	})
	add(func(r *row) string {
		return fmt.Sprintf("tables of %d × %s cells", r.system.Tables.Vectors, grouped(r.system.Tables.Cells))
	})
	add(func(r *row) string { return "top " + grouped(r.point.TopK) })
	add(func(r *row) string {
		if !r.point.Continuous {
			return ""
		}
		return "continuous for " + meanTimeCell(results.Estimate{Mean: r.point.Duration.Seconds()})
	})
	writeItems(p, p.points[0].Name+":", parts, ",")
	if n := p.points[0].Repetitions; n > 1 {
		writeSentence(p, "Means of %d repetitions, ± the 95%% interval.", n)
	}
}

// section starts a part of the answer.
func (p *printer) section(heading string) {
	fmt.Fprintln(p)
	if heading != "" {
		writeSentence(p, "%s", heading)
	}
}

func (p *printer) rowsWith(keep func(*row) bool) []*row {
	return slices.DeleteFunc(slices.Clone(p.rows), func(r *row) bool { return !keep(r) })
}

func cellsOf(header string, rows []*row, cell func(*row) string) column {
	c := column{header: header}
	for _, r := range rows {
		c.cells = append(c.cells, cell(r))
	}
	return c
}

func (r *row) cell(measure string, format func(results.Estimate) string) string {
	if e, ok := r.Measures[measure]; ok {
		return format(e)
	}
	return none
}

func measureColumn(header string, rows []*row, measure string, format func(results.Estimate) string) column {
	return cellsOf(header, rows, func(r *row) string { return r.cell(measure, format) })
}

func spare(c column) column {
	c.spare = true
	return c
}
