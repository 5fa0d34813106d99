package tracefile

import (
	"testing"
	"time"
)

func TestInstants(t *testing.T) {
	want := time.Date(2024, 3, 14, 15, 9, 26, 535e6, time.UTC).UnixNano()
	for _, cell := range []string{
		"1710428966.535", "1710428966,535", "1710428966535", "1710428966535000", "1710428966535000000", "1.710428966535e12",
		"2024-03-14 15:09:26.535", "2024-03-14T15:09:26.535Z", "2024-03-14T10:09:26,535-0500", "2024/03/14 15:09:26.535000",
		"14.03.2024 15:09:26,535", "14/03/24 15:09:26.535", "3/14/2024 3:09:26.535 PM",
	} {
		if got, err := new(calendar).parseInstant(cell, 0); got != want || err != nil {
			t.Errorf("%q = %d, %v; want %d", cell, got, err, want)
		}
	}
	for _, cell := range []string{"-1", "NaN", "1e300", "9e18", "2023-02-29", "2024-13-01", "2024-01-01 25:00", "1969-12-31", "13/13/2024", "noon"} {
		if got, err := new(calendar).parseInstant(cell, 0); err == nil {
			t.Errorf("%q = %d, want an error", cell, got)
		}
	}
}

func TestDayAndMonthAreNeverGuessed(t *testing.T) {
	const refused = -1
	for _, c := range []struct {
		first, second string
		apart         time.Duration
	}{
		{"01/02/2024 10:00", "01/02/2024 11:30", 90 * time.Minute},
		{"31/01/2024", "01/02/2024", 24 * time.Hour},
		{"01/31/2024", "02/01/2024", 24 * time.Hour},
		{"01.02.2024", "02.02.2024", 24 * time.Hour},
		{"01/02/2024", "02/02/2024", refused},
		{"01/02/2024", "01/13/2024", refused},
		{"31/01/2024", "01/31/2024", refused},
	} {
		var days calendar
		first, err := days.parseInstant(c.first, 0)
		check(t, err)
		second, err := days.parseInstant(c.second, 0)
		if (err != nil) != (c.apart == refused) || err == nil && time.Duration(second-first) != c.apart {
			t.Errorf("%s, then %s: %v apart, %v", c.first, c.second, time.Duration(second-first), err)
		}
	}
}

func TestDurationsTakeTheirColumnsUnit(t *testing.T) {
	for _, c := range [][2]string{
		{"duration", "1.5"}, {"seconds", "1,5"}, {"items", "00:00:01.5"}, {"td", "1500 ms"}, {"duration_ms", "1500"},
		{"Dauer [µs]", "1.5e6"}, {"flowDurationMilliseconds", "1500"}, {"dur_ns", "1500000000"},
	} {
		if got, err := parseDuration(c[1], unitOf(c[0])); got != 1.5e9 || err != nil {
			t.Errorf("%s = %s gives %d ns, %v", c[0], c[1], got, err)
		}
	}
}
