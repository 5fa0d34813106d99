package tracefile

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/internal/units"
)

const (
	// maxSeconds bounds a time on either side of 1970, so that the difference of
	// two fits in 63 bits of nanoseconds. It is in 2106, as in pcap.
	maxSeconds = 1 << 32
	// maxDuration is the longest flow record, in seconds: ten years.
	maxDuration = 10 * 365 * 24 * 3600
)

// A clock reads the times of one file's flow records, as nanoseconds.
type clock struct {
	start, end, duration func(cell string) (int64, error)
}

func newClock(header []string, c *columns) clock {
	unit := func(f field) time.Duration {
		if !c.has(f) || header == nil {
			return 0
		}
		// CICFlowMeter's durations are in microseconds, and do not say so.
		if f == durationField && input.Fold(header[c[f]]) == "flowduration" && input.Column(header, "flow_iat_mean") >= 0 {
			return time.Microsecond
		}
		return unitOf(header[c[f]])
	}
	start, end, duration := unit(startField), unit(endField), unit(durationField)
	days := new(calendar)
	return clock{
		func(cell string) (int64, error) { return days.parseInstant(cell, start) },
		func(cell string) (int64, error) { return days.parseInstant(cell, end) },
		func(cell string) (int64, error) { return parseDuration(cell, duration) },
	}
}

var unitSuffix = regexp.MustCompile(`(?i)(?:(milli|micro|nano)sec(?:ond)?s?|[^a-z]([munµμ])s(?:ecs?)?)\W*$`)

// unitOf returns the unit that ends a column's name, as in "duration_ms", or 0.
func unitOf(name string) time.Duration {
	m := unitSuffix.FindStringSubmatch(name)
	if m == nil {
		return 0
	}
	switch strings.ToLower(m[1] + m[2]) {
	case "milli", "m":
		return time.Millisecond
	case "nano", "n":
		return time.Nanosecond
	}
	return time.Microsecond
}

// parseNumber reads a number that is not negative, with a decimal point or
// comma, in two parts so that it keeps the nanoseconds of a time since 1970.
func parseNumber(cell string) (whole uint64, part float64, ok bool) {
	cell = strings.Replace(cell, ",", ".", 1)
	x, err := strconv.ParseFloat(cell, 64)
	if err != nil || !(x >= 0 && x < math.MaxInt64) {
		return 0, 0, false
	}
	front, back, _ := strings.Cut(cell, ".")
	whole, err = strconv.ParseUint(front, 10, 64)
	if err != nil || strings.ContainsAny(back, "eE") {
		return uint64(x), x - math.Floor(x), true
	}
	part, _ = strconv.ParseFloat("0."+back, 64)
	return whole, part, true
}

// scale returns a number of units in nanoseconds, if it is within limit seconds.
func scale(whole uint64, part float64, unit time.Duration, limit uint64) (int64, bool) {
	return int64(whole)*int64(unit) + int64(math.Round(part*float64(unit))), whole <= limit*uint64(time.Second/unit)
}

var timeOfDay = regexp.MustCompile(`^(\d{1,5}):(\d\d):(\d\d(?:[.,]\d+)?)$`)

// parseDuration reads a number of units (seconds, if unit is 0), "01:30:00.5" or "20 ms".
func parseDuration(cell string, unit time.Duration) (int64, error) {
	if whole, part, isNumber := parseNumber(cell); isNumber {
		if unit == 0 {
			unit = time.Second
		}
		if ns, fits := scale(whole, part, unit, maxDuration); fits {
			return ns, nil
		}
	} else if m := timeOfDay.FindStringSubmatch(cell); m != nil {
		return sinceMidnight(m[1], m[2], m[3]), nil
	} else if d, err := units.ParseDuration(cell); err == nil && d >= 0 {
		return int64(d / 1000), nil
	}
	return 0, badCell("is not a duration from 0 to ten years", "write seconds, such as 1.5")
}

// sinceMidnight takes digits that a pattern has matched.
func sinceMidnight(hours, minutes, seconds string) int64 {
	whole, part, _ := parseNumber(seconds)
	ns, _ := scale(whole+60*uint64(number(minutes)+60*number(hours)), part, time.Second, maxSeconds)
	return ns
}

func number(digits string) int {
	n, _ := strconv.Atoi(digits)
	return n
}

var dateTime = regexp.MustCompile(`(?i)^(\d{1,4})([-/.])(\d\d?)[-/.](\d{1,4})` +
	`(?:(?:[t:_]|,? +)(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?([ap]m)? ?(?:z|utc|gmt|([-+])(\d\d):?(\d\d)?)?)?$`)

// A calendar reads dates. It learns from them whether the day or the month
// comes first in 01/02/2024. Until it knows, it allows one such date, for
// which either reading gives the same differences.
type calendar struct {
	known, monthFirst bool
	unsure            string
}

// parseInstant reads a date, a time of day, or a number of units since 1970.
// Without a unit, the number's size tells seconds from their thousandths.
func (c *calendar) parseInstant(cell string, unit time.Duration) (int64, error) {
	const remedy = "write it as 2024-12-31 23:59:59.5, or as seconds since 1970"
	if whole, part, isNumber := parseNumber(cell); isNumber {
		if unit == 0 {
			unit = time.Second
			for size := whole; size >= 1e11; size /= 1000 {
				unit /= 1000
			}
		}
		if ns, fits := scale(whole, part, unit, maxSeconds); fits {
			return ns, nil
		}
	} else if m := dateTime.FindStringSubmatch(cell); m != nil {
		day, sure := c.date(m[1], m[2], m[3], m[4])
		if !sure {
			return 0, badCell("leaves it unclear whether the day or the month comes first", remedy)
		}
		if ns, valid := instantOn(day, m[5:]); valid {
			return ns, nil
		}
	} else if m := timeOfDay.FindStringSubmatch(cell); m != nil {
		return sinceMidnight(m[1], m[2], m[3]), nil
	}
	return 0, badCell("is not a time from 1970 to 2105", remedy)
}

// date returns the zero Time for a day that does not exist.
func (c *calendar) date(first, separator, second, third string) (_ time.Time, sure bool) {
	year, month, day := number(first), number(second), number(third)
	if len(first) <= 2 {
		if year, day = day, year; len(third) <= 2 {
			year += 2000
		}
		monthFirst := month > 12
		switch text := first + separator + second + separator + third; {
		case separator == "." || day > 12 || month > 12:
			if c.unsure != "" || c.known && c.monthFirst != monthFirst {
				return time.Time{}, false
			}
			c.known, c.monthFirst = true, monthFirst
		case !c.known && c.unsure != "" && c.unsure != text:
			return time.Time{}, false
		case !c.known:
			c.unsure = text
		}
		if c.monthFirst {
			day, month = month, day
		}
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if t.Day() != day || int(t.Month()) != month || year < 1970 || year > 2105 {
		return time.Time{}, true
	}
	return t, true
}

// instantOn adds what dateTime matched after the date: hour, minute, second,
// AM or PM, and the zone's sign, hours and minutes.
func instantOn(day time.Time, m []string) (_ int64, valid bool) {
	hour := number(m[0])
	if day.IsZero() || hour > 24 || number(m[1]) > 59 {
		return 0, false
	}
	if m[3] != "" {
		if hour %= 12; strings.EqualFold(m[3], "pm") {
			hour += 12
		}
	}
	zone := sinceMidnight(m[5], m[6], "")
	if m[4] == "-" {
		zone = -zone
	}
	return day.UnixNano() + sinceMidnight(strconv.Itoa(hour), m[1], m[2]) - zone, true
}
