package tracefile

import (
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/nodesim/nodesim/internal/testenv"
)

func TestPublicFilesMatchTheirExpectedCounts(t *testing.T) {
	table, err := os.ReadFile(testenv.Shared(t, "data/captures/expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		row := strings.Split(line, "\t")
		t.Run(row[0], func(t *testing.T) {
			c, err := Count(t.Context(), []string{testenv.Shared(t, "data/captures/"+row[0])}, Options{}, nil)
			if err != nil {
				t.Fatal(err)
			}
			for i, got := range []uint64{c.Frames, c.Packets, uint64(c.Flows.Len()), c.Counts[c.Heaviest(1)[0]]} {
				if want := row[3+i]; want != "-" && want != strconv.FormatUint(got, 10) {
					t.Errorf("%s = %d, want %s", []string{"frames", "packets", "flows", "heaviest"}[i], got, want)
				}
			}
			family := strings.FieldsFunc(row[1], func(r rune) bool { return r == '-' || r == ' ' })[0]
			if got := strings.ToLower(c.Files[0].Format); !strings.HasPrefix(got, family) {
				t.Errorf("format = %s, want %s", got, row[1])
			}
		})
	}
}

func BenchmarkCountCapture(b *testing.B) {
	path := testenv.Shared(b, "data/captures/large/univ1_pt8.pcap.gz")
	b.ReportAllocs()
	for b.Loop() {
		if _, err := Count(b.Context(), []string{path}, Options{}, nil); err != nil {
			b.Fatal(err)
		}
	}
}
