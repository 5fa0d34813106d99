package findings

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/nodesim/nodesim/internal/report/study"
	"github.com/nodesim/nodesim/internal/units"
)

// cellsWith returns a system's cells that have a measure.
func (f *finder) cellsWith(system int, measure string) []*study.Cell {
	return slices.DeleteFunc(f.Cells(), func(c *study.Cell) bool { return c.System != system || c.Measures[measure].N == 0 })
}

func means(cells []*study.Cell, measure string) (values []float64) {
	for _, c := range cells {
		values = append(values, c.Measures[measure].Mean)
	}
	return values
}

// accuracyLead is the answer where nothing is timed.
func (f *finder) accuracyLead() string {
	return cmp.Or(f.recall(), "No run has an answer yet.")
}

func (f *finder) accuracy() string {
	if !f.Timed() {
		return sentences(f.worstRecall(), "There is no network, so only accuracy is measured.")
	}
	return sentences(f.recall(), f.worstRecall())
}

func (f *finder) recall() string {
	cells := f.cellsWith(f.reference, "recall")
	if len(cells) == 0 {
		return ""
	}
	k := fmt.Sprint(cells[0].Point.TopK)
	if slices.ContainsFunc(cells, func(c *study.Cell) bool { return c.Point.TopK != cells[0].Point.TopK }) {
		k = "k"
	}
	return fmt.Sprintf("%s ranks %s of the true top %s in its own top %[3]s (recall), and holds %s of them somewhere in its table (held recall).",
		name(f.reference), span(means(cells, "recall"), Percent), k, span(means(cells, "recall_held"), Percent))
}

// worstRecall says where along the sweep the reference does worst, if that makes a difference.
func (f *finder) worstRecall() string {
	cells := f.cellsWith(f.reference, "recall")
	recalls := means(cells, "recall")
	if len(cells) < 2 || slices.Max(recalls)-slices.Min(recalls) < 0.01 {
		return ""
	}
	var worst []*study.Point
	least := slices.Min(recalls)
	for i, c := range cells {
		if recalls[i] == least {
			worst = append(worst, c.Point)
		}
	}
	if f.Region(worst) == "" {
		return ""
	}
	return fmt.Sprintf("The recall of %s is lowest%s.", name(f.reference), f.Where(worst))
}

// ages says how stale each system's answer is in a continuous run.
func (f *finder) ages() string {
	var clauses []string
	for system := range min(len(f.Systems), mostRivals+1) {
		if cells := f.cellsWith(system, study.Age); len(cells) > 0 {
			clauses = append(clauses, span(means(cells, study.Age), units.ShortSeconds)+" with "+name(system))
		}
	}
	if len(clauses) == 0 {
		return ""
	}
	return "The mean age of the answer is " + study.List(clauses) + "."
}

func (f *finder) recounts() (texts []string) {
	for system := range min(len(f.Systems), mostRivals+1) {
		cells := slices.DeleteFunc(f.cellsWith(system, "recount_age_mean_s"), func(c *study.Cell) bool { return c.Measures["recall"].N == 0 })
		if len(cells) > 0 {
			texts = append(texts, fmt.Sprintf("%s has a recall of %s after its recount, and %s before. Its recounted answer is on average %s old, and its first one %s.",
				name(system), span(means(cells, "recall"), Percent), span(means(cells, "fresh_recall"), Percent),
				span(means(cells, "recount_age_mean_s"), units.ShortSeconds), span(means(cells, "age_mean_s"), units.ShortSeconds)))
		}
	}
	return texts
}
