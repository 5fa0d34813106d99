package report

import (
	"fmt"
	"html/template"
	"slices"
	"strings"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/results"
)

// flows lists each table's heaviest flows. Systems that agree share a list.
func (p *page) flows() *section {
	const mostFlows = 128
	cells, which := p.shown()
	s := &section{ID: "flows", Title: "Top flows", Intro: "Each system’s largest entries, beside the exact counts."}
	if p.featured.Continuous {
		s.Intro = "The largest entries of each system’s last table, beside the exact counts of its window."
	}
	if p.featured.TopK > mostFlows {
		s.Intro += fmt.Sprintf(" At most %d are listed; runs.jsonl has all.", mostFlows)
	}
	s.Intro += which
	var lists [][]results.Flow
	english := message.NewPrinter(language.English)
	for _, c := range cells {
		top := c.Records[0].Top
		if top = top[:min(len(top), mostFlows)]; len(top) == 0 {
			continue
		}
		if at := slices.IndexFunc(lists, func(list []results.Flow) bool { return slices.Equal(list, top) }); at >= 0 {
			s.Tables[at].Title += " " + p.tag(c.System)
			continue
		}
		t := table{Title: p.tag(c.System), Half: true, Header: []cell{word("Flow"), number("Count"), number("True count"), number("Error")}}
		for i, flow := range top {
			if len(flow.Flow) > 24 {
				t.Half = false
			}
			t.Rows = append(t.Rows, row{Cells: []cell{
				{HTML: index(i + 1), Text: strings.Replace(input.Printable(flow.Flow), " -> ", " → ", 1), Class: "flow"},
				number(english.Sprint(flow.Count)), number(english.Sprint(flow.TrueCount)), number(countError(flow)),
			}})
		}
		t.fold(8)
		lists, s.Tables = append(lists, top), append(s.Tables, t)
	}
	return s
}

func index(n int) template.HTML {
	return template.HTML(fmt.Sprintf(`<span class="index">%d</span>`, n))
}

func countError(f results.Flow) string {
	off := 100 * (float64(f.Count)/float64(f.TrueCount) - 1)
	switch {
	case f.Count == f.TrueCount:
		return "0"
	case f.TrueCount == 0:
		return "–"
	case off < 0:
		return fmt.Sprintf("−%.2f%%", -off)
	}
	return fmt.Sprintf("+%.2f%%", off)
}
