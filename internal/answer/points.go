package answer

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/store"
	"github.com/nodesim/nodesim/scenarios"
)

// axisName is the shortest end of a swept path that says what it is.
func axisName(values []scenarios.Value, axis int) string {
	parts := strings.Split(values[axis].Path, ".")
	for from := len(parts) - 1; from > 0; from-- {
		name := strings.Join(parts[from:], ".")
		vague := slices.Contains([]string{"kind", "path", "paths", "rate", "count", "size", "at"}, name) || strings.IndexAny(name, "0123456789") == 0
		shared := slices.ContainsFunc(values, func(v scenarios.Value) bool {
			return v.Path != values[axis].Path && strings.HasSuffix("."+v.Path, "."+name)
		})
		if !vague && !shared {
			return name
		}
	}
	return values[axis].Path
}

// pointLabels writes each point's swept values, as briefly as keeps those of an axis apart.
func pointLabels(points []scenarios.Point) [][]string {
	labels := make([][]string, len(points))
	for axis := range points[0].Values {
		write := exactLabel
		for _, shorter := range []func(scenarios.Value) string{store.Label, shortLabel} {
			if keepsApart(shorter, points, axis) {
				write = shorter
			}
		}
		for i := range points {
			labels[i] = append(labels[i], write(points[i].Values[axis]))
		}
	}
	return labels
}

func shortLabel(v scenarios.Value) string {
	if _, mapping := v.Value.(map[string]any); mapping {
		return store.Label(v) // cut in the middle, it would pair a key with another's value
	}
	return clip(store.Label(v))
}

func exactLabel(v scenarios.Value) string {
	text, _ := json.Marshal(v.Value) // JSON can hold every checked value
	if _, word := v.Value.(string); word || v.Unit == "" || v.Unit == "fraction" {
		return strings.Trim(string(text), `"`)
	}
	return string(text) + " " + v.Unit
}

func keepsApart(write func(scenarios.Value) string, points []scenarios.Point, axis int) bool {
	meanings := map[string]string{}
	for i := range points {
		v := points[i].Values[axis]
		label, exact := write(v), exactLabel(v)
		if other, seen := meanings[label]; seen && other != exact {
			return false
		}
		meanings[label] = exact
	}
	return true
}

// where writes the row's swept values: "loss 1%, ack cell".
func (r *row) where() string {
	var parts []string
	for axis, label := range r.labels {
		parts = append(parts, axisName(r.point.Values, axis)+" "+label)
	}
	return strings.Join(parts, ", ")
}

// keyColumns names rows by their swept values, but for those on the omitted
// axis, and their system. A value that repeats the one above is left blank.
func keyColumns(rows []*row, omitted int) []column {
	var columns []column
	same := slices.Repeat([]bool{true}, len(rows))
	for axis := range rows[0].labels {
		if axis == omitted {
			continue
		}
		c := column{header: axisName(rows[0].point.Values, axis), text: true}
		for i, r := range rows {
			same[i] = same[i] && i > 0 && r.labels[axis] == rows[i-1].labels[axis]
			if same[i] {
				c.cells = append(c.cells, "")
			} else {
				c.cells = append(c.cells, r.labels[axis])
			}
		}
		columns = append(columns, c)
	}
	system := cellsOf("system", rows, func(r *row) string { return clip(r.System) })
	system.text = true
	return append(columns, system)
}
