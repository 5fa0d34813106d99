package tracefile

import (
	"fmt"
	"strings"
	"testing"
)

func TestRecordsAreSpreadInTimeOrder(t *testing.T) {
	const content = `src,dst,start,duration,packets,bytes
10.0.0.1,10.0.0.9,13,1,2,100
10.0.0.2,10.0.0.9,10,6,4,402
10.0.0.3,10.0.0.9,11,9,1,60
`
	equal(t, "packets", packetsOf(t, content, Options{}), []Packet{
		{10e9, 1, 101, true}, {11e9, 2, 60, true}, {12e9, 1, 101, true}, {13e9, 0, 50, true},
		{14e9, 0, 50, true}, {14e9, 1, 100, true}, {16e9, 1, 100, true},
	})
}

func TestRecordsWithoutDistinctTimesInterleave(t *testing.T) {
	for content, want := range map[string]string{
		"src,packets\n10.0.0.1,4\n10.0.0.2,2\n":             "010010",
		"src,packets\n10.0.0.1,1\n10.0.0.2,1\n10.0.0.1,1\n": "010",
		"src,packets,ts\n10.0.0.1,3,5\n10.0.0.2,2,5\n":      "01010",
	} {
		var got strings.Builder
		for _, p := range packetsOf(t, content, Options{Key: "source"}) {
			fmt.Fprint(&got, p.Flow)
		}
		equal(t, content, got.String(), want)
	}
}

func TestAHugeRecordIsNotHeldInMemory(t *testing.T) {
	c, err := Count(t.Context(), []string{save(t, "src,packets,ts,td\n10.0.0.1,900000000001,0,900\n")}, Options{Key: "source"}, nil)
	check(t, err)
	r, err := c.Replay(0)
	check(t, err)
	defer r.Close()
	for i := range int64(100) {
		if p, err := r.Next(); err != nil || p.Time != i {
			t.Fatalf("packet %d = %+v, %v", i, p, err)
		}
	}
}
