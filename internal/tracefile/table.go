package tracefile

import (
	"errors"
	"io"
	"net/netip"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
)

// A table is flow records as delimited text.
type table struct {
	*input.Table
	file  *file
	text  *text
	width int  // cells in a whole row
	zeek  bool // its rows are never short
	ahead []string
}

func openTable(f *file, h head) (decoder, error) {
	t := &table{file: f, text: f.text()}
	var err error
	if t.Table, err = input.NewTable(f.Path, t.text, f.isHeader); err != nil {
		return nil, err
	}
	header := t.Header
	switch f.Format = "CSV flow records"; {
	case header == nil:
		// Columns go by number, below a header of unknown names or without one.
		if t.ahead, err = t.Table.Next(); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		if t.width = len(t.ahead); isNames(t.ahead) {
			header, t.ahead = slices.Clone(t.ahead), nil
		} else if isQuietNfdump(t.ahead) {
			f.Format, header = "nfdump CSV", append(slices.Clone(nfdumpHeader), make([]string, t.width-len(nfdumpHeader))...)
		}
	case header[0] == "fields" && strings.Contains(h.text, "#fields"):
		f.Format, t.zeek, header = "Zeek log", true, header[1:]
	case t.Column("ipkt") >= 0 && t.Column("sa") >= 0:
		f.Format = "nfdump CSV"
	}
	t.width = max(t.width, len(header))
	return openRecords(f, t, header)
}

// nfdumpHeader is how nfdump's columns start. Its option -q leaves them unnamed.
var nfdumpHeader = strings.Fields("ts te td sa da sp dp pr flg fwd stos ipkt ibyt opkt obyt")

func isQuietNfdump(row []string) bool {
	const width = 48
	return len(row) == width && dateTime.MatchString(row[0]) && dateTime.MatchString(row[1]) && isAddress(row[3]) && isAddress(row[4])
}

func isAddress(cell string) bool {
	_, err := netip.ParseAddr(cell)
	return err == nil
}

func hasAddress(row []string) bool { return slices.ContainsFunc(row, isAddress) }

// isNames reports whether a row has cells, and none that starts as a number or could be an address.
func isNames(row []string) bool {
	return len(row) > 0 && !hasAddress(row) && !slices.ContainsFunc(row, func(cell string) bool {
		return cell != "" && cell[0] >= '0' && cell[0] <= '9'
	})
}

func (t *table) Next() ([]string, error) {
	if row := t.ahead; row != nil {
		t.ahead = nil
		return row, nil
	}
	for footer := 0; ; {
		row, err := t.Table.Next()
		if err != nil {
			return nil, err
		}
		filled := len(row)
		for filled > 0 && row[filled-1] == "" {
			filled--
		}
		switch {
		case footer > 0:
			footer--
		case hasCell(row, "Summary") && !hasAddress(row):
			footer = 2 // nfdump's totals, and their names
		case hasCell(row, "Total", "No matching flows", "No matched flows") && !hasAddress(row):
		case t.text.unended(t.Line()) && (t.file.cut || len(row) < t.width):
			return nil, io.ErrUnexpectedEOF
		case filled > t.width || t.zeek && len(row) < t.width:
			return nil, t.Errorf("quote cells that hold the delimiter, and keep tables with other columns in other files",
				"a row has %d cells, where the first has %d", filled, t.width)
		default:
			return row, nil
		}
	}
}

func hasCell(row []string, words ...string) bool {
	return slices.ContainsFunc(row, func(cell string) bool {
		return slices.ContainsFunc(words, func(word string) bool { return len(cell) == len(word) && strings.EqualFold(cell, word) })
	})
}
