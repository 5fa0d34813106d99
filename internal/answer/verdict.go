package answer

import (
	"fmt"
	"slices"
)

// An outcome is how a system fares against NODE at one point.
type outcome int

const (
	nodeSooner outcome = iota
	rivalSooner
	tooClose
	nodeStalls
	rivalStalls
	undecided
)

func (r *row) outcome() outcome {
	mine, ok := r.Measures["convergence_s"]
	node, nodeOK := r.node.Measures["convergence_s"]
	switch {
	case ok && r.node.Stalled > r.Stalled:
		return nodeStalls
	case nodeOK && r.Stalled > r.node.Stalled:
		return rivalStalls
	case r.ratio() == 0:
		return undecided
	case max(r.ratio(), 1/r.ratio()) < 1.005, mine.Low <= node.High && node.Low <= mine.High:
		return tooClose
	case r.ratio() > 1:
		return nodeSooner
	}
	return rivalSooner
}

// verdicts says, for each other system, where it or NODE converges sooner.
func (p *printer) verdicts() {
	type match struct{ rival, node string }
	var matches []match
	rows := map[match]*[undecided + 1][]*row{}
	for _, r := range p.rows {
		if r.node == nil || r.node == r || r.outcome() == undecided {
			continue
		}
		m := match{r.System, r.node.System}
		if rows[m] == nil {
			matches, rows[m] = append(matches, m), new([undecided + 1][]*row)
		}
		rows[m][r.outcome()] = append(rows[m][r.outcome()], r)
	}
	if len(matches) > 0 {
		p.section("")
	}
	for _, m := range matches {
		for o, rows := range rows[m] {
			if len(rows) > 0 {
				p.verdict(outcome(o), clip(m.rival), clip(m.node), rows)
			}
		}
	}
}

func (p *printer) verdict(o outcome, rival, node string, rows []*row) {
	var factors []float64
	var places []string
	for _, r := range rows {
		factors, places = append(factors, max(r.ratio(), 1/r.ratio())), append(places, r.where())
	}
	factor := times(slices.Min(factors))
	if most := times(slices.Max(factors)); most != factor {
		factor += " to " + most
	}
	at := ""
	switch {
	case len(p.points) == 1:
	case len(rows) == len(p.points):
		at = " at every point"
	case len(rows) == 1:
		at = " at " + places[0]
	default:
		at = fmt.Sprintf(" at %d of %d points (%s)", len(rows), len(p.points), some(places, 3, "; "))
	}
	if o >= nodeStalls && at != "" {
		at = "," + at
	}
	wins := ""
	if rows[0].system.Kind == "controller" {
		wins = "The controller wins: "
	}
	switch o {
	case nodeSooner:
		writeSentence(p, "%s converges %s times sooner than %s%s.", node, factor, rival, at)
	case rivalSooner:
		writeSentence(p, "%s%s converges %s times sooner than %s%s.", wins, rival, factor, node, at)
	case tooClose:
		writeSentence(p, "%s and %s are too close to call%s.", node, rival, at)
	case nodeStalls:
		writeSentence(p, "%s%s converges where %s stalls%s.", wins, rival, node, at)
	case rivalStalls:
		writeSentence(p, "%s converges where %s stalls%s.", node, rival, at)
	}
}
