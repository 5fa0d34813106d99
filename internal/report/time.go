package report

import (
	"cmp"
	"slices"

	"github.com/nodesim/nodesim/internal/report/chart"
	"github.com/nodesim/nodesim/internal/report/figure"
	"github.com/nodesim/nodesim/results"
)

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
