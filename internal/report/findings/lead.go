package findings

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/answer"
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

// reigns groups the points at which every system has been timed.
func reigns(points []*study.Point) (reigns []*reign) {
	for _, p := range points {
		if p == nil || p.NoNetwork || !p.Complete() {
			continue
		}
		systems := leaders(p)
		at := slices.IndexFunc(reigns, func(r *reign) bool { return slices.Equal(r.systems, systems) })
		if at < 0 {
			at, reigns = len(reigns), append(reigns, &reign{systems: systems})
		}
		reigns[at].points = append(reigns[at].points, p)
	}
	return reigns
}

// overtaken reports whether a system that stalls more has a lower mean than the leaders.
func (r *reign) overtaken() bool {
	for _, p := range r.points {
		for _, c := range p.Stored() {
			if e := c.Measures[convergence]; e.N > 0 && !slices.Contains(r.systems, c.System) && e.Mean < p.Cells[r.systems[0]].Measures[convergence].Mean {
				return true
			}
		}
	}
	return false
}

func (f *finder) lead() string {
	reigns, caveat := reigns(f.Points), ""
	if slices.ContainsFunc(reigns, (*reign).overtaken) {
		caveat = "That sets aside systems that are quicker when they converge, but stall more often."
	}
	switch {
	case !f.Timed():
		return f.accuracyLead()
	case len(reigns) == 0:
		return "No point has a run of every system yet, so it is too early to say which converges soonest."
	case len(reigns) == 1:
		return sentences(f.sole(reigns[0]), caveat)
	}
	if text := f.unbeaten(reigns); text != "" {
		return sentences(text, caveat)
	}
	const few = 4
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

// unbeaten describes a sweep in which one system leads throughout, and others only
// draw level with it. For other sweeps it returns "".
func (f *finder) unbeaten(reigns []*reign) string {
	at := slices.IndexFunc(reigns, func(r *reign) bool { return len(r.systems) == 1 })
	if at < 0 || len(reigns) > 3 {
		return ""
	}
	leader := reigns[at].systems[0]
	var clauses []string
	for _, r := range slices.Delete(slices.Clone(reigns), at, at+1) {
		if !slices.Contains(r.systems, leader) {
			return ""
		}
		others := slices.DeleteFunc(slices.Clone(r.systems), func(s int) bool { return s == leader })
		clauses = append(clauses, names(others)+f.Where(r.points))
	}
	return fmt.Sprintf("%s%s, and is too close to call against %s.", capital(f.subject([]int{leader})), f.Where(reigns[at].points), strings.Join(clauses, ", and against "))
}

func capital(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// crossovers says where the lead changes along the first axis, for a sweep whose
// shape is too irregular for the lead to say it.
func (f *finder) crossovers() (texts []string) {
	const few = 3
	if len(f.Axes) < 2 || len(f.Systems) < 2 || !slices.ContainsFunc(reigns(f.Points), func(r *reign) bool { return f.Region(r.points) == "" }) {
		return nil
	}
	axis, changing := f.Axes[0], 0
	for _, cut := range f.Slices(axis) {
		var clauses []string
		for _, r := range reigns(cut.Points) {
			var indexes []int
			for _, p := range r.points {
				indexes = append(indexes, axis.Index(p))
			}
			clauses = append(clauses, f.subject(r.systems)+" at "+axis.Span(indexes))
		}
		if len(clauses) < 2 {
			continue
		}
		if changing++; changing <= few {
			texts = append(texts, "At "+cut.Title+": "+strings.Join(clauses, "; ")+".")
		}
	}
	if changing > few {
		texts[few-1] += fmt.Sprintf(" The lead also changes at %s of the other settings.", answer.Count(changing-few, "more combination"))
	}
	return texts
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
	case f.Systems[systems[0]].Controller && !f.Systems[f.reference].Controller && !strings.HasPrefix(f.Systems[systems[0]].Name, "controller"):
		return "a controller, " + name(systems[0]) + ", converges soonest"
	}
	return name(systems[0]) + " converges soonest"
}

// sole describes a lead that never changes.
func (f *finder) sole(r *reign) string {
	text := capital(strings.TrimSuffix(f.subject(r.systems)+f.Where(r.points), ","))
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
	text = fmt.Sprintf("%s%s in %s%s", text, comma, span(seconds, units.ShortSeconds), each)
	var others []float64
	for _, p := range r.points {
		if c := p.Cells[f.reference]; c.Stalled == 0 && c.Measures[convergence].N > 0 {
			others = append(others, c.Measures[convergence].Mean)
		}
	}
	if len(others) == len(r.points) && !slices.Contains(r.systems, f.reference) {
		text += "; " + name(f.reference) + " takes " + span(others, units.ShortSeconds)
	}
	return text + "."
}
