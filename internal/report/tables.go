package report

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/answer"
	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/internal/report/findings"
	"github.com/nodesim/nodesim/internal/report/study"
	"github.com/nodesim/nodesim/internal/units"
	"github.com/nodesim/nodesim/results"
)

type table struct {
	Title  template.HTML
	Half   bool // it may stand beside another
	Stack  bool // on a narrow screen, each row becomes a paragraph
	Header []cell
	Rows   []row
	// More holds the rows that stay folded away under the label Fold.
	More []row
	Fold string
}

type row struct {
	Cells []cell
	First bool // of a group
}

// A cell holds Text, or else HTML. Aside is set smaller, after it.
type cell struct {
	Text, Aside string
	HTML        template.HTML
	Class       string
}

func word(text string) cell   { return cell{Text: input.Printable(text)} }
func prose(text string) cell  { return cell{Text: input.Printable(text), Class: "prose"} }
func number(text string) cell { return cell{Text: text, Class: "number"} }

// fold keeps about that many rows in sight, and never parts a group.
func (t *table) fold(visible int) {
	if len(t.Rows) <= visible+visible/2 {
		return
	}
	for visible < len(t.Rows) && !t.Rows[visible].First && t.Rows[0].First {
		visible++
	}
	t.Rows, t.More = t.Rows[:visible], t.Rows[visible:]
	t.Fold = answer.Count(len(t.More), "more row")
}

// share writes a small share to three digits, and a large one to a tenth of a point.
func share(x float64) string {
	if x < 0.01 {
		return units.ShortFraction(x)
	}
	return findings.Percent(x)
}

type column struct {
	header, key string
	write       func(float64) string
}

func (c column) cell(of *study.Cell) cell {
	e := of.Measures[c.key]
	if e.N == 0 {
		return number("–")
	}
	out := number(c.write(e.Mean))
	if half := e.High - e.Mean; half > 0 {
		unit := math.Pow(10, math.Floor(math.Log10(half))-1)
		out.Aside = "± " + c.write(math.Round(half/unit)*unit)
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
		{"Messages", "messages", units.ShortCount}, {"Resent", "resent", units.ShortCount}, {"On links", "link_bytes", units.ShortBytes},
		{"Recall", "recall", share}, {"Held recall", "recall_held", share}, {"Count error", "count_error", share},
	}, func(c column) bool {
		return !some(func(cell *study.Cell) bool {
			e := cell.Measures[c.key]
			return e.Mean != 0 || e.N > 0 && strings.HasPrefix(c.key, "recall")
		})
	})
	withRuns := some(func(c *study.Cell) bool { return c.Stalled > 0 || c.Missing > 0 })
	s.Intro = "Count error is the mean relative error over the true top k that the table holds."
	if some(func(c *study.Cell) bool { return c.Runs > 1 }) {
		s.Intro = "Means, ± half the 95% interval where repetitions differ. " + s.Intro
	}
	if len(cells) > mostRows {
		cells, s.Intro = cells[:mostRows], fmt.Sprintf("%s These are the first %d rows; summary.csv has all %d.", s.Intro, mostRows, len(cells))
	}

	var t table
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
		t.Rows = append(t.Rows, r)
	}
	t.fold(18)
	s.Tables = []table{t}
	return s
}

func runsCell(c *study.Cell) cell {
	out := number(fmt.Sprint(c.Runs))
	if c.Missing > 0 {
		out.Text += fmt.Sprint(" of ", c.Runs+c.Missing)
	}
	if c.Stalled > 0 {
		out.Aside = fmt.Sprintf("%d stalled", c.Stalled)
	}
	return out
}

func (p *page) stalls() *section {
	const mostRows = 40
	s := &section{ID: "stalls", Title: "Stalls", Intro: "Who was waiting for whom when a run ended, in the first stalled repetition."}
	t := table{Header: []cell{word("System"), word("Waiting")}}
	for _, c := range p.study.Cells() {
		at := slices.IndexFunc(c.Records, func(r results.Record) bool { return r.Status == results.Stalled })
		if at < 0 {
			continue
		}
		if len(t.Rows) == mostRows {
			s.Intro += fmt.Sprintf(" These are the first %d; runs.jsonl has all.", mostRows)
			break
		}
		t.Rows = append(t.Rows, row{Cells: []cell{{HTML: p.tag(c.System), Aside: p.study.Describe(c.Point)}, prose(waits(&c.Records[at]))}})
	}
	if t.fold(8); len(t.Rows) > 0 {
		s.Tables = []table{t}
	}
	return s
}

// waits groups the members that wait in the same phase for the same others.
func waits(r *results.Record) string {
	const few = 3
	var reasons, parts []string
	members := map[string][]string{}
	for _, w := range r.Waiting {
		reason := "in " + w.Phase
		if len(w.For) > 0 {
			reason += ", for " + study.Some(w.For, few)
		}
		if members[reason] == nil {
			reasons = append(reasons, reason)
		}
		members[reason] = append(members[reason], w.Member)
	}
	for _, reason := range reasons[:min(len(reasons), few)] {
		parts = append(parts, study.Some(members[reason], few)+" "+reason)
	}
	if len(reasons) > few {
		parts = append(parts, "and more")
	}
	if len(r.LeftOut) > 0 {
		parts = append(parts, "dead or left out: "+study.Some(r.LeftOut, few))
	}
	if len(parts) == 0 {
		return "no member was in the middle of a cycle"
	}
	return strings.Join(parts, "; ")
}
