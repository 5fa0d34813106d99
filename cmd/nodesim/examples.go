package main

import (
	"fmt"
	"io"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/scenarios"
)

func newExamplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "examples [NAME]",
		Short:             "List the bundled scenarios, or print one",
		Example:           "  nodesim examples loss-sweep > mine.yaml",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeScenario,
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 1 {
				return printExample(cmd.OutOrStdout(), args[0])
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			for _, e := range scenarios.Examples() {
				fmt.Fprintf(table, "%s\t%s\n", e.Name, e.Summary)
			}
			return table.Flush()
		},
	}
}

func printExample(w io.Writer, name string) error {
	var names []string
	for _, e := range scenarios.Examples() {
		if e.Name == name {
			_, err := io.WriteString(w, e.Text)
			return err
		}
		names = append(names, e.Name)
	}
	return &input.Error{Cause: "there is no bundled scenario " + input.Quote(name),
		Remedy: "did you mean " + input.Quote(input.Nearest(name, names)) + "? nodesim examples lists them"}
}
