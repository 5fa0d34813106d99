package units

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/nodesim/nodesim/des"
)

var timeUnits = func() map[string]des.Duration {
	all := map[string]des.Duration{}
	for unit, names := range map[des.Duration]string{
		des.Picosecond:    "ps psec picosecond",
		des.Nanosecond:    "ns nsec nanosecond",
		des.Microsecond:   "us usec microsecond",
		des.Millisecond:   "ms msec millisecond",
		des.Second:        "s sec second",
		60 * des.Second:   "min minute",
		3600 * des.Second: "h hr hour",
	} {
		for i, name := range strings.Fields(names) {
			all[name] = unit
			if i > 0 || name == "min" {
				all[name+"s"] = unit
			}
		}
	}
	return all
}()

var micro = strings.NewReplacer("\u00b5", "u", "\u03bc", "u")

// ParseDuration reads a time such as "1.5us" or "10 ms", to the nearest
// picosecond. Only 0 needs no unit.
func ParseDuration(text string) (des.Duration, error) {
	q, err := split(text, "1.5us or 10ms")
	if err != nil || q.unit == "" && q.number.Sign() == 0 {
		return 0, err
	}
	name := micro.Replace(strings.ToLower(q.unit))
	if name == "m" {
		return 0, fault(fmt.Sprintf("write %sms or %[1]smin", q.digits), "%q is ambiguous: milliseconds or minutes", q.text)
	}
	unit, ok := timeUnits[name]
	if !ok {
		return 0, q.unknown("ps", "ns", "us", "ms", "s", "min", "h")
	}
	r := q.times(int64(unit))
	if r.Cmp(big.NewRat(int64(des.MaxDuration), 1)) > 0 {
		return 0, fault("write at most 24h", "%q is past the range of the clock", q.text)
	}
	r.Add(r, big.NewRat(1, 2))
	d := des.Duration(new(big.Int).Quo(r.Num(), r.Denom()).Int64())
	if d == 0 && q.number.Sign() != 0 {
		return 0, fault("write 0, or at least 1ps", "%q is below the resolution of the clock", q.text)
	}
	return d, nil
}

// ParseBandwidth reads "100Gbps", "100 Gbit/s" or "100G" as bits a second.
func ParseBandwidth(text string) (float64, error) {
	q, err := split(text, "100Gbps")
	if err != nil || q.unit == "" && q.number.Sign() == 0 {
		return 0, err
	}
	if factor, ok := prefixed(q.unit, "byte/s", "bytes/s", "byte/sec", "bytes/sec"); ok {
		return q.float(8 * factor), nil
	}
	factor, ok := prefixed(q.unit, "", "b", "bps", "b/s", "b/sec", "be", "bit", "bits", "bit/s", "bits/s", "bit/sec", "bits/sec", "bitps")
	if q.unit == "" && q.float(1) >= 1e6 {
		return 0, q.unknown("kbps", "Mbps", "bps", "Gbps", "Tbps")
	}
	if !ok || q.unit == "" {
		return 0, q.unknown("kbps", "Mbps", "Gbps", "Tbps", "bps")
	}
	if strings.Contains(q.unit, "B/") || strings.Contains(q.unit, "Bp") || strings.HasSuffix(q.unit, "B") {
		return 0, fault(fmt.Sprintf("write %s for bits or %s for bytes", Bandwidth(q.float(factor)), Bandwidth(q.float(8*factor))),
			"%q is ambiguous: bits or bytes", q.text)
	}
	return q.float(factor), nil
}

// ParseSize reads "1MiB", "20 MB" or "512B" as bytes. Only 0 needs no unit.
func ParseSize(text string) (int64, error) {
	q, err := split(text, "1MiB or 512B")
	if err != nil || q.unit == "" && q.number.Sign() == 0 {
		return 0, err
	}
	factor, ok := prefixed(q.unit, "b", "byte", "bytes")
	if !ok {
		return 0, q.unknown("KiB", "MiB", "B", "GiB", "kB", "MB", "GB")
	}
	if strings.HasSuffix(q.unit, "b") && q.unit != strings.ToLower(q.unit) {
		return 0, fault(fmt.Sprintf("write %sB for bytes", strings.TrimSuffix(q.text, "b")), "%q is ambiguous: bits or bytes", q.text)
	}
	if factor > 1 { // 0.1MiB is no whole number of bytes, but its meaning is plain
		r := q.times(factor)
		q.number, factor = new(big.Rat).SetInt(new(big.Int).Quo(r.Num(), r.Denom())), 1
	}
	return q.whole(factor, " of bytes")
}

// ParseCount reads a whole number such as "2M", "4Ki", "1e6", "1_000_000" or "0x100".
func ParseCount(text string) (int64, error) {
	if hex, ok := strings.CutPrefix(strings.ToLower(strings.TrimSpace(text)), "0x"); ok {
		if n, err := strconv.ParseUint(hex, 16, 63); err == nil {
			return int64(n), nil
		}
	}
	q, err := split(text, "128, 200k or 1e6")
	if err != nil {
		return 0, err
	}
	factor, ok := prefixed(q.unit, "")
	if !ok {
		return 0, q.unknown("k", "M", "G", "Ki", "Mi")
	}
	return q.whole(factor, "")
}

// ParseRate reads "10M", "10 Mpps" or "1e7/s" as packets a second.
func ParseRate(text string) (float64, error) {
	q, err := split(text, "10M or 10Mpps")
	if err != nil {
		return 0, err
	}
	factor, ok := prefixed(q.unit, "", "pps", "/s", "/sec", "p/s", "hz", "fps", "pkt/s", "pkts/s", "packets/s", "frames/s", "cells/s")
	if !ok {
		return 0, fault("write packets a second, like 10M or 10Mpps", "%q is not a packet rate", q.text)
	}
	return q.float(factor), nil
}

// ParseFraction reads "0.01" or "1%" as a share from 0 to 1.
func ParseFraction(text string) (float64, error) {
	q, err := split(text, "0.01 or 1%")
	if err != nil {
		return 0, err
	}
	percent := new(big.Rat).Quo(q.number, big.NewRat(100, 1))
	switch strings.ToLower(q.unit) {
	case "":
		if q.float(1) > 1 && q.float(1) <= 100 {
			share, _ := percent.Float64()
			return 0, fault(fmt.Sprintf("write %s%% or %s", q.digits, Number(share)),
				"%q is ambiguous: without a %% sign it is a share from 0 to 1", q.text)
		}
	case "%", "percent":
		q.number = percent
	default:
		return 0, fault("write it like 0.01 or 1%", "%q has the unknown unit %q", q.text, q.unit)
	}
	if q.float(1) > 1 {
		return 0, fault("write a share from 0 to 1, or from 0% to 100%", "%q is over 100%%", q.text)
	}
	return q.float(1), nil
}

// ParseNumber reads a finite number that is not negative and has no unit.
func ParseNumber(text string) (float64, error) {
	q, err := split(text, "0.8 or 1e3")
	if err != nil {
		return 0, err
	}
	factor, ok := prefixed(q.unit, "")
	if !ok || q.unit == "m" {
		return 0, fault("write a plain number", "%q takes no unit", q.text)
	}
	return q.float(factor), nil
}
