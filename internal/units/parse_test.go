package units

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nodesim/nodesim/des"
	"github.com/nodesim/nodesim/internal/input"
)

// check holds each spelling to its value, and each refused text to a word of its error.
func check[T comparable](t *testing.T, parse func(string) (T, error), spellings map[T][]string, refused map[string]string) {
	t.Helper()
	for want, texts := range spellings {
		for _, text := range texts {
			if got, err := parse(text); got != want || err != nil {
				t.Errorf("%q = %v, %v; want %v", text, got, err, want)
			}
		}
	}
	for text, word := range map[string]string{
		"": "not a number", "fast": "not a number", ".nan": "finite", "NaN": "finite", "-.inf": "finite", "Infinity": "finite",
		"-1": "negative", "1e999999999": "exponent", "1,000": "ambiguous", "1,2,3": "not a number", strings.Repeat("9", 200): "too long",
	} {
		refused[text] = word
	}
	for text, word := range refused {
		if got, err := parse(text); !input.IsError(err) || !strings.Contains(err.Error(), word) {
			t.Errorf("%q = %v, %v; want an input error with %q", text, got, err, word)
		}
	}
}

func TestParseDuration(t *testing.T) {
	check(t, ParseDuration, map[des.Duration][]string{
		0:               {"0", "0s", "0.0"},
		6720:            {"6.72ns", "6720 ps", "6.7204ns"},
		1_500_000:       {"1.5us", "1.5 \u00b5s", "1.5\u00a0\u03bcs", "1.5US", "1,5 usec", "1_500ns", "1.5e-6s", "1.5 microseconds", ".0015ms"},
		des.MaxDuration: {"24h", "1440 min", "86400 seconds"},
	}, map[string]string{"10": "no unit", "1m": "ambiguous", "25h": "range", "1e90s": "range", "0.1ps": "resolution", "1 fortnight": "unknown unit"})
}

func TestParseBandwidth(t *testing.T) {
	check(t, ParseBandwidth, map[float64][]string{
		100e9:   {"100G", "100Gbps", "100 Gbit/s", "100 gbps", "100GBPS", "100Gb/s", "100GbE", "100 Gbit", "1e11bps", "0.1T", "100000mbps", "12.5 Gbyte/s"},
		1 << 20: {"1 Mibit"},
	}, map[string]string{"100": "no unit", "100GB/s": "800Gbps", "100GBps": "bits or bytes", "100GB": "bits or bytes", "1ms": "unknown unit"})
}

func TestParseSize(t *testing.T) {
	check(t, ParseSize, map[int64][]string{
		1 << 20: {"1MiB", "1 mib", "1MIB", "1024KiB", "1_048_576 bytes", "1,048,576B"},
		20e6:    {"20MB", "20mb", "2e7B"},
		104857:  {"0.1MiB"},
	}, map[string]string{"512": "no unit", "1M": "unknown unit", "1Mb": "bits or bytes", "1.5B": "whole", "1e30B": "too large"})
}

func TestParseCount(t *testing.T) {
	check(t, ParseCount, map[int64][]string{
		1e6:       {"1M", "1m", "1e6", "1E+06", "1_000_000", "1,000,000", "1000k", "1000 K", "1000000.0", "0.001G"},
		4096:      {"4Ki", "0x1000", "04096"},
		1<<63 - 1: {"9223372036854775807"},
	}, map[string]string{"1.5": "whole", "9223372036854775808": "too large", "1us": "unknown unit"})
}

func TestParseRate(t *testing.T) {
	check(t, ParseRate, map[float64][]string{135.6e6: {"135.6M", "135.6 Mpps", "135.6M/s", "1.356e8", "135.6 M packets/s"}},
		map[string]string{"10Gbps": "not a packet rate"})
}

func TestParseFraction(t *testing.T) {
	check(t, ParseFraction, map[float64][]string{0.001: {"0.001", "0.1%", "0.1 %", "1e-3", "0,001"}, 0.07: {"7%"}, 1: {"1", "100%"}},
		map[string]string{"5": "5% or 0.05", "101%": "over 100%", "500": "over 100%", "1ms": "unknown unit"})
}

func TestParseNumber(t *testing.T) {
	check(t, ParseNumber, map[float64][]string{0.6: {"0.6", ".6", "6e-1"}, 1000: {"1k"}}, map[string]string{"1%": "no unit", "1m": "no unit"})
}

func roundTrip[T comparable](t *testing.T, text string, parse func(string) (T, error), format func(T) string) {
	value, err := parse(text)
	if err != nil {
		if !input.IsError(err) {
			t.Fatalf("%q: %v is not an input error", text, err)
		}
		return
	}
	// Values far outside every setting's range may be written with an exponent that is refused.
	if again, err := parse(format(value)); again != value && !strings.Contains(fmt.Sprint(err), "exponent") {
		t.Fatalf("%q = %v, written %q = %v, %v", text, value, format(value), again, err)
	}
}

func FuzzRoundTrip(f *testing.F) {
	for _, text := range []string{"1.5us", "135.6M", "0.07", "1e-12", "33.333333333333336%", "1536KiB", "1.1Gbps", "123456789", "0"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		roundTrip(t, text, ParseDuration, des.Duration.String)
		roundTrip(t, text, ParseBandwidth, Bandwidth)
		roundTrip(t, text, ParseSize, Size)
		roundTrip(t, text, ParseCount, Count)
		roundTrip(t, text, ParseRate, Rate)
		roundTrip(t, text, ParseFraction, Fraction)
		roundTrip(t, text, ParseNumber, Number)
	})
}
