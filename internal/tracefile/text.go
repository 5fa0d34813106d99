package tracefile

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
)

// A text is a file's content as UTF-8. It knows whether the last line was ended.
type text struct {
	decoded io.Reader
	breaks  int // line ends so far
}

func (f *file) text() *text { return &text{decoded: input.TextReader(f.in)} }

func (t *text) Read(p []byte) (int, error) {
	n, err := t.decoded.Read(p)
	t.breaks += bytes.Count(p[:n], []byte{'\n'})
	return n, err
}

// unended reports whether a line that has been read, from 1, lacks its line end.
func (t *text) unended(line int) bool { return line > t.breaks }

// openText tells flow records from a stream of keys. A table whose columns are
// not known must not pass for keys.
func openText(f *file, h head) (decoder, error) {
	start := strings.TrimSpace(h.text)
	if strings.HasPrefix(start, "<?") || strings.HasPrefix(start, "<!") || strings.HasPrefix(start, "<html") || strings.HasPrefix(start, "<graphml") {
		return nil, f.errorf(supported, "is XML or HTML, not traffic")
	}
	if rest, isArray := strings.CutPrefix(start, "["); isArray && strings.HasPrefix(strings.TrimSpace(rest), "{") {
		return nil, f.errorf("write one object a line, as jq -c '.[]' does", "is a JSON array")
	}
	// The head's last line may be incomplete.
	lines := h.text
	if len(h.raw) == headBytes {
		lines = lines[:strings.LastIndexByte(lines, '\n')+1]
	}
	sample, err := input.NewTable(f.Path, strings.NewReader(lines), f.isHeader)
	if err != nil {
		return nil, err
	}
	rows := firstRows(sample)
	if sample.Header != nil || len(f.options.Columns) > 0 || len(rows) > 0 && isQuietNfdump(rows[0]) {
		return openTable(f, h)
	}
	if isTable(rows, sample.Delimiter) {
		return nil, &input.Error{
			File:  f.Path,
			Cause: "is a table without known source and destination columns; its first row is " + listCells(rows[0]),
			Remedy: "name or number the columns with traffic.columns in a scenario, " +
				"or with --column source=NAME --column destination=NAME in nodesim trace",
		}
	}
	return openWords(f)
}

func firstRows(t *input.Table) (rows [][]string) {
	for len(rows) < 20 {
		row, err := t.Next()
		if err != nil {
			break
		}
		rows = append(rows, slices.Clone(row))
	}
	return rows
}

// isTable reports whether most rows have as many cells as the first, and cannot
// be keys. A key may be a five-tuple with commas between its parts.
func isTable(rows [][]string, delimiter byte) bool {
	if len(rows) < 2 || len(rows[0]) < 2 {
		return false
	}
	width, even := len(rows[0]), 0
	for _, row := range rows {
		if len(row) == width {
			even++
		}
	}
	if 4*even <= 3*len(rows) {
		return false
	}
	switch {
	case hasAddress(rows[1]) && !hasAddress(rows[0]): // a header above addresses
		return true
	case delimiter == ' ' || delimiter == '\t':
		return hasAddress(rows[1]) && slices.ContainsFunc(rows[1], func(cell string) bool { return !isAddress(cell) })
	}
	return width > 5 || isNames(rows[0])
}

func listCells(cells []string) string {
	const most = 12
	var quoted []string
	for _, cell := range cells[:min(len(cells), most)] {
		quoted = append(quoted, input.Quote(cell))
	}
	if len(cells) > most {
		quoted = append(quoted, "…")
	}
	return strings.Join(quoted, ", ")
}
