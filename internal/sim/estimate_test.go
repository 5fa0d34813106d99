package sim

import (
	"strings"
	"testing"

	"github.com/nodesim/nodesim/internal/input"
)

func TestEstimateIsNearTheRun(t *testing.T) {
	for _, topology := range topologies[:5] {
		for _, sets := range [][]string{
			nil,
			{"sync.delivery=unicast", "sync.ack=block", "topology.link.loss=2%"},
			{"sync.ack=table", "topology.link.loss=1%"},
			{"systems.node.clusters=3", "systems.node.consolidate=tree", "topology.link.loss=5%"},
			{controlled("profile: export")},
		} {
			size, err := Estimate(point(t, on(topology), sets...), 0)
			rec := converge(t, on(topology), sets...)
			if err != nil || size.Entries != float64(rec.Messages.Entries) ||
				!near(size.Frames, float64(rec.LinkFrames), 0.5) || !near(size.Resent, float64(rec.Messages.Resent), 0.6) {
				t.Errorf("%s %v: %+v (%v); the run has %d frames, %+v", topology, sets, size, err, rec.LinkFrames, rec.Messages)
			}
		}
	}
}

func TestEstimateRefusesWhatIsTooLarge(t *testing.T) {
	for remedy, sets := range map[string][]string{
		"use clusters": {"topology={kind: leaf-spine, leaves: 2000, spines: 4}", "tables.cells=65536"},
		"sync.ack":     {"topology.k=12", "tables.cells=32768", "sync.ack=table", "topology.link.loss=1%"},
		"duration":     {"mode=continuous", "duration=3600s", "traffic.packets=null"},
	} {
		if _, err := Estimate(point(t, small, sets...), 0); !input.IsError(err) || !strings.Contains(err.Error(), remedy) {
			t.Errorf("%v: %v", sets, err)
		}
	}
}
