package scenarios

import (
	"embed"
	"slices"
	"strings"
)

//go:embed examples/*.yaml
var examples embed.FS

// An Example is a bundled scenario.
type Example struct {
	Name    string
	Summary string // the question that it asks, on one line
	Text    string // its YAML
}

// Examples returns the bundled scenarios, sorted by name.
func Examples() []Example {
	var all []Example
	for _, entry := range must(examples.ReadDir("examples")) {
		text := string(must(examples.ReadFile("examples/" + entry.Name())))
		first, _, _ := strings.Cut(text, "\n")
		all = append(all, Example{strings.TrimSuffix(entry.Name(), ".yaml"), strings.TrimSpace(strings.TrimPrefix(first, "#")), text})
	}
	slices.SortFunc(all, func(a, b Example) int { return strings.Compare(a.Name, b.Name) })
	return all
}
