package chart

import (
	"image/color"
	"math"

	"github.com/nodesim/nodesim/internal/report/figure"
	"github.com/nodesim/nodesim/internal/units"
	"github.com/nodesim/nodesim/results"
)

// phaseOrder lists the phases as they come, each with its shade of the system's
// colour: from -1 (black) to 1 (white). Neighbours differ in grey too.
var phaseOrder = []struct {
	name  string
	shade float64
}{
	{"snapshot", -0.65}, {"aggregation", 0.55}, {"consolidation", 0},
	{"representative-snapshot", -0.9}, {"representative-aggregation", 0.82}, {"representative-consolidation", -0.38},
	{"distribution", 0.3}, {"publish", -1},
	{"read", -0.55}, {"collect", 0.55}, {"merge", 0}, {"distribute", 0.8}, {"write", -1},
	{"recount", 0},
}

func shaded(c color.RGBA, shade float64) color.RGBA {
	if shade < 0 {
		return figure.Mix(c, figure.RGB(0), -shade)
	}
	return figure.Mix(c, figure.White, shade)
}

// Timeline draws a row for each member, with a bar for each of its phases.
func Timeline(s System, remark string, lines []results.Timeline) *figure.Figure {
	f := figure.New("Timeline of "+s.Name, figure.Column)
	pitch := min(max(120/float64(len(lines)), min(7.5, 200/float64(len(lines)))), 12)
	every := int(math.Ceil(7.4 / pitch))
	end, names := 0.0, make([]string, len(lines))
	for i, line := range lines {
		for _, span := range line.Spans {
			end = max(end, span.End)
		}
		// The last row is the controller's, if there is one.
		if last := len(lines) - 1; i == last || i%every == 0 && last-i >= every {
			names[i] = figure.Clip(line.Member, figure.Small, 56)
		}
	}
	if end == 0 {
		end = 1e-9
	}
	r := figure.Rect{Left: figure.Margin + max(figure.Widest(names, figure.Small), 6) + 4, Top: figure.Margin + 14, Height: pitch*float64(len(lines)) + 2}
	r.Width = f.Width - figure.Margin - 10 - r.Left
	x := timeScale(end, r.Width)
	heading(f, figure.Margin, f.Width-figure.Margin, r.Top-2, s, remark)
	grid(f, r, x, true)
	for i, name := range names {
		f.Text(figure.Pt(r.Left-4, r.Top+pitch*(float64(i)+0.5)), name, smallRight)
	}
	var keys []figure.Key
	for _, phase := range phaseOrder {
		bars := phaseBars(lines, phase.name, r, x, pitch)
		if len(bars) == 0 {
			continue
		}
		paint := shaded(s.Color, phase.shade)
		if phase.name == "recount" { // after the answer, so not in its colour
			paint = figure.RGB(0xb4bac2)
		}
		path := new(figure.Path)
		for _, bar := range bars {
			path.Box(bar)
		}
		f.Fill(path, paint)
		keys = append(keys, boxKey(phase.name, paint))
	}
	xAxis(f, r, x)
	bottom := xTitle(f, r.Left, r.Right(), r.Bottom()+axisHeight, "Time since the cycle began")
	f.Height = f.Legend(bottom+2, keys) + figure.Margin
	return f
}

// phaseBars returns one phase's bars. Rows too thin to tell apart touch, and
// those that look the same become one bar.
func phaseBars(lines []results.Timeline, phase string, r figure.Rect, x *scale, pitch float64) (bars []figure.Rect) {
	space := 0.0
	if pitch >= 3 {
		space = pitch / 5
	}
	place := func(seconds float64) float64 { return math.Round(r.At(x.at(seconds), 0).X*4) / 4 }
	for i, line := range lines {
		for _, span := range line.Spans {
			if span.Phase != phase {
				continue
			}
			bar := figure.Rect{Left: place(span.Start), Top: r.Top + pitch*float64(i) + space/2, Height: pitch - space}
			bar.Width = max(place(span.End)-bar.Left, 0.4)
			if n := len(bars) - 1; n >= 0 && bars[n].Left == bar.Left && bars[n].Width == bar.Width && bar.Top-bars[n].Bottom() < 1e-6 {
				bars[n].Height += bar.Height
			} else {
				bars = append(bars, bar)
			}
		}
	}
	return bars
}

// timeScale runs from 0 to end exactly.
func timeScale(end, width float64) *scale {
	s, step := &scale{high: end, to: 1}, roundStep(end/6)
	s.tick(0, "0")
	for i := 1.0; i*step <= end*(1+1e-9); i++ {
		s.tick(i*step, units.ShortSeconds(i*step))
	}
	s.thin(width)
	return s
}

func boxKey(label string, paint color.RGBA) figure.Key {
	return figure.Key{Label: label, Width: 7, Draw: func(f *figure.Figure, at figure.Point) {
		f.Fill(figure.Box(figure.Around(at, 3.2)), paint)
	}}
}
