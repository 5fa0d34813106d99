package results

import (
	"math"
	"testing"
)

func TestMeanUsesStudentsT(t *testing.T) {
	// The quantiles are from a printed table: 12.706 at one degree of freedom, 2.776 at four.
	for _, test := range []struct {
		values     []float64
		mean, half float64
	}{
		{[]float64{1, 3}, 2, 12.706},
		{[]float64{1, 2, 3, 4, 5}, 3, 2.776 * math.Sqrt(2.5/5)},
	} {
		e := Mean(test.values)
		if e.N != len(test.values) || e.Mean != test.mean || !(math.Abs(e.High-e.Mean-test.half) < 1e-3 && math.Abs(e.Mean-e.Low-test.half) < 1e-3) {
			t.Errorf("%v: got %+v, want %v ± %v", test.values, e, test.mean, test.half)
		}
	}
}

func TestMeanOfFewOrEqualValues(t *testing.T) {
	if e := Mean([]float64{0.1, 0.1, 0.1}); e != (Estimate{3, 0.1, 0.1, 0.1}) {
		t.Errorf("equal values: %+v", e)
	}
	if e := Mean([]float64{7}); e.Mean != 7 || !math.IsNaN(e.Low) || !math.IsNaN(e.High) {
		t.Errorf("one value: %+v", e)
	}
	if e := Mean(nil); e.N != 0 || !math.IsNaN(e.Mean) {
		t.Errorf("no value: %+v", e)
	}
}
