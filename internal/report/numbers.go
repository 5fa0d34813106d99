package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/report/findings"
	"github.com/nodesim/nodesim/internal/report/study"
	"github.com/nodesim/nodesim/internal/units"
	"github.com/nodesim/nodesim/results"
)

// share writes a small share to three digits, and a large one to a tenth of a point.
func share(x float64) string {
	if x < 0.01 {
		return units.ShortFraction(x)
	}
	text := findings.Percent(x)
	if x != 1 && !strings.Contains(text, ".") {
		text = strings.Replace(text, "%", ".0%", 1) // so that a column lines up
	}
	return text
}

type column struct {
	header, key string
	write       func(float64) string
}

func (c column) cell(of *study.Cell) cell {
	e := of.Shown()[c.key]
	if e.N == 0 {
		return number("–")
	}
	out := number(c.write(e.Mean))
	if half := e.High - e.Mean; half > 0 {
		// Two digits, in the unit in which it is written.
		prefix := 1.0
		for c.key == "link_bytes" && half >= 1024*prefix {
			prefix *= 1024
		}
		unit := prefix * math.Pow(10, math.Floor(math.Log10(half/prefix))-1)
		write := c.write
		if strings.HasSuffix(out.Text, "%") {
			write = units.ShortFraction
		}
		out.Aside = "± " + write(math.Round(half/unit)*unit)
	}
	return out
}

func (p *page) numbers() *section {
	const mostRows = 400
	s := &section{ID: "numbers", Title: "Numbers"}
	cells := p.study.Cells()
	if len(cells) == 0 {
		return s
	}
	some := func(match func(*study.Cell) bool) bool { return slices.ContainsFunc(cells, match) }
	columns := slices.DeleteFunc([]column{
		{"Convergence", "convergence_s", units.ShortSeconds}, {"Cycles", "cycles", units.ShortCount},
		{"Mean age", study.Age, units.ShortSeconds},
		{"Messages", "messages", units.ShortCount}, {"Resent", "resent", units.ShortCount}, {"On links", "link_bytes", units.ShortBytes},
		{"Recall", "recall", share}, {"Held recall", "recall_held", share}, {"Count error", "count_error", share},
	}, func(c column) bool {
		return !some(func(cell *study.Cell) bool {
			e := cell.Shown()[c.key]
			return e.Mean != 0 || e.N > 0 && strings.HasPrefix(c.key, "recall")
		})
	})
	withRuns := some(func(c *study.Cell) bool { return c.Stalled > 0 || c.Missing > 0 })
	s.Intro = "Count error is the mean relative error over the true top k that the table holds."
	if some(func(c *study.Cell) bool { return c.Runs > 1 }) {
		s.Intro = "Means, ± half the 95% interval where repetitions differ. " + s.Intro
	}
	if p.study.Has("recount_cycles") {
		s.Intro += " " + recounted
	}
	if some(func(c *study.Cell) bool { return c.Stalled == c.Runs && len(c.Shown()) > 0 }) {
		s.Intro += " A lone stalled run shows its own values: recall over the cycles that it completed, the rest over the whole run."
	}
	if len(cells) > mostRows {
		cells, s.Intro = cells[:mostRows], fmt.Sprintf("%s These are the first %d rows; summary.csv has all %d.", s.Intro, mostRows, len(cells))
	}

	t := table{Stack: true}
	if len(p.study.Points) > 1 {
		t.Header = append(t.Header, word("Point"))
	}
	t.Header = append(t.Header, word("System"))
	if withRuns {
		t.Header = append(t.Header, number("Runs"))
	}
	for _, c := range columns {
		t.Header = append(t.Header, number(c.header))
	}
	for i, c := range cells {
		r := row{First: i == 0 || cells[i-1].Point != c.Point}
		if len(p.study.Points) > 1 {
			r.Cells = append(r.Cells, cell{})
			if r.First {
				r.Cells[0] = cell{HTML: index(c.Point.Number), Text: p.study.Describe(c.Point), Class: "point"}
			}
		}
		r.Cells = append(r.Cells, cell{HTML: p.tag(c.System)})
		if withRuns {
			r.Cells = append(r.Cells, runsCell(c))
		}
		for _, column := range columns {
			r.Cells = append(r.Cells, column.cell(c))
		}
		for j := range r.Cells {
			if r.Cells[j].Class == "number" {
				r.Cells[j].Label = t.Header[j].Text
			}
		}
		t.Rows = append(t.Rows, r)
	}
	t.fold(20)
	s.Tables = []table{t}
	return s
}

func runsCell(c *study.Cell) cell {
	out := number(fmt.Sprint(c.Runs))
	if c.Missing > 0 {
		out.Text += fmt.Sprint(" of ", c.Runs+c.Missing)
	}
	if c.Stalled == 1 && c.Runs+c.Missing == 1 {
		out.Text = results.Stalled
	} else if c.Stalled > 0 {
		out.Aside = fmt.Sprintf("%d stalled", c.Stalled)
	}
	return out
}
