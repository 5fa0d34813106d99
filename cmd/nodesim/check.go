package main

import (
	"bytes"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nodesim/nodesim/internal/answer"
	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/internal/machine"
	"github.com/nodesim/nodesim/internal/sweep"
	"github.com/nodesim/nodesim/internal/units"
	"github.com/nodesim/nodesim/p4"
	"github.com/nodesim/nodesim/scenarios"
)

// A checkResult is what check prints with --json.
type checkResult struct {
	Scenario string `json:"scenario"`
	Points   int    `json:"points"`
	Runs     int    `json:"runs"`
	sweep.Totals
	Tofino   []tofinoFit `json:"tofino"`
	Notes    []string    `json:"notes"`
	Resolved string      `json:"resolved"`
}

// A tofinoFit is the most that a NODE system takes of a switch at any point.
type tofinoFit struct {
	System    string   `json:"system"`
	Stages    int      `json:"stages"`
	ALUs      int      `json:"alus"`
	HashUnits int      `json:"hash_units"`
	SRAM      int      `json:"sram_blocks"`
	Fits      bool     `json:"fits"`
	Problems  []string `json:"problems,omitempty"`

	summary string
}

func newCheckCommand() *cobra.Command {
	var sets []string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "check [SCENARIO]",
		Short: "Validate a scenario; print it resolved, with the size of the job",
		Long: `Validate every point of a scenario without running it. Print the scenario with all
defaults filled in, then, as comments, the size of the job and what NODE takes of a
Tofino 1. The output is itself a scenario.`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeScenario,
		RunE: func(cmd *cobra.Command, args []string) error {
			con := newConsole(cmd)
			s, err := loadSweep(cmd, con, args, sets)
			if err != nil {
				return err
			}
			if err := s.Fit(s.Runs, machine.Memory()); err != nil {
				return err
			}
			result := checkResult{
				Scenario: s.Scenario.Name, Points: len(s.Scenario.Points), Runs: len(s.Runs), Totals: s.Totals(),
				Tofino: tofinoFits(s.Scenario.Points), Notes: append([]string{}, s.Scenario.Notes...), Resolved: string(s.Scenario.YAML()),
			}
			if asJSON {
				err = printJSON(cmd, result)
			} else {
				_, err = cmd.OutOrStdout().Write(result.text())
			}
			for _, fit := range result.Tofino {
				if !fit.Fits {
					con.say("warning: %s would not fit a Tofino 1: %s. It can still be simulated.", fit.System, strings.Join(fit.Problems, "; "))
				}
			}
			return err
		},
	}
	addSetFlag(cmd, &sets)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

func (r *checkResult) text() []byte {
	text := bytes.NewBufferString(r.Resolved)
	line := func(label, format string, args ...any) {
		fmt.Fprintf(text, "#   %-16s  %s\n", input.Printable(label), fmt.Sprintf(format, args...))
	}
	text.WriteString("\n# Size of the job, estimated\n")
	line("runs", "%d, at %s", r.Runs, answer.Count(r.Points, "point"))
	if r.Packets > 0 {
		line("data packets", "%s", units.ShortCount(r.Packets))
	}
	line("entries", "%s", units.ShortCount(r.Entries))
	line("expected resends", "%s", units.ShortCount(r.Resent))
	line("link frames", "%s", units.ShortCount(r.Frames))
	line("memory", "%s for the largest run", units.ShortBytes(float64(r.Memory)))
	if len(r.Tofino) > 0 {
		text.WriteString("# On a Tofino 1\n")
	}
	for _, fit := range r.Tofino {
		line(fit.System, "%s", fit.summary)
	}
	return text.Bytes()
}

func tofinoFits(points []scenarios.Point) []tofinoFit {
	fits := []tofinoFit{}
	usages := map[p4.Design]p4.Usage{}
	for i := range points {
		for _, system := range points[i].Systems {
			if system.Kind != "node" {
				continue
			}
			design := designOf(&points[i], &system)
			usage, ok := usages[design]
			if !ok {
				usage = p4.Fit(design)
				usages[design] = usage
			}
			fit := tofinoFit{system.Name, usage.Stages, usage.ALUs, usage.HashUnits, usage.SRAM, usage.Fits(), usage.Problems, usage.String()}
			if !fit.Fits {
				fit.summary += ": does not fit"
			}
			at := slices.IndexFunc(fits, func(f tofinoFit) bool { return f.System == fit.System })
			if at < 0 {
				fits = append(fits, fit)
			} else if slices.Compare(fit.demand(), fits[at].demand()) > 0 {
				fits[at] = fit
			}
		}
	}
	return fits
}

func (f *tofinoFit) demand() []int { return []int{len(f.Problems), f.Stages, f.SRAM, f.ALUs} }

func designOf(p *scenarios.Point, s *scenarios.System) p4.Design {
	design := p4.Design{Vectors: s.Tables.Vectors, Cells: s.Tables.Cells, Members: len(p.Members),
		Ack: s.Sync.Ack, Tree: s.Consolidate == "tree", Recount: s.Recount}
	if len(s.Clusters) > 1 {
		largest := slices.MaxFunc(s.Clusters, func(a, b []int) int { return len(a) - len(b) })
		design.Members, design.Clustered = len(largest)+len(s.Clusters)-1, true
	}
	return design
}
