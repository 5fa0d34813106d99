package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/nodesim/nodesim/internal/input"
)

// Exit statuses. A stalled run is a result, so it ends with exitDone.
const (
	exitDone     = 0
	exitFailed   = 1
	exitBadInput = 2
)

func init() { cobra.EnableCommandSorting = false }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "nodesim",
		Short: "Simulate NODE, network-wide top-k in programmable switches, against a controller",
		Example: `  nodesim run                       a quick comparison on a lossy fat-tree
  nodesim examples                  the bundled scenarios
  nodesim run loss-sweep --out out  a sweep, with tables and a report in out/`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.PersistentFlags().CountP("verbose", "v", "log diagnostics to standard error; -vv logs more")
	root.AddCommand(
		newRunCommand(),
		newCheckCommand(),
		newPlanCommand(),
		newExamplesCommand(),
		newTopoCommand(),
		newTraceCommand(),
		newReportCommand(),
		newP4Command(),
		newSchemaCommand(),
		newVersionCommand(),
		newSlurmTaskCommand(),
	)
	return root
}

// execute runs the command line and returns the exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)

	// Left alone, "completion" answers an unknown shell with its help, which a user would then source.
	root.InitDefaultCompletionCmd(args...)
	if completion, _, err := root.Find([]string{"completion"}); err == nil {
		completion.RunE = func(cmd *cobra.Command, _ []string) error { return cmd.Help() }
	}

	// Whatever fails before a command's own code runs is a fault of usage.
	started := false
	for _, cmd := range root.Commands() {
		if run := cmd.RunE; run != nil {
			cmd.RunE = func(cmd *cobra.Command, args []string) error {
				started = true
				return run(cmd, args)
			}
		}
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return exitDone
	}
	if !started {
		err = &input.Error{Cause: strings.Join(strings.Fields(err.Error()), " "), Remedy: "see " + cmd.CommandPath() + " --help"}
	}
	message := err.Error()
	if errors.Is(err, context.Canceled) {
		message = "interrupted"
	}
	fmt.Fprintln(stderr, "nodesim:", input.Printable(message))
	if input.IsError(err) {
		return exitBadInput
	}
	return exitFailed
}
