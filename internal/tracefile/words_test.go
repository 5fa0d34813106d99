package tracefile

import (
	"strings"
	"testing"
)

func TestTextKeys(t *testing.T) {
	for content, want := range map[string]counts{
		"7\n8\n7":                                        {"7": 2, "8": 1},
		"1 2 3\n1\t2  \r\n\r\n1 9 9\n":                   {"1": 3, "2": 2, "3": 1, "9": 2},
		"# made on Tuesday\n#tag a # a\n":                {"#tag": 1, "a": 2, "#": 1},
		utf16Of("café\r\nCafé\r\ncafé"):                  {"café": 2, "Café": 1},
		"caf\xe9\ncafé\n":                                {"café": 2},
		"10.0.0.1 10.0.0.2\n10.0.0.1 10.0.0.3":           {"10.0.0.1": 2, "10.0.0.2": 1, "10.0.0.3": 1},
		"1.1.1.1,2.2.2.2,1,2,6\n1.1.1.1,2.2.2.2,1,2,6\n": {"1.1.1.1,2.2.2.2,1,2,6": 2},
		strings.Repeat("123456789012\n", 3):              {"123456789012": 3},
		"the source of the time\nof the end\n":           {"the": 3, "source": 1, "of": 2, "time": 1, "end": 1},
		strings.Repeat("ab ", 600_000):                   {"ab": 600_000},
	} {
		equal(t, content[:min(len(content), 20)], byName(census(t, content, Options{})), want)
	}
	refused(t, "a\n"+strings.Repeat("x", maxWord+1), Options{}, ":2: has a key of more than 4096 bytes")
	refused(t, strings.Repeat("a\n", headBytes)+"\x00", Options{}, ":65537: holds a NUL")
	refused(t, "a b\n", Options{Key: "source"}, "have no source")
}

func TestThirteenByteRecords(t *testing.T) {
	records := unhex("0a000001 04d2 0a000002 0050 11  0a000003 0000 0a000004 0000 01  0a000001 04d2 0a000002 0050 11")
	equal(t, "flows", byName(census(t, records, Options{})), counts{flow4: 2, ping: 1})
	if c := census(t, records[:30], Options{}); c.Packets != 2 || !hasNote(c, "cut off") {
		t.Errorf("%d packets, notes %q", c.Packets, c.Notes)
	}
}
