package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/answer"
	"github.com/nodesim/nodesim/internal/report/chart"
	"github.com/nodesim/nodesim/internal/report/figure"
	"github.com/nodesim/nodesim/internal/report/study"
	"github.com/nodesim/nodesim/internal/units"
	"github.com/nodesim/nodesim/results"
)

// mostShown is the number of systems whose single runs are shown.
const mostShown = 8

// shown returns the featured point's cells, and a sentence that says which runs they show.
func (p *page) shown() (cells []*study.Cell, which string) {
	cells = p.featured.Stored()
	var parts []string
	if len(p.study.Points) > 1 {
		parts = append(parts, fmt.Sprintf("at %s (point %d)", p.study.Describe(p.featured), p.featured.Number))
	}
	if len(cells) > mostShown {
		cells, parts = cells[:mostShown], append(parts, fmt.Sprintf("for the first %d systems", mostShown))
	}
	if p.featured.Repetitions > 1 {
		parts = append(parts, "in the first stored repetition")
	}
	if len(parts) == 0 {
		return cells, ""
	}
	return cells, " Shown " + strings.Join(parts, ", ") + "."
}

func (p *page) history() *section {
	cells, which := p.shown()
	s := &section{ID: "history", Title: "Over time", Intro: "Each completed cycle, against the true counts of its own window." + which}
	var courses []chart.Course
	for _, c := range cells {
		r := &c.Records[0]
		if r.Continuous == nil {
			continue
		}
		course := chart.Course{System: p.systems[c.System], Series: r.Continuous.Series, Bursts: r.Continuous.Bursts, Remark: answer.Count(r.Continuous.Cycles, "cycle")}
		if r.Status == results.Stalled {
			course.Remark += ", stalled"
		}
		for _, e := range r.Continuous.Events {
			if e.Kind == "membership-repair" {
				course.Repairs = append(course.Repairs, e.Time)
			}
		}
		courses = append(courses, course)
	}
	if len(courses) == 0 {
		return s
	}
	duration := p.featured.Duration.Seconds()
	var moments []chart.Moment
	for _, e := range p.featured.Events {
		if at := e.At.Seconds(); at <= duration {
			what := map[string]string{
				"link-down": "link @ goes down", "link-up": "link @ comes up", "link-loss": "link @ loses " + units.ShortFraction(e.Loss) + " from now on",
				"switch-fail": "@ fails", "switch-rejoin": "@ rejoins", "controller-fail": "the controller fails",
			}[e.Kind]
			moments = append(moments, chart.Moment{Time: at, What: units.ShortSeconds(at) + ": " + strings.Replace(what, "@", e.Target, 1)})
		}
	}
	s.Plates = []plate{p.plate("recall-over-time", true,
		"The line breaks where no cycle completes for over three times the usual pause; queries then keep the last table.",
		func(width float64) *figure.Figure { return chart.History(width, duration, courses, moments) })}
	return s
}

func (p *page) time() *section {
	cells, which := p.shown()
	s := &section{ID: "time", Title: "Where the time goes", Intro: which}
	if len(cells) > 1 {
		s.Intro = "Each system has its own time scale." + which
	}
	var systems []chart.System
	var phases [][]results.Phase
	for _, c := range cells {
		if r := &c.Records[0]; len(r.Phases) > 0 {
			systems, phases = append(systems, p.systems[c.System]), append(phases, r.Phases)
		}
	}
	if len(systems) > 0 {
		caption := "A phase lasts from when the last member ends the one before until the last member ends this one."
		if p.featured.Continuous {
			caption += " Means over the run’s cycles."
		}
		s.Plates = append(s.Plates, plate{Column: p.drawing("phases", func() *figure.Figure { return chart.Phases(systems, phases) }), Caption: caption})
	}
	for _, c := range cells {
		r := &c.Records[0]
		if r.Detail == nil || !slices.ContainsFunc(r.Detail.Timeline, func(t results.Timeline) bool { return len(t.Spans) > 0 }) {
			continue
		}
		remark := ""
		switch {
		case r.Continuous != nil && r.Continuous.Cycles > 0:
			remark = "last complete cycle"
		case r.Status == results.Stalled:
			remark = results.Stalled
		}
		d := p.drawing("timeline-"+r.System, func() *figure.Figure { return chart.Timeline(p.systems[c.System], remark, byCluster(r)) })
		s.Plates = append(s.Plates, plate{Column: d, Caption: "Every member’s rounds, waiting included."})
	}
	return s
}

// byCluster returns a run's timeline with each cluster's members together.
func byCluster(r *results.Record) []results.Timeline {
	cluster := map[string]int{}
	for i, c := range r.Clusters {
		for _, name := range c.Members {
			cluster[name] = i
		}
	}
	return slices.SortedStableFunc(slices.Values(r.Detail.Timeline), func(a, b results.Timeline) int {
		return cmp.Compare(cluster[a.Member], cluster[b.Member])
	})
}
