package answer

import (
	"fmt"
	"slices"

	"github.com/nodesim/nodesim/results"
)

// comparison is the main table.
func (p *printer) comparison() {
	rows := p.rows
	networked := func(header, measure string, format func(results.Estimate) string) column {
		return cellsOf(header, rows, func(r *row) string {
			if r.point.NoNetwork {
				return none
			}
			return r.cell(measure, format)
		})
	}
	columns := append(keyColumns(rows, -1),
		cellsOf("stalled", rows, (*row).stalledCell),
		measureColumn("cycles", rows, "cycles", wholeCell),
		cellsOf("convergence", rows, (*row).convergenceCell))
	if len(rows) > len(p.points) {
		columns = append(columns, cellsOf("vs NODE", rows, (*row).ratioCell))
	}
	continuous := slices.ContainsFunc(rows, func(r *row) bool { return r.point.Continuous })
	messages := networked("messages", "messages", countCell)
	messages.spare = continuous
	columns = append(columns,
		measureColumn("mean age", rows, "age_mean_s", meanTimeCell),
		spare(measureColumn("p99 age", rows, "age_p99_s", meanTimeCell)),
		messages,
		spare(networked("bytes", "link_bytes", bytesCell)),
		measureColumn("recall", rows, "recall", shareCell),
		measureColumn("recall held", rows, "recall_held", shareCell))
	if slices.ContainsFunc(rows, func(r *row) bool { return r.point.NoNetwork }) {
		columns = append(columns, spare(measureColumn("count error", rows, "count_error", shareCell)))
	}
	// In a long table, a column of "yes" is better said once.
	agree := networked("agree", "identical", flagCell)
	saidOnce := (len(p.points) > 1 || p.points[0].Repetitions > 1 || continuous) && slices.Contains(agree.cells, "yes") &&
		!slices.ContainsFunc(agree.cells, func(cell string) bool { return cell != "yes" && cell != none })
	if !saidOnce {
		columns = append(columns, agree)
	}
	p.section("")
	writeTable(p, columns)

	if !slices.ContainsFunc(rows, func(r *row) bool { return r.Measures["recall"].N > 0 }) {
		return
	}
	p.section("Recall is the share of the true top k among a table's k largest entries; held, anywhere in it.")
	if continuous {
		writeSentence(p, "Age is the time since the snapshot that the answer rests on.")
	}
	if saidOnce {
		writeSentence(p, "All members agree in every run that converged.")
	}
}

func (r *row) stalledCell() string {
	if r.Runs == 1 || r.Stalled == 0 {
		return none
	}
	return fmt.Sprintf("%d of %d", r.Stalled, r.Runs)
}

func (r *row) convergenceCell() string {
	if r.Stalled == r.Runs {
		return "stalled"
	}
	return r.cell("convergence_s", timeCell)
}

// ratio is the row's mean convergence time over NODE's, or 0.
func (r *row) ratio() float64 {
	if r.node == nil || r.node.Measures["convergence_s"].Mean == 0 {
		return 0
	}
	return r.Measures["convergence_s"].Mean / r.node.Measures["convergence_s"].Mean
}

func (r *row) ratioCell() string {
	if r.ratio() == 0 {
		return none
	}
	return times(r.ratio()) + "×"
}
