// Nodesim simulates NODE, network-wide top-k flow detection in programmable
// switches, and compares it with a central controller.
//
// Run "nodesim help" for the commands.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A signal asks for an orderly stop. A second one, or a few seconds, ends the
	// process anyway, which no stored result suffers from.
	context.AfterFunc(ctx, func() {
		stop()
		time.Sleep(5 * time.Second)
		fmt.Fprintln(os.Stderr, "nodesim: interrupted")
		os.Exit(exitFailed)
	})
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
