package study

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/internal/store"
	"github.com/nodesim/nodesim/internal/units"
	"github.com/nodesim/nodesim/scenarios"
)

// An Axis is a swept setting with more than one value.
type Axis struct {
	Path   string
	Title  string // for a chart
	Labels []string
	Values []float64 // ascending; nil unless all are numbers
	phrase string
	terms  []string // Labels, as they stand in a sentence
	index  []int    // by point
}

// Index returns which of the axis's values a point has.
func (a *Axis) Index(p *Point) int { return a.index[p.Number-1] }

func newAxes(points []*Point) (axes []*Axis) {
	if len(points) == 0 {
		return nil
	}
	for _, v := range points[0].Values {
		if a := newAxis(points, v.Path); len(a.Labels) > 1 {
			axes = append(axes, a)
		}
	}
	// Two settings of one kind, such as two bursts' lengths, go by their paths.
	count := map[string]int{}
	for _, a := range axes {
		count[a.Title]++
	}
	for _, a := range axes {
		if count[a.Title] > 1 {
			a.Title, a.phrase = plainWords(a.Path)
		}
	}
	slices.Reverse(axes)
	slices.SortStableFunc(axes, func(a, b *Axis) int {
		return cmp.Or(cmp.Compare(len(b.Values), len(a.Values)), cmp.Compare(len(b.Labels), len(a.Labels)))
	})
	return axes
}

func newAxis(points []*Point, path string) *Axis {
	a := &Axis{Path: path}
	a.Title, a.phrase = words(path)
	var distinct []scenarios.Value
	keys, seen, numeric := make([]string, len(points)), map[string]int{}, path != "seed"
	key := func(v scenarios.Value) string { return fmt.Sprintf("%#v", v.Value) }
	for i, p := range points {
		var v scenarios.Value
		if at := slices.IndexFunc(p.Values, func(v scenarios.Value) bool { return v.Path == path }); at >= 0 {
			v = p.Values[at]
		}
		keys[i] = key(v)
		if _, ok := seen[keys[i]]; !ok {
			_, isNumber := number(v)
			distinct, seen[keys[i]], numeric = append(distinct, v), 0, numeric && isNumber
		}
	}
	if numeric {
		value := func(v scenarios.Value) float64 { x, _ := number(v); return x }
		slices.SortStableFunc(distinct, func(a, b scenarios.Value) int { return cmp.Compare(value(a), value(b)) })
		for _, v := range distinct {
			a.Values = append(a.Values, value(v))
		}
	}
	for i, v := range distinct {
		seen[key(v)] = i
	}
	for _, k := range keys {
		a.index = append(a.index, seen[k])
	}
	a.Labels = labels(distinct)
	for i, label := range a.Labels {
		if _, mapping := distinct[i].Value.(map[string]any); mapping && !strings.HasPrefix(label, "{") {
			label = "{" + label + "}"
		}
		a.terms = append(a.terms, label)
	}
	return a
}

func number(v scenarios.Value) (float64, bool) {
	if whole, ok := v.Value.(int64); ok {
		return float64(whole), true
	}
	x, ok := v.Value.(float64)
	return x, ok
}

// labels writes values as briefly as keeps them apart.
func labels(values []scenarios.Value) []string {
	texts := make([]string, len(values))
	for _, write := range []func(scenarios.Value) string{func(v scenarios.Value) string { return brief(v, values) }, store.Label, exact} {
		for i, v := range values {
			texts[i] = input.Printable(write(v))
		}
		if len(slices.Compact(slices.Sorted(slices.Values(texts)))) == len(texts) {
			break
		}
	}
	return texts
}

func exact(v scenarios.Value) string {
	switch x, ok := number(v); {
	case !ok || v.Unit == "":
		return store.Label(v)
	case v.Unit == "fraction":
		return units.Fraction(x)
	default:
		return units.Number(x) + " " + v.Unit
	}
}

// brief leaves out a file's folder, and the keys on which all mappings agree.
func brief(v scenarios.Value, all []scenarios.Value) string {
	switch x := v.Value.(type) {
	case string:
		if strings.HasSuffix(v.Path, ".path") || strings.HasSuffix(v.Path, ".paths") {
			return filepath.Base(x)
		}
	case map[string]any:
		differing := map[string]any{}
		for key, value := range x {
			if slices.ContainsFunc(all, func(other scenarios.Value) bool {
				m, _ := other.Value.(map[string]any)
				return fmt.Sprint(m[key]) != fmt.Sprint(value)
			}) {
				differing[key] = value
			}
		}
		if len(differing) > 0 {
			text := store.Label(scenarios.Value{Value: differing})
			return text[1 : len(text)-1]
		}
	}
	return store.Label(v)
}

// A Slice is the points that differ only along one axis, in its order. It has
// nil where the sweep lacks a value.
type Slice struct {
	Title  string // the other axes' values
	Points []*Point
}

// Slices cuts the sweep along an axis.
func (s *Study) Slices(along *Axis) (all []Slice) {
	others := slices.DeleteFunc(slices.Clone(s.Axes), func(a *Axis) bool { return a == along })
	compare := func(p, q *Point) int {
		for _, a := range others {
			if c := cmp.Compare(a.Index(p), a.Index(q)); c != 0 {
				return c
			}
		}
		return 0
	}
	var last *Point
	for _, p := range slices.SortedStableFunc(slices.Values(s.Points), compare) {
		if last == nil || compare(last, p) != 0 {
			all = append(all, Slice{describe(others, p), make([]*Point, len(along.Labels))})
		}
		all[len(all)-1].Points[along.Index(p)], last = p, p
	}
	return all
}
