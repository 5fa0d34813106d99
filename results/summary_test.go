package results

import "testing"

func TestARunWithoutAMeasuredCycleIsInNoMeanOfAccuracy(t *testing.T) {
	unmeasured := Record{Status: Converged, Continuous: &Continuous{Cycles: 1}}
	measured := func(recall float64) Record {
		return Record{Status: Converged, Accuracy: Accuracy{Recall: recall}, Continuous: &Continuous{Cycles: 2, Series: []Sample{{}}}}
	}
	measures := Summarize([]Record{unmeasured, measured(0), measured(1)})[0].Measures
	if recall := measures["recall"]; recall.N != 2 || recall.Mean != 0.5 || measures["cycles"].N != 3 {
		t.Errorf("%+v", measures)
	}
	alone := Summarize([]Record{unmeasured})[0].Measures
	for _, name := range []string{"recall", "recall_held", "count_error"} {
		if e, ok := alone[name]; ok {
			t.Errorf("%s is %+v", name, e)
		}
	}
}
