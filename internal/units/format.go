package units

import (
	"math"
	"strconv"
	"strings"
)

// The functions of this group write a value exactly: parsing gives it back.
// A duration's String method does the same.

// Number writes x without an exponent.
func Number(x float64) string { return shift(x, 0) }

// Fraction writes a share as "0.1%".
func Fraction(share float64) string {
	if share == 0 {
		return "0"
	}
	return shift(share, 2) + "%"
}

// Bandwidth writes bits a second as "100Gbps".
func Bandwidth(bps float64) string { return Rate(bps) + "bps" }

// Rate writes packets a second as "135.6M".
func Rate(perSecond float64) string {
	i := 0
	for i < 4 && perSecond >= math.Pow10(3*i+3) {
		i++
	}
	return shift(perSecond, -3*i) + decimalPrefixes[i]
}

// Count writes n as "200k" or "4096".
func Count(n int64) string {
	i := 0
	if n >= 10_000 {
		for ; i < 4 && n%1000 == 0; i++ {
			n /= 1000
		}
	}
	return strconv.FormatInt(n, 10) + decimalPrefixes[i]
}

// Size writes bytes as "1MiB", "20MB" or "1500B".
func Size(bytes int64) string {
	best := strconv.FormatInt(bytes, 10) + "B"
	least := bytes
	for _, base := range []int64{1000, 1024} {
		for i, n := 1, bytes; i <= 4 && n != 0 && n%base == 0; i++ {
			if n /= base; n < least {
				least, best = n, strconv.FormatInt(n, 10)+decimalPrefixes[i]+"B"
				if base == 1024 {
					best = strconv.FormatInt(n, 10) + binaryPrefixes[i] + "B"
				}
			}
		}
	}
	return best
}

var (
	decimalPrefixes = []string{"", "k", "M", "G", "T"}
	binaryPrefixes  = []string{"", "Ki", "Mi", "Gi", "Ti"}
)

// shift writes x·10^places by moving the decimal point, so that nothing is rounded.
func shift(x float64, places int) string {
	if x == 0 || math.IsNaN(x) || math.IsInf(x, 0) {
		return strconv.FormatFloat(math.Abs(x), 'g', -1, 64)
	}
	if x < 0 {
		return "-" + shift(-x, places)
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	power += places
	digits := strings.Replace(mantissa, ".", "", 1)
	switch {
	case power < -9 || power > 20:
		return mantissa + "e" + strconv.Itoa(power)
	case power < 0:
		return "0." + strings.Repeat("0", -power-1) + digits
	case power+1 >= len(digits):
		return digits + strings.Repeat("0", power+1-len(digits))
	}
	return digits[:power+1] + "." + digits[power+1:]
}

// The functions of this group round to three digits, for tables.

// ShortSeconds writes a time as "1.23 ms".
func ShortSeconds(seconds float64) string {
	if seconds == 0 {
		return "0 s"
	}
	return short(seconds*1e12, 1000, []string{"ps", "ns", "µs", "ms", "s"}, "")
}

// ShortCount writes a count as "4.5 M" or "12".
func ShortCount(n float64) string { return short(n, 1000, decimalPrefixes, "") }

// ShortBytes writes a size as "288 KiB".
func ShortBytes(bytes float64) string { return short(bytes, 1024, binaryPrefixes, "B") }

// ShortBandwidth writes bits a second as "100 Gb/s".
func ShortBandwidth(bps float64) string { return short(bps, 1000, decimalPrefixes, "b/s") }

// ShortFraction writes a share as "0.1%".
func ShortFraction(share float64) string { return threeDigits(100*share) + "%" }

// Short writes a value in one of the units of a swept setting: "s", "bps", "B",
// "fraction", "/s" or "". A value without a unit is not rounded.
func Short(x float64, unit string) string {
	switch unit {
	case "s":
		return ShortSeconds(x)
	case "bps":
		return ShortBandwidth(x)
	case "B":
		return ShortBytes(x)
	case "fraction":
		return ShortFraction(x)
	case "/s":
		return ShortCount(x) + "/s"
	}
	if x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		return Count(int64(x))
	}
	return Number(x)
}

func short(x, base float64, prefixes []string, unit string) string {
	i := 0
	for ; i < len(prefixes)-1 && math.Abs(x) >= base-0.5; i++ {
		x /= base
	}
	return strings.TrimSpace(threeDigits(x) + " " + prefixes[i] + unit)
}

func threeDigits(x float64) string {
	if math.Abs(x) >= 100 {
		return Number(math.Round(x))
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return Number(rounded)
}
