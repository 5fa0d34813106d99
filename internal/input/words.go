package input

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// longestWord bounds the work of Nearest and the length of Quote, in runes.
const longestWord = 64

// Nearest returns the valid word that is fewest edits from word, ignoring case;
// the first of equals. It returns "" only when valid is empty.
func Nearest(word string, valid []string) string {
	typed := lowerRunes(word)
	nearest, least := "", -1
	for _, v := range valid {
		cost := 2 * edits(typed, lowerRunes(v))
		// An abbreviation, or a word with a suffix, is nearer than its length says.
		if a, b := Fold(string(typed)), Fold(v); min(len(a), len(b)) >= 3 && (strings.HasPrefix(a, b) || strings.HasPrefix(b, a)) {
			cost = min(cost, 3)
		}
		if least < 0 || cost < least {
			nearest, least = v, cost
		}
	}
	return nearest
}

func lowerRunes(s string) []rune {
	r := []rune(strings.ToLower(s[:min(len(s), utf8.UTFMax*longestWord)]))
	return r[:min(len(r), longestWord)]
}

// edits counts the insertions, deletions, substitutions and swaps of neighbours that turn a into b.
func edits(a, b []rune) int {
	var d [longestWord + 1][longestWord + 1]uint8
	for i := range len(a) + 1 {
		for j := range len(b) + 1 {
			if i == 0 || j == 0 {
				d[i][j] = uint8(i + j)
				continue
			}
			d[i][j] = d[i-1][j-1]
			if a[i-1] != b[j-1] {
				d[i][j] = 1 + min(d[i-1][j-1], d[i-1][j], d[i][j-1])
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return int(d[len(a)][len(b)])
}

// Fold keeps only the letters and digits of a name, in lower case, so that
// "Src IP", "src_ip" and "srcIP" compare equal.
func Fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// Printable makes users' text safe for one line of a terminal: control
// characters, direction overrides and invalid bytes become Go escapes.
func Printable(s string) string {
	var b strings.Builder
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if unicode.IsGraphic(r) && (r != utf8.RuneError || size > 1) {
			b.WriteString(s[:size])
		} else {
			quoted := strconv.QuoteToASCII(s[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		}
		s = s[size:]
	}
	return b.String()
}

// Quote returns users' text for a message: printable, in quotes, and cut short if long.
func Quote(s string) string {
	runes := 0
	for i := range s {
		if runes++; runes > longestWord {
			s = s[:i] + "…"
			break
		}
	}
	return `"` + Printable(s) + `"`
}
