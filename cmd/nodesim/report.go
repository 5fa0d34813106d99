package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/internal/report"
)

func newReportCommand() *cobra.Command {
	var point int
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write DIR/report.html, and its figures as SVG and PDF",
		Long: `Write DIR/report.html, one page that opens offline, and print its path. Each of its
figures is also saved in DIR/figures as SVG and PDF. The sweep need not be finished.`,
		Example: `  nodesim report out
  nodesim report out --point 3`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			path, err := report.WriteAt(args[0], point)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintln(cmd.OutOrStdout(), input.Printable(path))
			return err
		},
	}
	cmd.Flags().IntVar(&point, "point", 0, "show the phases, topology and flows of point `N`, as numbered in the report")
	return cmd
}
