// Package study arranges the runs of a results folder by point and system.
package study

import (
	"slices"

	"github.com/nodesim/nodesim/internal/store"
	"github.com/nodesim/nodesim/results"
	"github.com/nodesim/nodesim/scenarios"
)

// A Study is a sweep, finished or not.
type Study struct {
	Systems []System // of all points, in order of appearance
	Axes    []*Axis  // the settings that vary, the best for a chart first
	Points  []*Point
}

// A System is known by its name.
type System struct {
	Name       string
	Controller bool // at every point that has it
}

// A Point holds a cell for each of the study's systems.
type Point struct {
	*scenarios.Point
	Number int // from 1
	Cells  []*Cell
}

// A Cell is the repetitions of one system at one point.
type Cell struct {
	results.Summary
	Point    *Point
	System   int
	Settings *scenarios.System // nil where the point lacks the system
	Records  []results.Record
	Missing  int
}

// New arranges a folder's contents.
func New(c *store.Contents) *Study {
	s, index := new(Study), map[string]int{}
	for _, p := range c.Points {
		for _, system := range p.Systems {
			if _, ok := index[system.Name]; !ok {
				index[system.Name] = len(s.Systems)
				s.Systems = append(s.Systems, System{system.Name, true})
			}
			if system.Kind != "controller" {
				s.Systems[index[system.Name]].Controller = false
			}
		}
	}
	for i := range c.Points {
		p := &Point{Point: &c.Points[i], Number: i + 1}
		for system := range s.Systems {
			p.Cells = append(p.Cells, &Cell{Point: p, System: system})
		}
		for j := range p.Systems {
			p.Cells[index[p.Systems[j].Name]].Settings = &p.Systems[j]
		}
		s.Points = append(s.Points, p)
	}
	cellOf := func(run store.Run) *Cell {
		p := s.Points[run.Point]
		return p.Cells[index[p.Systems[run.System].Name]]
	}
	for i, run := range c.Runs {
		cell := cellOf(run)
		cell.Records = append(cell.Records, c.Records[i])
	}
	for _, run := range c.Missing {
		cellOf(run).Missing++
	}
	for _, cell := range s.Cells() {
		cell.Summary = summarize(cell.Records)
	}
	s.Axes = newAxes(s.Points)
	return s
}

// Age is the measure that holds the mean age of the answer whose recall is
// given: the recounted one, where there is one.
const Age = "answer_age_s"

func summarize(records []results.Record) results.Summary {
	s := results.Summarize(records)[0]
	for _, key := range []string{"age_mean_s", "recount_age_mean_s"} {
		if e, ok := s.Measures[key]; ok {
			s.Measures[Age] = e
		}
	}
	return s
}

// Cells returns the cells that hold a run, by point and then system.
func (s *Study) Cells() (cells []*Cell) {
	for _, p := range s.Points {
		cells = append(cells, p.Stored()...)
	}
	return cells
}

// Has reports whether any cell has a value for the measure.
func (s *Study) Has(measure string) bool {
	return slices.ContainsFunc(s.Cells(), func(c *Cell) bool { return c.Measures[measure].N > 0 })
}

// Timed reports whether any point has a network.
func (s *Study) Timed() bool {
	return slices.ContainsFunc(s.Points, func(p *Point) bool { return !p.NoNetwork })
}

// Bursts returns the names of the bursts that any run records.
func (s *Study) Bursts() (names []string) {
	for _, cell := range s.Cells() {
		for _, b := range cell.Point.Traffic.Bursts {
			if !slices.Contains(names, b.Name) && len(cell.Detections(b.Name)) > 0 {
				names = append(names, b.Name)
			}
		}
	}
	return names
}

// Featured returns the point whose single runs are worth showing: the last
// of those at which the most systems have converged in their first repetition.
func (s *Study) Featured() (best *Point) {
	most := -1
	for _, p := range s.Points {
		score := 0
		for _, cell := range p.Stored() {
			if score++; cell.Records[0].Status == results.Converged {
				score++
			}
			if cell.Records[0].Detail != nil {
				score += 2
			}
		}
		if score >= most {
			best, most = p, score
		}
	}
	return best
}

// Stored returns the point's cells that hold a run.
func (p *Point) Stored() []*Cell {
	return slices.DeleteFunc(slices.Clone(p.Cells), func(c *Cell) bool { return len(c.Records) == 0 })
}

// Complete reports whether each of the point's systems has a run.
func (p *Point) Complete() bool { return len(p.Stored()) == len(p.Systems) }

// Shown returns the measures for a table. A lone continuous run is averaged with
// nothing, so its values can be shown even if it stalled.
func (c *Cell) Shown() map[string]results.Estimate {
	r := c.Records[0]
	if c.Runs > 1 || c.Stalled == 0 || r.Continuous == nil || r.Continuous.Cycles == 0 {
		return c.Measures
	}
	r.Status, r.Convergence = results.Converged, nil
	return summarize([]results.Record{r}).Measures
}

// Detections returns the fate of a burst in each of the cell's runs, stalled ones too.
func (c *Cell) Detections(burst string) (all []results.Detection) {
	for _, r := range c.Records {
		if r.Continuous == nil {
			continue
		}
		for _, d := range r.Continuous.Bursts {
			if d.Name == burst {
				all = append(all, d)
			}
		}
	}
	return all
}
