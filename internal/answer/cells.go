package answer

import (
	"fmt"
	"math"
	"strconv"

	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/nodesim/nodesim/internal/units"
	"github.com/nodesim/nodesim/results"
)

// none fills a cell that has no value.
const none = "-"

func halfWidth(e results.Estimate) float64 { return e.High - e.Mean }

func timeCell(e results.Estimate) string {
	text := units.ShortSeconds(e.Mean)
	switch half := halfWidth(e); {
	case half == 0:
		text += " ±0"
	case half > 0:
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(half, 'g', 2, 64), 64)
		text += " ±" + units.ShortSeconds(rounded)
	}
	return text
}

// shareCell gives its interval in percentage points.
func shareCell(e results.Estimate) string {
	percent := 100 * e.Mean
	if e.Mean < 1 {
		percent = min(percent, 99.9) // only all is 100%
	}
	text := fmt.Sprintf("%.1f%%", percent)
	if half := halfWidth(e); !math.IsNaN(half) {
		text += fmt.Sprintf(" ±%.1f", 100*half)
	}
	return text
}

func meanTimeCell(e results.Estimate) string { return units.ShortSeconds(e.Mean) }
func countCell(e results.Estimate) string    { return units.ShortCount(e.Mean) }
func wholeCell(e results.Estimate) string    { return grouped(int64(math.Round(e.Mean))) }
func bytesCell(e results.Estimate) string    { return units.ShortBytes(e.Mean) }

// flagCell says in how many runs something held.
func flagCell(e results.Estimate) string {
	switch e.Mean {
	case 0:
		return "no"
	case 1:
		return "yes"
	}
	return fmt.Sprintf("%.0f of %d", e.Mean*float64(e.N), e.N)
}

// times writes a ratio to three digits.
func times(ratio float64) string {
	if ratio >= 100 {
		return grouped(int64(math.Round(ratio)))
	}
	return units.ShortCount(ratio)
}

func grouped[T int | int64 | uint64](n T) string {
	return message.NewPrinter(language.English).Sprint(n)
}

// RunsOf writes how far a sweep is: "1,200 of 5,000 runs".
func RunsOf(done, total int) string { return grouped(done) + " of " + Count(total, "run") }

// Count writes a number with its noun: "1 run", "1,200 runs".
func Count(n int, noun string) string {
	if n != 1 {
		if noun == "switch" {
			noun += "e"
		}
		noun += "s"
	}
	return grouped(n) + " " + noun
}
