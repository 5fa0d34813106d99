package tracefile

import "testing"

func TestCounts(t *testing.T) {
	for cell, want := range map[string]uint64{
		"0": 0, "007": 7, "12.0": 12, "12,00": 12, "1200.000000": 1200, "1200.000": 1200, "1,200": 1200, "1 200": 1200, "1'200": 1200,
		"1\u00a0200": 1200, "1.200.000": 1200000, "1,200,000.00": 1200000, "1.200,00": 1200, "1.2e3": 1200, "1.2 M": 1200000, "0x0303": 771,
	} {
		if got, err := parseCount(cell); got != want || err != nil {
			t.Errorf("%q = %d, %v; want %d", cell, got, err, want)
		}
	}
	for _, cell := range []string{"1.200", "12.000", "1.5", "1,5", "12,34", "-3", "Inf", "many", "1e30", "18446744073709551615"} {
		if got, err := parseCount(cell); err == nil {
			t.Errorf("%q = %d, want an error", cell, got)
		}
	}
}
