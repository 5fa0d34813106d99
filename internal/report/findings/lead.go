package findings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/report/study"
	"github.com/nodesim/nodesim/internal/units"
	"github.com/nodesim/nodesim/results"
)

const convergence = "convergence_s"

// tooClose reports whether two times agree to three digits, or their intervals overlap.
func tooClose(a, b results.Estimate) bool {
	return a.Mean == b.Mean || times(max(a.Mean/b.Mean, b.Mean/a.Mean)) == "1" || a.Low <= b.High && b.Low <= a.High
}

func stallShare(c *study.Cell) float64 { return float64(c.Stalled) / float64(c.Runs) }

// leaders returns the system that converges soonest at a point, and those too close
// to it to call, in the study's order. A mean leaves out stalled runs, so one that
// stalls more often than another cannot lead.
func leaders(p *study.Point) (systems []int) {
	cells := slices.DeleteFunc(p.Stored(), func(c *study.Cell) bool { return c.Measures[convergence].N == 0 })
	if len(cells) == 0 {
		return nil
	}
	best := slices.MinFunc(cells, func(a, b *study.Cell) int {
		return cmp.Or(cmp.Compare(stallShare(a), stallShare(b)), cmp.Compare(a.Measures[convergence].Mean, b.Measures[convergence].Mean))
	})
	for _, c := range cells {
		if stallShare(c) == stallShare(best) && tooClose(c.Measures[convergence], best.Measures[convergence]) {
			systems = append(systems, c.System)
		}
	}
	return systems
}

// A reign is the points at which the same systems lead.
type reign struct {
	systems []int
	points  []*study.Point
}

func (f *finder) lead() string {
	var reigns []*reign
	networked, caveat := false, ""
	for _, p := range f.Points {
		if networked = networked || !p.NoNetwork; p.NoNetwork || !p.Complete() {
			continue
		}
		systems := leaders(p)
		at := slices.IndexFunc(reigns, func(r *reign) bool { return slices.Equal(r.systems, systems) })
		if at < 0 {
			at, reigns = len(reigns), append(reigns, &reign{systems: systems})
		}
		reigns[at].points = append(reigns[at].points, p)
		if len(systems) > 0 && slices.ContainsFunc(p.Stored(), func(c *study.Cell) bool { return stallShare(c) > stallShare(p.Cells[systems[0]]) }) {
			caveat = "Where systems stall, only those that stall least can lead."
		}
	}
	switch {
	case !networked:
		return f.accuracyLead()
	case len(reigns) == 0:
		return "No point has a run of every system yet, so it is too early to say which converges soonest."
	case len(reigns) == 1:
		return sentences(f.sole(reigns[0]), caveat)
	}
	const few = 5
	var clauses []string
	for _, r := range reigns[:min(len(reigns), few)] {
		clauses = append(clauses, f.subject(r.systems)+f.Where(r.points))
	}
	if len(reigns) > few {
		clauses = append(clauses, "the other points differ again")
	}
	opening := "The lead changes along the sweep: "
	if len(f.Systems) == 1 {
		opening = ""
	}
	return sentences(opening+strings.Join(clauses, "; ")+".", caveat)
}

// subject says who converges soonest.
func (f *finder) subject(systems []int) string {
	switch {
	case len(systems) == 0:
		return "every run stalls"
	case len(f.Systems) == 1:
		return name(0) + " converges"
	case len(systems) > 1:
		return names(systems) + " converge soonest, too close to call,"
	case f.Systems[systems[0]].Controller && !f.Systems[f.reference].Controller:
		return "a controller, " + name(systems[0]) + ", converges soonest"
	}
	return name(systems[0]) + " converges soonest"
}

// sole describes a lead that never changes.
func (f *finder) sole(r *reign) string {
	text := strings.TrimSuffix(f.subject(r.systems)+f.Where(r.points), ",")
	text = strings.ToUpper(text[:1]) + text[1:]
	var seconds []float64
	for _, p := range r.points {
		for _, s := range r.systems {
			seconds = append(seconds, p.Cells[s].Measures[convergence].Mean)
		}
	}
	if len(seconds) == 0 {
		return text + "."
	}
	comma, each := ",", ""
	if len(f.Systems) == 1 && len(f.Points) == 1 {
		comma = ""
	}
	if !slices.ContainsFunc(r.points, func(p *study.Point) bool { return !p.Continuous }) {
		each = " a cycle"
	}
	return fmt.Sprintf("%s%s in %s%s.", text, comma, span(seconds, units.ShortSeconds), each)
}
