package report

import (
	"testing"

	"github.com/nodesim/nodesim/results"
)

func TestNoErrorIsRoundedToZero(t *testing.T) {
	for want, flow := range map[string]results.Flow{
		"0": {Count: 7, TrueCount: 7}, "–": {Count: 7}, "+25.00%": {Count: 5, TrueCount: 4},
		"−0.002%": {Count: 49_999, TrueCount: 50_000}, "+0.01%": {Count: 10_001, TrueCount: 10_000},
	} {
		if got := countError(flow); got != want {
			t.Errorf("%+v: %s, want %s", flow, got, want)
		}
	}
}
