package results

import (
	"slices"
	"strings"
)

// A measure is one number of a record, under its name in summaries and CSV.
// Its value is nil where the record has a place for it but no value.
type measure struct {
	name  string
	value *float64
}

// measures lists a record's numbers. Yes and no count as 1 and 0.
func (r *Record) measures() []measure {
	list := []measure{{"convergence_s", r.Convergence}}
	add := func(name string, value float64) { list = append(list, measure{name, &value}) }
	count := func(name string, value int64) { add(name, float64(value)) }
	flag := func(name string, value bool) {
		if value {
			add(name, 1)
		} else {
			add(name, 0)
		}
	}
	accuracy := func(prefix string, a Accuracy) {
		recall, held, countError := &a.Recall, &a.RecallHeld, &a.CountError
		// Without a cycle that saw packets, the zeros were not measured.
		if r.Continuous != nil && len(r.Continuous.Series) == 0 && a == (Accuracy{}) {
			recall, held, countError = nil, nil, nil
		}
		list = append(list, measure{prefix + "recall", recall}, measure{prefix + "recall_held", held}, measure{prefix + "count_error", countError})
	}
	spread := func(prefix string, d Distribution) {
		add(prefix+"_min_s", d.Min)
		add(prefix+"_median_s", d.Median)
		add(prefix+"_mean_s", d.Mean)
		add(prefix+"_p99_s", d.P99)
		add(prefix+"_max_s", d.Max)
	}

	accuracy("", r.Accuracy)
	flag("identical", r.Identical)
	m := r.Messages
	count("messages", m.Entries+m.Resent+m.Acks+m.Control)
	count("entries", m.Entries)
	count("resent", m.Resent)
	count("acks", m.Acks)
	count("control", m.Control)
	count("link_frames", r.LinkFrames)
	count("link_bytes", r.LinkBytes)
	count("dropped_loss", r.Dropped.Loss)
	count("dropped_queue", r.Dropped.Queue)
	count("dropped_failure", r.Dropped.Failure)
	count("memory_tables_bytes", r.Memory.Tables)
	count("memory_sync_bytes", r.Memory.Sync)
	if r.BusiestLink != nil {
		count("busiest_link_bytes", r.BusiestLink.Bytes)
		add("busiest_link_utilization", r.BusiestLink.Utilization)
	}
	if len(r.Clusters) > 0 {
		add("clusters", float64(len(r.Clusters)))
		count("cross_cluster_bytes", r.CrossClusterBytes)
	}
	for _, phase := range r.Phases {
		add("phase."+phase.Name+"_s", phase.Seconds)
	}
	c := r.Continuous
	if c == nil {
		return list
	}
	add("cycles", float64(c.Cycles))
	if c.Cycles > 0 {
		spread("cycle_time", c.CycleTime)
		spread("age", c.Age)
	}
	if c.Recount != nil {
		add("recount_cycles", float64(c.Recount.Cycles))
		if c.Recount.Cycles > 0 {
			spread("recount_age", c.Recount.Age)
		}
		accuracy("fresh_", c.Recount.Fresh)
	}
	for _, burst := range c.Bursts {
		prefix := "burst." + burst.Name
		list = append(list, measure{prefix + ".first_s", burst.First}, measure{prefix + ".all_s", burst.All})
		flag(prefix+".missed", burst.Missed)
		flag(prefix+".in_time", burst.InTime)
	}
	return list
}

// measureNames lists the measures that any of the records has, in order of
// appearance, with those of phases and bursts last.
func measureNames(records []Record) []string {
	var plain, dotted []string
	seen := map[string]bool{}
	for i := range records {
		for _, m := range records[i].measures() {
			switch {
			case seen[m.name]:
			case strings.Contains(m.name, "."):
				dotted = append(dotted, m.name)
			default:
				plain = append(plain, m.name)
			}
			seen[m.name] = true
		}
	}
	return slices.Concat(plain, dotted)
}
