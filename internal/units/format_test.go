package units

import "testing"

func TestFormat(t *testing.T) {
	for _, c := range [][2]string{
		{Fraction(0.07), "7%"}, {Fraction(1e-6), "0.0001%"}, {Bandwidth(2.5e9), "2.5Gbps"}, {Rate(135.6e6), "135.6M"},
		{Count(4096), "4096"}, {Count(1000), "1000"}, {Count(200_000), "200k"},
		{Size(1 << 20), "1MiB"}, {Size(20e6), "20MB"}, {Size(1500), "1500B"}, {Size(0), "0B"},
		{ShortSeconds(0.0012345), "1.23 ms"}, {ShortSeconds(0.00099996), "1 ms"}, {ShortSeconds(3600), "3600 s"}, {ShortSeconds(0), "0 s"},
		{ShortCount(4.5e6), "4.5 M"}, {ShortCount(12), "12"}, {ShortBytes(294912), "288 KiB"}, {ShortBytes(1000), "1000 B"},
		{Short(1e11, "bps"), "100 Gb/s"}, {Short(0.001, "fraction"), "0.1%"}, {Short(4096, ""), "4096"}, {Short(0.6, ""), "0.6"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
