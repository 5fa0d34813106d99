package sim

import (
	"testing"

	"github.com/nodesim/nodesim/results"
)

func controlled(settings string) string { return "systems={c: {kind: controller, " + settings + "}}" }

func TestControllerPhasesByHand(t *testing.T) {
	const entries = 8 * 8192
	for _, c := range []struct {
		settings                                string
		read, collect, merge, distribute, write float64
	}{
		// Frames of 180 entries take 121.28 ns, and a table is 45.5 of them.
		{"profile: driver", 7.5e-3 + 3.68e-6*16384, 8*45.5*121.28e-9 + 3.5e-6, 0.19e-6 * entries, 8*45.5*121.28e-9 + 3.5e-6, 7.9e-3 + 2.12e-6*16384},
		// Each entry, and on the way down each acknowledgement, takes 6.72 ns of the controller's link.
		{"profile: export, cores: 4", 4096 / 135.6e6, entries * 6.72e-9, 0.19e-6 * entries / 4, entries * 6.72e-9, 4096 / 135.6e6},
		{"profile: ideal", 4096 / 135.6e6, entries * 6.72e-9, 0, entries * 6.72e-9, 4096 / 135.6e6},
	} {
		rec := converge(t, small, "tables.cells=4096", controlled(c.settings))
		for name, want := range map[string]float64{"read": c.read, "collect": c.collect, "merge": c.merge, "distribute": c.distribute, "write": c.write} {
			if got := phaseSeconds(rec, name); !near(got, want, 0.03) {
				t.Errorf("%s: %s takes %v s, want %v", c.settings, name, got, want)
			}
		}
		if m := rec.Messages; m.Entries != 2*entries || m.Resent != 0 || rec.Dropped != (results.Dropped{}) {
			t.Errorf("%s: %+v, dropped %+v", c.settings, m, rec.Dropped)
		}
	}
}

func TestControllerInstallsOneListUnderEveryProfileAndLoss(t *testing.T) {
	want := converge(t, small, controlled("profile: ideal"), "network=none").TableDigest
	for _, profile := range []string{"driver", "export", "ideal"} {
		rec := converge(t, small, controlled("profile: "+profile), "topology.link.loss=10%")
		if rec.TableDigest != want || rec.Messages.Resent == 0 || rec.Messages.Entries != 2*8*128 {
			t.Errorf("%s: digest %s, want %s; %+v", profile, rec.TableDigest, want, rec.Messages)
		}
	}
}

func TestControllerIsLosslessOnEveryTopology(t *testing.T) {
	for _, topology := range topologies {
		for _, profile := range []string{"driver", "export"} {
			if rec := converge(t, on(topology), controlled("profile: "+profile)); rec.Messages.Resent != 0 || rec.Dropped != (results.Dropped{}) {
				t.Errorf("%s, %s: %+v, dropped %+v", topology, profile, rec.Messages, rec.Dropped)
			}
		}
	}
}
