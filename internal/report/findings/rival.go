package findings

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/report/study"
	"github.com/nodesim/nodesim/internal/units"
)

// An outcome is how a rival fares against the reference at one point.
type outcome int

const (
	later outcome = iota
	sooner
	level
	stallsMore
	stallsLess
	outcomes
)

// rival compares a system with the reference: in time, then in messages and recall.
func (f *finder) rival(system int) string {
	var points [outcomes][]*study.Point
	var ratios [outcomes][]float64
	var order []outcome // as they first come along the sweep
	var messages, recalls, held []float64
	for _, p := range f.Points {
		rival, ref := p.Cells[system], p.Cells[f.reference]
		if rival.Runs == 0 || ref.Runs == 0 {
			continue
		}
		if a, b := rival.Measures["recall"], ref.Measures["recall"]; a.N > 0 && b.N > 0 {
			recalls = append(recalls, a.Mean-b.Mean)
			held = append(held, rival.Measures["recall_held"].Mean-ref.Measures["recall_held"].Mean)
			if sent := ref.Measures["messages"].Mean; sent > 0 && !p.NoNetwork {
				messages = append(messages, rival.Measures["messages"].Mean/sent)
			}
		}
		a, b := rival.Measures[convergence], ref.Measures[convergence]
		o := later
		switch {
		case stallShare(rival) > stallShare(ref):
			o = stallsMore
		case stallShare(rival) < stallShare(ref):
			o = stallsLess
		case a.N == 0 || b.N == 0:
			continue
		case tooClose(a, b):
			o = level
		case a.Mean < b.Mean:
			o = sooner
		}
		if points[o] == nil {
			order = append(order, o)
		}
		points[o], ratios[o] = append(points[o], p), append(ratios[o], max(a.Mean/b.Mean, b.Mean/a.Mean))
	}

	var clauses []string
	other := name(f.reference)
	for _, o := range order {
		list := points[o]
		clause := [outcomes]string{
			later:      "takes " + span(ratios[o], times) + " times as long as ",
			sooner:     "converges " + span(ratios[o], times) + " times sooner than ",
			level:      "is too close to call against ",
			stallsMore: "stalls more often than ",
			stallsLess: "stalls less often than ",
		}[o]
		// "More often" would be odd for one run.
		if (o == stallsMore || o == stallsLess) && !slices.ContainsFunc(list, func(p *study.Point) bool {
			return math.Abs(stallShare(p.Cells[system])-stallShare(p.Cells[f.reference])) < 1
		}) {
			clause = map[outcome]string{stallsMore: "stalls@, unlike ", stallsLess: "converges@, unlike "}[o]
			clauses = append(clauses, strings.Replace(clause, "@", f.Where(list), 1)+other)
			continue
		}
		clauses = append(clauses, clause+other+f.Where(list))
	}
	if len(clauses) == 0 {
		if len(recalls) == 0 {
			return ""
		}
		return fmt.Sprintf("Against %s, %s has %s.", other, name(system), accuracyChange(recalls, held))
	}
	text := name(system) + " " + clauses[0]
	for _, clause := range clauses[1:] {
		text += "; it " + clause
	}
	switch {
	case len(messages) > 0:
		return fmt.Sprintf("%s. It sends %s, with %s.", text, messageCost(messages), accuracyChange(recalls, held))
	case len(recalls) > 0:
		return fmt.Sprintf("%s. It has %s.", text, accuracyChange(recalls, held))
	}
	return text + "."
}

// cost says what the reference sends, which the rivals' ratios are of.
func (f *finder) cost() string {
	cells := slices.DeleteFunc(f.cellsWith(f.reference, "messages"), func(c *study.Cell) bool { return c.Measures["link_bytes"].Mean == 0 })
	if len(cells) == 0 {
		return ""
	}
	over := ""
	if slices.ContainsFunc(cells, func(c *study.Cell) bool { return c.Point.Continuous }) {
		over = " in a run"
	}
	return fmt.Sprintf("%s sends %s messages%s, which put %s on the links.",
		name(f.reference), span(means(cells, "messages"), units.ShortCount), over, span(means(cells, "link_bytes"), units.ShortBytes))
}

func messageCost(ratios []float64) string {
	switch text := span(ratios, times); {
	case slices.Min(ratios) == 1 && slices.Max(ratios) == 1:
		return "as many messages"
	case text == "1":
		return "about as many messages"
	case slices.Max(ratios) < 1:
		return span(ratios, units.ShortFraction) + " as many messages"
	default:
		return text + " times as many messages"
	}
}

func accuracyChange(recalls, held []float64) string {
	a, b := change(recalls), change(held)
	switch {
	case a == "" && b == "":
		return "the same recall"
	case a == "":
		a = "the same recall"
	case b == "" || a == b:
		return "recall " + a
	default:
		a = "recall " + a
	}
	return fmt.Sprintf("%s (held recall %s)", a, b)
}

// change puts differences of shares into percentage points, or returns "" for none.
func change(differences []float64) string {
	const rounding = 1e-12
	low, high := slices.Min(differences), slices.Max(differences)
	size := func(x float64) string { return units.Number(math.Round(math.Abs(1000*x)) / 10) }
	points := func(text string) string {
		if text == "1" {
			return "1 point"
		}
		return text + " points"
	}
	direction := " higher"
	switch {
	case max(-low, high) < rounding:
		return ""
	case size(low) == "0" && size(high) == "0":
		return "within 0.1 points"
	case low < 0 && high > 0 && size(low) != "0" && size(high) != "0":
		return "from " + points(size(low)) + " lower to " + size(high) + " higher"
	case -low > high:
		low, high, direction = -high, -low, " lower"
	}
	if size(low) == "0" {
		return "up to " + points(size(high)) + direction
	}
	return points(span([]float64{low, high}, size)) + direction
}
