// Package units reads quantities as people write them, and writes them back.
//
// Numbers are read exactly, so 0.1% and 0.001 are the same value. Letter case
// is ignored wherever it cannot change the meaning. Every error is an
// *input.Error without a file or line, which the caller adds.
package units

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
)

const maxLength = 100

var (
	numeral   = regexp.MustCompile(`^([+-]?(?:\d[\d_,]*(?:\.[\d_]*)?|\.\d[\d_]*))([eE][+-]?\d+)?(.*)$`)
	thousands = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$`)
	nonFinite = regexp.MustCompile(`(?i)^[+-]?(\.?(nan|inf)|∞)`)
)

// A quantity is a number and the unit after it.
type quantity struct {
	text   string // as written
	number *big.Rat
	digits string // the number as written
	unit   string // without spaces, in its own case
}

func fault(remedy, format string, args ...any) error {
	return &input.Error{Cause: fmt.Sprintf(format, args...), Remedy: remedy}
}

// split reads a number that is not negative. example shows a valid value.
func split(text, example string) (quantity, error) {
	text = strings.TrimSpace(text)
	like := "write it like " + example
	if len(text) > maxLength {
		return quantity{}, fault(like, "%.20q… is too long for a number", text)
	}
	if nonFinite.MatchString(text) {
		return quantity{}, fault(like, "%q is not a finite number", text)
	}
	m := numeral.FindStringSubmatch(strings.Replace(text, "−", "-", 1))
	if m == nil {
		return quantity{}, fault(like, "%q is not a number", text)
	}
	digits := strings.ReplaceAll(m[1], "_", "")
	if strings.Contains(digits, ",") {
		switch grouped := thousands.MatchString(digits); {
		case !grouped:
			digits = strings.Replace(digits, ",", ".", 1)
		case strings.Count(digits, ",") > 1 || strings.Contains(digits, "."):
			digits = strings.ReplaceAll(digits, ",", "")
		default:
			return quantity{}, fault(
				fmt.Sprintf("write %s or %s", strings.Replace(text, ",", "", 1), strings.Replace(text, ",", ".", 1)),
				"%q is ambiguous: the comma may mark thousands or decimals", text)
		}
	}
	if len(strings.TrimLeft(m[2], "eE+-0")) > 2 {
		return quantity{}, fault(like, "the exponent of %q is out of range", text)
	}
	number, ok := new(big.Rat).SetString(digits + m[2])
	if !ok {
		return quantity{}, fault(like, "%q is not a number", text)
	}
	if number.Sign() < 0 {
		return quantity{}, fault(like, "%q is negative", text)
	}
	return quantity{text, number, m[1] + m[2], strings.Join(strings.Fields(m[3]), "")}, nil
}

func (q quantity) times(factor int64) *big.Rat {
	return new(big.Rat).Mul(q.number, big.NewRat(factor, 1))
}

func (q quantity) float(factor int64) float64 {
	f, _ := q.times(factor).Float64()
	return f
}

func (q quantity) whole(factor int64, of string) (int64, error) {
	r := q.times(factor)
	if !r.IsInt() {
		return 0, fault("round it", "%q is not a whole number%s", q.text, of)
	}
	if !r.Num().IsInt64() {
		return 0, fault("lower it", "%q is too large", q.text)
	}
	return r.Num().Int64(), nil
}

// unknown describes a unit that is missing or none of valid.
func (q quantity) unknown(valid ...string) error {
	if q.unit == "" {
		return fault(fmt.Sprintf("add one of %s, as in %s%s", strings.Join(valid, ", "), q.digits, valid[2]),
			"%q has no unit", q.text)
	}
	return fault("use "+strings.Join(valid, ", "), "%q has the unknown unit %q", q.text, q.unit)
}

// prefixed reads a unit that is a multiplier, or none, and then one of bases.
func prefixed(unit string, bases ...string) (factor int64, ok bool) {
	for _, base := range bases {
		if prefix, found := strings.CutSuffix(strings.ToLower(unit), base); found {
			if factor, ok = prefixes[prefix]; ok {
				return factor, true
			}
		}
	}
	return 0, false
}

// No quantity but time comes in thousandths, so m is always mega.
var prefixes = map[string]int64{
	"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12,
	"kilo": 1e3, "mega": 1e6, "giga": 1e9, "tera": 1e12,
	"ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40,
	"kibi": 1 << 10, "mebi": 1 << 20, "gibi": 1 << 30, "tebi": 1 << 40,
}
