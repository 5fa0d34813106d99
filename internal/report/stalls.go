package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/answer"
	"github.com/nodesim/nodesim/internal/report/study"
	"github.com/nodesim/nodesim/results"
)

func (p *page) stalls() *section {
	const mostRows = 40
	s := &section{ID: "stalls", Title: "Stalls", Intro: "Who was waiting for whom when a run ended, in the first stalled repetition."}
	t := table{Header: []cell{word("System"), word("Waiting")}, Stack: true}
	for _, c := range p.study.Cells() {
		at := slices.IndexFunc(c.Records, func(r results.Record) bool { return r.Status == results.Stalled })
		if at < 0 {
			continue
		}
		if len(t.Rows) == mostRows {
			s.Intro += fmt.Sprintf(" These are the first %d; runs.jsonl has all.", mostRows)
			break
		}
		t.Rows = append(t.Rows, row{Cells: []cell{{HTML: p.tag(c.System), Aside: p.study.Describe(c.Point)}, prose(waits(&c.Records[at]) + "." + ending(&c.Records[at]))}})
	}
	if t.fold(8); len(t.Rows) > 0 {
		s.Tables = []table{t}
	}
	return s
}

// ending says how far a stalled run got, and what to do if it only ran out of time.
func ending(r *results.Record) (text string) {
	if c := r.Continuous; c != nil && c.Cycles > 0 {
		text = " It completed " + answer.Count(c.Cycles, "cycle") + "."
	}
	switch r.Stall {
	case "limit":
		text += " It was still getting on when time ran out: raise limit, or check the links’ bandwidth."
	case "duration":
		text += " The run is shorter than one cycle: raise duration."
	}
	return text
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
		return "No member was in the middle of a cycle"
	}
	return strings.Join(parts, "; ")
}
