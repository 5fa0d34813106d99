package traffic

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/nodesim/nodesim/internal/rng"
)

// requireFit makes a chi-squared test of counts against probabilities. It pools
// neighbours until they expect 20 draws.
func requireFit(t *testing.T, counts []int, probabilities []float64) {
	t.Helper()
	draws := 0
	for _, c := range counts {
		draws += c
	}
	var statistic, bins, seen, expected float64
	for i, p := range probabilities {
		seen, expected = seen+float64(counts[i]), expected+p*float64(draws)
		if expected >= 20 || i == len(probabilities)-1 && seen > expected+10 {
			statistic, bins = statistic+(seen-expected)*(seen-expected)/expected, bins+1
			seen, expected = 0, 0
		}
	}
	if chance := (distuv.ChiSquared{K: max(bins-1, 1)}).Survival(statistic); !(chance > 1e-4) {
		t.Errorf("chi-squared is %.0f over %.0f bins, which has a chance of %.2g", statistic, bins, chance)
	}
}

func zipfLaw(alpha float64, n int) []float64 {
	law, sum := make([]float64, n), 0.0
	for i := range law {
		law[i] = 1 / math.Pow(float64(i+1), alpha)
		sum += law[i]
	}
	for i := range law {
		law[i] /= sum
	}
	return law
}

func TestZipfDrawsFitTheLaw(t *testing.T) {
	flows := make([]uint32, 500_000)
	for _, alpha := range []float64{0, 0.6, 1, 1.5, 4, 2000} {
		for _, n := range []int{1, 2, 65, 1000, 50_001} {
			random := rng.New(int64(n), 0)
			newZipf(alpha, int64(n)).draw(flows, &random)
			counts := make([]int, n)
			for _, flow := range flows {
				counts[flow]++
			}
			requireFit(t, counts, zipfLaw(alpha, n))
		}
	}
}

// Sampling cannot see an error of a part in a million; the tables can be summed exactly.
func TestZipfTablesHoldTheLawExactly(t *testing.T) {
	const n = 20_011
	for _, alpha := range []float64{0, 0.01, 0.6, 1, 2} {
		z := newZipf(alpha, n)
		picked := make([]float64, len(z.boxes))
		for i, c := range z.columns {
			own := float64(c.threshold) / (1 << 64)
			picked[i] += own
			picked[c.alias] += 1 - own
		}
		got, sum := make([]float64, n), 0.0
		for i, b := range z.boxes {
			for flow := b.first; flow < b.first+b.width; flow++ {
				accepted := min((math.Pow(float64(flow+1), -alpha)-b.low)/(b.high-b.low), 1)
				got[flow] += picked[i] / float64(b.width) * accepted
				sum += picked[i] / float64(b.width) * accepted
			}
		}
		for flow, want := range zipfLaw(alpha, n) {
			if math.Abs(got[flow]/sum/want-1) > 1e-9 {
				t.Fatalf("alpha %v: rank %d has probability %v, want %v", alpha, flow+1, got[flow]/sum, want)
			}
		}
	}
}

// A box as wide as the whole law leaves all the work to the rejection step.
func TestZipfRejectsAboveTheCurve(t *testing.T) {
	z := &zipf{alpha: 1, boxes: []box{{0, 8, 0, 0.125}, {0, 8, 0.125, 1}}, columns: aliasTable([]float64{1, 7})}
	flows, counts, random := make([]uint32, 50_000), make([]int, 8), rng.New(1, 0)
	z.draw(flows, &random)
	for _, flow := range flows {
		counts[flow]++
	}
	requireFit(t, counts, zipfLaw(1, 8))
}

func TestZipfReachesTheLastOfBillionsOfFlows(t *testing.T) {
	const n = 4_000_000_000
	flows, counts, random := make([]uint32, 100_000), make([]int, 4), rng.New(1, 0)
	newZipf(0.5, n).draw(flows, &random)
	for _, flow := range flows {
		counts[flow/(n/4)]++
	}
	// At alpha 1/2 the first share x of the ranks draws √x of the packets.
	requireFit(t, counts, []float64{0.5, math.Sqrt(0.5) - 0.5, math.Sqrt(0.75) - math.Sqrt(0.5), 1 - math.Sqrt(0.75)})
}

func BenchmarkZipf(b *testing.B) {
	z, random, flows := newZipf(0.6, 10e6), rng.New(1, 0), make([]uint32, 1000)
	for b.Loop() {
		z.draw(flows, &random)
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(flows)), "ns/draw")
}
