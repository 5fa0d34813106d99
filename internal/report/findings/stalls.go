package findings

import (
	"fmt"
	"slices"

	"github.com/nodesim/nodesim/internal/answer"
	"github.com/nodesim/nodesim/results"
)

// count returns how many runs there are, how many of them match, and whose those are.
func (f *finder) count(match func(*results.Record) bool) (all, matching int, systems []int) {
	for _, c := range f.Cells() {
		for i := range c.Records {
			if all++; match(&c.Records[i]) {
				matching, systems = matching+1, append(systems, c.System)
			}
		}
	}
	slices.Sort(systems)
	return all, matching, slices.Compact(systems)
}

func (f *finder) stalls() string {
	all, stalled, systems := f.count(func(r *results.Record) bool { return r.Status == results.Stalled })
	if stalled == 0 || stalled == all {
		return ""
	}
	return fmt.Sprintf("%d of %s stalled, with %s. A stalled run is marked in the charts and left out of every mean.", stalled, answer.Count(all, "run"), names(systems))
}

func (f *finder) unmeasured() string {
	_, empty, systems := f.count(func(r *results.Record) bool {
		return r.Status == results.Converged && r.Continuous != nil && len(r.Continuous.Series) == 0 && r.Accuracy == results.Accuracy{}
	})
	if empty == 0 {
		return ""
	}
	return fmt.Sprintf("In %s of %s, no answer had packets in its window, so there is no recall: raise duration.", answer.Count(empty, "run"), names(systems))
}

func (f *finder) disagreements() string {
	_, differing, systems := f.count(func(r *results.Record) bool { return r.Status == results.Converged && !r.Identical })
	if differing == 0 {
		return ""
	}
	return fmt.Sprintf("In %s of %s, the members did not all hold the same table.", answer.Count(differing, "run"), names(systems))
}
