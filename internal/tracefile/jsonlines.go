package tracefile

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
)

const maxJSONLine = 1 << 20

func isJSONLines(h head) bool {
	rest, isObject := strings.CutPrefix(strings.TrimSpace(h.text), "{")
	return isText(h) && isObject && strings.HasPrefix(strings.TrimSpace(rest), `"`)
}

// jsonLines is flow records as one flat object a line, as Zeek can write them.
// Its columns are the names that the first objects have.
type jsonLines struct {
	file    *file
	text    *text
	scanner *bufio.Scanner
	line    int
	header  []string
	object  map[string]json.RawMessage
	row     []string
}

func openJSONLines(f *file, h head) (decoder, error) {
	f.Format = "JSON flow records"
	j := &jsonLines{file: f, text: f.text(), object: map[string]json.RawMessage{}}
	j.scanner = bufio.NewScanner(j.text)
	j.scanner.Buffer(nil, maxJSONLine)
	for line := range strings.Lines(h.text) {
		_ = json.Unmarshal([]byte(line), &j.object) // Next reports the faults
	}
	if j.header = slices.Sorted(maps.Keys(j.object)); len(j.header) == 0 {
		return nil, f.errorf("write each flow record as one object on one line", "is JSON, but has no line with a whole object")
	}
	return openRecords(f, j, j.header)
}

func (j *jsonLines) Next() ([]string, error) {
	for j.scanner.Scan() {
		if j.line++; strings.TrimSpace(j.scanner.Text()) == "" {
			continue
		}
		clear(j.object)
		if err := json.Unmarshal(j.scanner.Bytes(), &j.object); err != nil {
			if j.text.unended(j.line) {
				return nil, io.ErrUnexpectedEOF
			}
			return nil, j.Errorf("write each flow record as one object on one line", "not a JSON object: %v", err)
		}
		j.row = j.row[:0]
		for _, name := range j.header {
			var cell string
			if raw := j.object[name]; json.Unmarshal(raw, &cell) != nil {
				cell = string(raw)
			}
			j.row = append(j.row, cell)
		}
		return j.row, nil
	}
	j.line++
	if err := j.scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		return nil, j.Errorf("put one record on each line", "a line is longer than %d MiB", maxJSONLine>>20)
	} else if err != nil {
		return nil, err
	}
	return nil, io.EOF
}

func (j *jsonLines) Errorf(remedy, format string, args ...any) error {
	return &input.Error{File: j.file.Path, Line: j.line, Cause: fmt.Sprintf(format, args...), Remedy: remedy}
}
