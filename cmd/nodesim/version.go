package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/nodesim/nodesim/internal/sim"
	"github.com/nodesim/nodesim/internal/version"
	"github.com/nodesim/nodesim/results"
)

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "nodesim %s (model %d, results format %d, %s %s/%s)\n",
				version.String(), sim.Model, results.Format, runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}
