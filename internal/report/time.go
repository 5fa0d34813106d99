package report

import (
	"cmp"
	"slices"
	"strings"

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
		if slices.ContainsFunc(slices.Concat(phases...), func(p results.Phase) bool { return p.Seconds == 0 && strings.HasPrefix(p.Name, "representative") }) {
			caption += " One of 0 s was over before the slowest member had ended an earlier one."
		}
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
		d := p.drawing("timeline-"+r.System, func() *figure.Figure { return chart.Timeline(p.systems[c.System], remark, withWaits(r, byCluster(r))) })
		s.Plates = append(s.Plates, plate{Column: d, Caption: "Every member’s rounds. A round includes the wait for slower peers."})
	}
	return s
}

// byCluster returns a run's timeline with each cluster's members together.
func byCluster(r *results.Record) []results.Timeline {
	cluster := clusterOf(r)
	return slices.SortedStableFunc(slices.Values(r.Detail.Timeline), func(a, b results.Timeline) int {
		return cmp.Compare(cluster[a.Member], cluster[b.Member])
	})
}

// withWaits marks the part of a round before anyone sends in it. Otherwise a slow
// merge at the controller would look like a slow distribution at every member.
func withWaits(r *results.Record, lines []results.Timeline) []results.Timeline {
	cluster := clusterOf(r)
	type round struct {
		phase   string
		cluster int
	}
	// A round begins when its first sender does: a member that reports to the
	// controller, or whoever hands out the result.
	begins := map[round]float64{}
	for _, line := range lines {
		controller := r.Controller != "" && len(line.Spans) > 0 && line.Spans[0].Phase == "collect"
		representative := len(r.Clusters) > 0 && r.Clusters[cluster[line.Member]].Representative == line.Member
		for _, span := range line.Spans {
			if span.Phase == "collect" && !controller || span.Phase == "distribute" && controller || span.Phase == "distribution" && representative {
				key := round{span.Phase, cluster[line.Member]}
				if first, ok := begins[key]; !ok || span.Start < first {
					begins[key] = span.Start
				}
			}
		}
	}
	marked := make([]results.Timeline, len(lines))
	for i, line := range lines {
		marked[i].Member = line.Member
		for _, span := range line.Spans {
			if begin := min(begins[round{span.Phase, cluster[line.Member]}], span.End); begin > span.Start {
				marked[i].Spans = append(marked[i].Spans, results.Span{Phase: chart.Waiting, Start: span.Start, End: begin})
				span.Start = begin
			}
			marked[i].Spans = append(marked[i].Spans, span)
		}
	}
	return marked
}

// clusterOf returns the index of each member's cluster.
func clusterOf(r *results.Record) map[string]int {
	cluster := map[string]int{}
	for i, c := range r.Clusters {
		for _, name := range c.Members {
			cluster[name] = i
		}
	}
	return cluster
}
