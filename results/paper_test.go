package results_test

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/nodesim/nodesim/internal/testenv"
)

// numbers reads a table's rows by column name. What is no number reads as 0.
func numbers(t *testing.T, path string, separator rune) (rows []map[string]float64) {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	reader := csv.NewReader(file)
	reader.Comma = separator
	lines, err := reader.ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range lines[1:] {
		row := map[string]float64{}
		for i, name := range lines[0] {
			row[name], _ = strconv.ParseFloat(line[i], 64)
		}
		rows = append(rows, row)
	}
	return rows
}

func TestStoredPaperFiguresAgreeWithTheIndependentModel(t *testing.T) {
	ours, compared, widest := numbers(t, "paper-recall.csv", ','), 0, 0.0
	for _, want := range numbers(t, testenv.Shared(t, "reference/recall.tsv"), '\t') {
		if want["packets"] != 100e6 {
			continue
		}
		i := slices.IndexFunc(ours, func(row map[string]float64) bool {
			return row["traffic.alpha"] == want["alpha"] && row["topology.leaves"] == want["members"] && row["tables.cells"] == want["cells"]
		})
		if compared++; i < 0 || ours[i]["n"] != 5 {
			t.Fatalf("no mean of five runs for %v", want)
		}
		for _, measure := range []string{"recall", "recall_held", "count_error"} {
			gap := math.Abs(ours[i][measure+"_mean"] - want[measure])
			if widest = max(widest, gap); gap > 0.05 {
				t.Errorf("%v: %s is %v", want, measure, ours[i][measure+"_mean"])
			}
		}
	}
	if t.Logf("%d settings, at most %.3f apart", compared, widest); compared == 0 {
		t.Error("the reference has no row of the paper's scale")
	}
}
