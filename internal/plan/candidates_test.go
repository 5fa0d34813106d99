package plan

import (
	"fmt"
	"testing"
)

func TestClusterCountsAndTableSizes(t *testing.T) {
	for text, want := range map[string]string{
		"topology: {kind: leaf-spine, leaves: 100, spines: 4}":        "[1 2 4 8 10 16 32] [64 128 256]",
		"topology: {k: 6}\ntop_k: 1M":                                 "[1 2 4 6 8] [256]",
		"topology: {kind: line, switches: 3}\ntraffic: {flows: 70}":   "[1] [64 128 256]",
		"topology: {kind: ring}\nsweep: {topology.switches: [16, 4]}": "[1 2] [64 128 256]",
	} {
		points := parse(t, text).Points
		if got := fmt.Sprint(clusterCounts(points), tableSizes(points, 0.95, 300)); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
