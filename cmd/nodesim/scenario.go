package main

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nodesim/nodesim/internal/store"
	"github.com/nodesim/nodesim/internal/sweep"
	"github.com/nodesim/nodesim/scenarios"
)

func addSetFlag(cmd *cobra.Command, sets *[]string) {
	cmd.Flags().StringArrayVar(sets, "set", nil, "override `PATH=VALUE` in the scenario, as in topology.link.loss=1%")
}

// loadSweep loads and validates the scenario that a command's optional argument names.
func loadSweep(cmd *cobra.Command, con *console, args, sets []string) (*sweep.Sweep, error) {
	name := ""
	if len(args) > 0 {
		name = args[0]
	}
	if name != "" && store.IsFolder(name) && !isExample(name) {
		name = filepath.Join(name, "scenario.yaml")
	}
	scenario, err := scenarios.Load(name, sets...)
	if err != nil {
		return nil, err
	}
	s, err := sweep.New(cmd.Context(), scenario)
	if err == nil {
		con.notes(scenario.Notes)
	}
	return s, err
}

func isExample(name string) bool {
	return slices.ContainsFunc(scenarios.Examples(), func(e scenarios.Example) bool { return e.Name == name })
}

// completeScenario offers the bundled names, and files once no name fits.
func completeScenario(_ *cobra.Command, args []string, typed string) ([]cobra.Completion, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	var names []cobra.Completion
	for _, e := range scenarios.Examples() {
		if strings.HasPrefix(e.Name, typed) {
			names = append(names, cobra.CompletionWithDesc(e.Name, e.Summary))
		}
	}
	if len(names) > 0 {
		// A shell offers files only where it is given nothing else.
		files, _ := filepath.Glob(typed + "*.y*ml")
		names = append(names, files...)
	}
	return names, cobra.ShellCompDirectiveDefault
}
