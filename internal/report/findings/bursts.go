package findings

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/answer"
	"github.com/nodesim/nodesim/internal/report/study"
	"github.com/nodesim/nodesim/internal/units"
	"github.com/nodesim/nodesim/results"
	"github.com/nodesim/nodesim/scenarios"
)

func (f *finder) bursts() (texts []string) {
	const few = 4
	bursts := f.Bursts()
	for _, burst := range bursts[:min(len(bursts), few)] {
		if text := f.shortestBurst(burst); text != "" {
			texts = append(texts, text)
		} else {
			texts = append(texts, f.detection(burst))
		}
	}
	return texts
}

// shortestBurst answers a sweep of one burst's length, and returns "" for others.
func (f *finder) shortestBurst(burst string) string {
	at := slices.IndexFunc(f.Points[0].Traffic.Bursts, func(b scenarios.Burst) bool { return b.Name == burst })
	if len(f.Axes) != 1 || f.Axes[0].Path != fmt.Sprintf("traffic.bursts.%d.length", at) || f.Axes[0].Values == nil {
		return ""
	}
	var found []string
	var never []int
	repeated := ""
	for system := range f.Systems {
		var lengths []float64
		tried := false
		for _, p := range f.Points {
			runs := p.Cells[system].Detections(burst)
			if len(runs) > 1 {
				repeated = ", in every repetition,"
			}
			if tried = tried || len(runs) > 0; len(runs) > 0 && !slices.ContainsFunc(runs, func(d results.Detection) bool { return !d.InTime }) {
				lengths = append(lengths, runs[0].Length)
			}
		}
		if len(lengths) > 0 {
			found = append(found, units.ShortSeconds(slices.Min(lengths))+" with "+name(system))
		} else if tried {
			never = append(never, system)
		}
	}
	if len(found) == 0 {
		return fmt.Sprintf("No system has every member report%s any of these bursts while it is still going on.", repeated)
	}
	text := fmt.Sprintf("Of the bursts tried, the shortest that every member reports while it is still going on%s lasts %s.", repeated, study.List(found))
	if len(never) > 0 {
		text += " There is none with " + names(never) + "."
	}
	return text
}

// detection says how soon each system ranks a burst.
func (f *finder) detection(burst string) string {
	var clauses []string
	for system := range min(len(f.Systems), mostRivals+1) {
		var delays []float64
		runs, inTime := 0, 0
		for _, p := range f.Points {
			for _, d := range p.Cells[system].Detections(burst) {
				if runs++; d.All != nil {
					delays = append(delays, *d.All)
				}
				if d.InTime {
					inTime++
				}
			}
		}
		switch {
		case runs == 0:
		case len(delays) == 0:
			clauses = append(clauses, "never with "+name(system))
		default:
			var remarks []string
			if len(delays) < runs {
				remarks = append(remarks, fmt.Sprintf("never in %d of %d runs", runs-len(delays), runs))
			}
			if late := len(delays) - inTime; late == runs {
				remarks = append(remarks, "once it is over")
			} else if late > 0 {
				remarks = append(remarks, "once it is over in "+answer.Count(late, "run"))
			}
			clause := "after " + span(delays, units.ShortSeconds) + " with " + name(system)
			if len(remarks) > 0 {
				clause += " (" + strings.Join(remarks, ", ") + ")"
			}
			clauses = append(clauses, clause)
		}
	}
	return fmt.Sprintf("All members have ranked the burst %s %s.", quoted(burst), study.List(clauses))
}
