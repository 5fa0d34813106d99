package plan

import (
	"strings"
	"testing"

	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/scenarios"
)

func TestASearchPastTheMachinesMemoryIsRefused(t *testing.T) {
	s, err := scenarios.Load("quick")
	if err != nil {
		t.Fatal(err)
	}
	_, err = Find(t.Context(), s, Targets{Recall: 0.9, Within: 1}, Options{MaxCells: 1024, Confirm: 1, Workers: 1, Memory: 1 << 10})
	if !input.IsError(err) || !strings.Contains(err.Error(), "there is 1 KiB here") {
		t.Errorf("got %v", err)
	}
}
