package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/answer"
	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/internal/report/study"
	"github.com/nodesim/nodesim/internal/units"
)

// facts lists what all points have in common.
func facts(s *study.Study) (all []string) {
	for _, describe := range []func(*study.Point) string{
		func(p *study.Point) string { return answer.Count(len(p.Members), "member") },
		func(p *study.Point) string {
			if p.NoNetwork {
				return "no network"
			}
			return answer.Count(len(p.Graph.Nodes), "switch")
		},
		func(p *study.Point) string {
			t := p.Systems[0].Tables
			for _, system := range p.Systems {
				if system.Tables.Vectors != t.Vectors || system.Tables.Cells != t.Cells {
					return ""
				}
			}
			return fmt.Sprintf("tables of %d × %s", t.Vectors, answer.Count(t.Cells, "cell"))
		},
		func(p *study.Point) string { return fmt.Sprint("top ", p.TopK) },
		func(p *study.Point) string {
			if p.Traffic.Kind != "zipf" {
				return "traffic from files"
			}
			return "Zipf α = " + units.Number(p.Traffic.Alpha)
		},
		func(p *study.Point) string {
			if !p.Continuous {
				return "one cycle"
			}
			return "continuous for " + units.ShortSeconds(p.Duration.Seconds())
		},
		func(p *study.Point) string { return answer.Count(p.Repetitions, "repetition") },
	} {
		text := describe(s.Points[0])
		if text != "" && !slices.ContainsFunc(s.Points, func(p *study.Point) bool { return describe(p) != text }) {
			all = append(all, text)
		}
	}
	if len(s.Points) > 1 {
		all = append(all, answer.Count(len(s.Points), "point"))
	}
	return all
}

// missing says what a half-finished folder lacks.
type missing struct {
	Summary string
	Lines   []string
}

func (p *page) missing(stored, lacking int) *missing {
	if lacking == 0 {
		return nil
	}
	const few = 6
	m := &missing{Summary: fmt.Sprintf("Unfinished: %s of %s missing.", strings.Fields(answer.Count(lacking, "run"))[0], answer.Count(stored+lacking, "run"))}
	for _, point := range p.study.Points {
		var systems []string
		for _, c := range point.Cells {
			if name := input.Printable(p.systems[c.System].Name); c.Missing > 0 && point.Repetitions > 1 {
				systems = append(systems, fmt.Sprintf("%s (%d missing)", name, c.Missing))
			} else if c.Missing > 0 {
				systems = append(systems, name)
			}
		}
		if len(systems) > 0 {
			m.Lines = append(m.Lines, strings.TrimPrefix(p.study.Describe(point)+": ", ": ")+study.Some(systems, few))
		}
	}
	if len(m.Lines) > few+1 {
		m.Lines = append(m.Lines[:few], "and runs at "+answer.Count(len(m.Lines)-few, "more point"))
	}
	return m
}
