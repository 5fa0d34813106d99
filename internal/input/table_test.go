package input

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
)

// rows returns each row as "line:cell/cell".
func rows(text string) (string, error) {
	t, err := NewTable("f", strings.NewReader(text), func(cells []string) bool { return Column(cells, "src ip") >= 0 })
	var all []string
	for err == nil {
		var row []string
		if row, err = t.Next(); err == nil {
			all = append(all, fmt.Sprintf("%d:%s", t.Line(), strings.Join(row, "/")))
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.Join(all, " "), err
}

func TestTable(t *testing.T) {
	for text, want := range map[string]string{
		"src_ip,n\na,1\nb,2":                            "2:a/1 3:b/2",
		"SRC IP;n\na;1,5\n":                             "2:a/1,5",
		"srcIP\tm\tn\na\t\t1\n":                         "2:a//1",
		"sep=:\nsrc_ip:n\na:1\n":                        "3:a/1",
		"Flows, by srcip\n\n,,\nsrc_ip,n\n\na,1\n,\n":   "6:a/1",
		"# src_ip n\n# remark\na   1\n b\t2\n":          "3:a/1 4:b/2",
		"src_ip,n\na,1\nsrc_ip,n\nb,2\n":                "2:a/1 4:b/2",
		"src_ip,n\n \"a,\"\"x\"\"\" , 5\" \n":           `2:a,"x"/5"`,
		"src_ip,n\n\"a\nb\",1\nc,2\n":                   "2:a\nb/1 4:c/2",
		"A title\nNew York;Los Angeles;1,5\nb;c;2,5\n":  "2:New York/Los Angeles/1,5 3:b/c/2,5",
		"src_ip,n\n" + strings.Repeat("\n", 200) + "a,": "202:a/",
	} {
		if got, err := rows(text); got != want || err != nil {
			t.Errorf("%.60q: got %q, %v; want %q", text, got, err, want)
		}
	}
}

func TestTableFaults(t *testing.T) {
	for text, want := range map[string]string{
		"src_ip,n\na,1\n\"b,2\nc,3\n":                "f:3: a quoted cell is not closed",
		"src_ip,n\n" + strings.Repeat("a", maxRow+1): "f:2: a row is longer than 1 MiB",
	} {
		if _, err := rows(text); !IsError(err) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzTable(f *testing.F) {
	f.Add("sep=;\nsrc_ip;n\n\"a\n\";1")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := rows(text); err != nil && !IsError(err) {
			t.Error(err)
		}
	})
}
