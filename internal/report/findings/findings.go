// Package findings says in sentences what a study shows.
package findings

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/internal/report/study"
	"github.com/nodesim/nodesim/internal/units"
)

// Text is one or more sentences, in which systems' names are marked.
type Text string

// mark stands on both sides of a system's index. Users' text never holds it,
// because all of it is made printable.
const mark = "\x00"

func name(system int) string { return mark + strconv.Itoa(system) + mark }

// Write returns the text with each part written by the function for its kind.
func (t Text) Write(plain func(string) string, system func(int) string) string {
	parts := strings.Split(string(t), mark)
	for i, part := range parts {
		if i%2 == 0 {
			parts[i] = plain(part)
		} else {
			index, _ := strconv.Atoi(part)
			parts[i] = system(index)
		}
	}
	return strings.Join(parts, "")
}

// Findings are a study's answer, and what bears it out or limits it.
type Findings struct {
	Lead    Text
	Details []Text
}

type finder struct {
	*study.Study
	// reference is the system that others are compared with: the first flat NODE,
	// or else the first NODE, or else the first.
	reference int
}

// mostRivals is the number of systems that get sentences of their own.
const mostRivals = 7

// New finds what the stored runs show.
func New(s *study.Study) Findings {
	if len(s.Cells()) == 0 {
		return Findings{Lead: "No run has finished yet, so there is nothing to compare."}
	}
	f := &finder{Study: s, reference: reference(s)}
	texts := slices.Concat([]string{f.lead()}, f.crossovers(), f.recounts())
	for system := range min(len(s.Systems), mostRivals+1) {
		if system != f.reference {
			texts = append(texts, f.rival(system))
		}
	}
	texts = append(texts, f.cost(), f.ages(), f.accuracy(), f.stalls(), f.unmeasured(), f.disagreements())
	// A sweep of bursts is run to learn about them, so they come first.
	if bursts := f.bursts(); len(s.Axes) == 1 && strings.HasPrefix(s.Axes[0].Path, "traffic.bursts") {
		texts = slices.Concat(bursts, texts)
	} else {
		texts = slices.Concat(texts, bursts)
	}
	var all []Text
	for _, text := range texts {
		if text != "" {
			all = append(all, Text(text))
		}
	}
	return Findings{all[0], all[1:]}
}

func reference(s *study.Study) int {
	best, rank := 0, -1
	for _, cell := range s.Cells() {
		r := 0
		if cell.Settings.Kind == "node" {
			if r++; len(cell.Settings.Clusters) <= 1 {
				r++
			}
		}
		if r > rank || r == rank && cell.System < best {
			best, rank = cell.System, r
		}
	}
	return best
}

func names(systems []int) string {
	list := make([]string, len(systems))
	for i, s := range systems {
		list[i] = name(s)
	}
	return study.Some(list, 4)
}

func sentences(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), " ")
}

// span writes the least and the greatest value, or one if they read the same.
func span(values []float64, write func(float64) string) string {
	low, high := write(slices.Min(values)), write(slices.Max(values))
	if low == high {
		return low
	}
	return low + " to " + high
}

func times(ratio float64) string { return strings.TrimSuffix(units.ShortFraction(ratio/100), "%") }

// Percent writes a share to a tenth of a point. Only all is 100%.
func Percent(share float64) string {
	if share < 1 {
		share = min(share, 0.999)
	}
	return units.Number(math.Round(1000*share)/10) + "%"
}

func quoted(text string) string { return fmt.Sprintf("“%s”", input.Printable(text)) }
