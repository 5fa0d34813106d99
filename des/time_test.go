package des

import (
	"math"
	"testing"
)

func TestDurationString(t *testing.T) {
	for d, want := range map[Duration]string{
		0: "0s", 7: "7ps", 6720: "6.72ns", Microsecond: "1us", -1500 * Microsecond: "-1.5ms", 60*Second + 1: "60.000000000001s",
	} {
		if got := d.String(); got != want {
			t.Errorf("%d ps: %q, want %q", int64(d), got, want)
		}
	}
}

func TestSecondsStaysInRange(t *testing.T) {
	for _, c := range []struct {
		s    float64
		want Duration
	}{{6.72e-9, 6720}, {-1, 0}, {math.NaN(), 0}, {math.Inf(1), MaxDuration}} {
		if got := Seconds(c.s); got != c.want {
			t.Errorf("Seconds(%v) = %d, want %d", c.s, got, c.want)
		}
	}
}

// A gap of 819.67 ps rounded to 820 would be 400 ps late after 1,220 slots.
func TestPacerKeepsTheRate(t *testing.T) {
	p := NewPacer(1.22e9)
	for range 1_220_000 {
		p.Take(0)
	}
	if late := p.Next().Sub(Time(Millisecond)); late < -1 || late > 1 {
		t.Errorf("after 1 ms of slots the pacer is %v late", late)
	}
}

func TestPacerAtTheExtremes(t *testing.T) {
	fast, slow := NewPacer(math.Inf(1)), NewPacer(0)
	if fast.Take(5); fast.Take(5) != 5 {
		t.Error("an infinite rate has a gap")
	}
	for range 200 {
		slow.Take(0)
	}
	if slow.Next() != Never {
		t.Errorf("a zero rate ran past Never, to %d", slow.Next())
	}
}
