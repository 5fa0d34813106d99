package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/nodesim/nodesim/internal/sim"
	"github.com/nodesim/nodesim/internal/store"
	"github.com/nodesim/nodesim/results"
)

// testdata/format1 is a folder as the first release wrote it. Users have such
// folders, so when this test fails, mend the code and leave the folder alone.
func TestAFormat1FolderStillOpens(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(filepath.Join("testdata", "format1"))); err != nil {
		t.Fatal(err)
	}
	want, err := results.ReadFolder(dir)
	if err != nil || len(want) != 4 {
		t.Fatalf("%d records, error %v", len(want), err)
	}
	contents, err := store.Read(dir)
	if err != nil {
		t.Fatal(err)
	}
	for i, record := range contents.Records {
		if record.Detail == nil || len(record.Detail.LinkBytes) != len(contents.Points[0].Graph.Links) {
			t.Errorf("record %d has no load for each link", i)
		}
		contents.Records[i].Detail = nil
	}
	if diff := cmp.Diff(want, contents.Records); diff != "" {
		t.Error(diff)
	}

	// It can be extended for as long as the model is the same, and reported on for ever.
	var stdout, stderr bytes.Buffer
	if status := execute(t.Context(), []string{"report", dir}, &stdout, &stderr); status != exitDone {
		t.Errorf("report: status %d: %s", status, &stderr)
	}
	wantStatus, wantText := exitDone, "holds 4 of 8 runs"
	if sim.Model != contents.Model {
		wantStatus, wantText = exitBadInput, "runs of model 1"
	}
	status := execute(t.Context(), []string{"run", dir, "--set", "repetitions=2"}, &stdout, &stderr)
	if status != wantStatus || !strings.Contains(stderr.String(), wantText) {
		t.Errorf("run: status %d: %s", status, &stderr)
	}
}
