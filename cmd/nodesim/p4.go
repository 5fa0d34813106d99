package main

import (
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/internal/p4config"
	"github.com/nodesim/nodesim/p4"
	"github.com/nodesim/nodesim/scenarios"
)

func newP4Command() *cobra.Command {
	var out, system string
	var sets []string
	cmd := &cobra.Command{
		Use:   "p4 [SCENARIO] --out DIR",
		Short: "Write the P4 program for Tofino, and each switch's configuration",
		Long: `Write NODE as a P4-16 program for Tofino 1, at a scenario's table size and member count,
with each switch's ports, routes, multicast groups and generator streams as JSON.
Where the program differs from the scenario, a note says so. It has not run on a switch.`,
		Example: `  nodesim p4 --out node-p4
  nodesim p4 quick --set tables.cells=32768 --set topology.k=8 --out node-p4`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeScenario,
		RunE: func(cmd *cobra.Command, args []string) error {
			if out == "" {
				return &input.Error{File: "--out", Cause: "no folder is named", Remedy: "add --out DIR"}
			}
			scenario, err := loadScenario(args, sets)
			if err != nil {
				return err
			}
			return writeP4(cmd, scenario, system, out)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "write into the folder `DIR`")
	cmd.Flags().StringVar(&system, "system", "", "take the tables and pace of the system `NAME` (default: the first flat NODE)")
	addSetFlag(cmd, &sets)
	return cmd
}

func writeP4(cmd *cobra.Command, scenario *scenarios.Scenario, system, out string) error {
	d, err := p4config.New(&scenario.Points[0], system)
	if err != nil {
		return err
	}
	files, err := d.Files()
	if err != nil {
		return err
	}
	if err := p4config.Write(out, files); err != nil {
		return err
	}

	usage := p4.Fit(p4.Design{Vectors: p4.Vectors, Cells: d.Build.Cells, Members: d.Build.Members, Ack: "table"})
	con := newConsole(cmd)
	con.notes(scenario.Notes)
	if n := len(scenario.Points); n > 1 {
		con.note(fmt.Sprintf("this is the first of %d points; --set chooses another", n))
	}
	con.notes(d.Notes)
	con.notes(usage.Problems)
	fmt.Fprintf(cmd.OutOrStdout(), "program      %s: system %s, %d vectors of %d cells, %d members\nswitches     %s: %d files\nstage model  %v\n",
		input.Printable(filepath.Join(out, "node.p4")), input.Printable(d.System), p4.Vectors, d.Build.Cells, d.Build.Members,
		input.Printable(filepath.Join(out, "switches")), len(d.Switches), usage)
	return nil
}
