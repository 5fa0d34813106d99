//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
)

const tinyScenario = "{topology: {kind: ring, switches: 3}, top_k: 2, tables: {cells: 16}, traffic: {packets: 1000, flows: 50}}"

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestOutputThatIsLostIsAFailure(t *testing.T) {
	dir := t.TempDir()
	scenario := writeTestFile(t, filepath.Join(dir, "tiny.yaml"), tinyScenario)
	for _, args := range [][]string{{"run", scenario}, {"plan", scenario, "--confirm", "1"}, {"p4", scenario, "--out", filepath.Join(dir, "p4")}, {"--help"}} {
		var stderr bytes.Buffer
		if status := execute(t.Context(), args, fullDisk{}, &stderr); status != exitFailed || !strings.Contains(stderr.String(), "no space") {
			t.Errorf("%v: status %d: %s", args, status, &stderr)
		}
	}
}

func TestAReaderThatLeavesCostsTheFolderNothing(t *testing.T) {
	dir := t.TempDir()
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	_ = reader.Close()
	defer func() { _ = writer.Close() }()
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "nodesim", "run", writeTestFile(t, filepath.Join(dir, "tiny.yaml"), tinyScenario), "--out", dir)
	cmd.Stdout, cmd.Stderr = writer, &stderr
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != exitFailed || stderr.Len() > 0 {
		t.Errorf("%v: %s", err, &stderr)
	}
	if _, err := os.Stat(filepath.Join(dir, "report.html")); err != nil {
		t.Error(err)
	}
}
