package main

import (
	"strconv"

	"github.com/spf13/cobra"

	"github.com/nodesim/nodesim/internal/slurm"
)

func newSlurmTaskCommand() *cobra.Command {
	return &cobra.Command{
		Use:    slurm.TaskCommand + " DIR BATCH",
		Short:  "Run one task of a job that run --slurm submitted",
		Hidden: true,
		Args:   cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			batch, err := strconv.Atoi(args[1])
			if err != nil {
				return err
			}
			return slurm.RunTask(cmd.Context(), args[0], batch, localOptions(newConsole(cmd)))
		},
	}
}
