package store

import (
	"encoding/json"
	"strings"
)

// slug makes users' text part of a file name that is valid everywhere.
func slug(text string, limit int) string {
	text = strings.Map(func(r rune) rune {
		switch {
		case r >= 'a' && r <= 'z', r >= 'A' && r <= 'Z', r >= '0' && r <= '9', strings.ContainsRune("._=-", r):
			return r
		default:
			return '-'
		}
	}, text)
	return text[:min(len(text), limit)]
}

// encode writes checked settings, which JSON can always hold.
func encode(value any) []byte {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return text
}

// numbers replaces each json.Number by an int64 if it is whole and by a
// float64 otherwise, so that a large seed keeps its last digits.
func numbers(value any) any {
	switch x := value.(type) {
	case json.Number:
		if whole, err := x.Int64(); err == nil {
			return whole
		}
		f, _ := x.Float64()
		return f
	case []any:
		for i := range x {
			x[i] = numbers(x[i])
		}
	case map[string]any:
		for key := range x {
			x[key] = numbers(x[key])
		}
	}
	return value
}
