package topo

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
)

// Limits on a topology file. The generators do not check them.
const (
	MaxLinks     = 2_000_000
	MaxFileBytes = 128 << 20
	maxNodes     = 100_000
	maxNesting   = 100
)

// ErrFormat is wrapped by the error for a file in none of the known formats.
var ErrFormat = errors.New("not a topology file")

// formats are tried in order.
var formats = []struct {
	name    string
	matches func(text string) bool
	read    func(d *draft, text string) error
}{
	{"GraphML", isXML, readGraphML},
	{"node-link JSON", isJSON, readJSON},
	{"DOT", isDOT, readDOT},
	{"GML", isGML, readGML},
	{"edge list", isNetworkxList, readNetworkxList},
	{"edge list", isEdgeList, readEdgeList},
}

// ReadFile reads the topology file at path. See Parse.
func ReadFile(path string, units ...string) (*File, error) {
	raw, err := input.ReadFile(path, MaxFileBytes)
	if err != nil {
		return nil, err
	}
	return Parse(path, raw, units...)
}

// Parse reads GraphML, GML, node-link JSON, Graphviz DOT or an edge list, plain
// or gzipped, whichever the content is. Errors give the name and the line.
// Each of units, such as "ms", "km", "Mbps" or "percent", is given to the
// numbers of its kind for which the file names none.
func Parse(name string, raw []byte, units ...string) (*File, error) {
	d := newDraft(name)
	if err := d.setUnits(units); err != nil {
		return nil, err
	}
	text, err := d.decode(raw)
	if err != nil {
		return nil, err
	}
	if strings.TrimSpace(text) == "" {
		return nil, d.notTopology(0, "it is empty")
	}
	for _, format := range formats {
		if format.matches(text) {
			if err := format.read(d, text); err != nil {
				return nil, err
			}
			return d.finish(format.name)
		}
	}
	return nil, d.notTopology(0, "its format is unknown")
}

func (d *draft) decode(raw []byte) (string, error) {
	if bytes.HasPrefix(raw, []byte("\x1f\x8b")) {
		r, err := gzip.NewReader(bytes.NewReader(raw))
		if err == nil {
			raw, err = io.ReadAll(io.LimitReader(r, MaxFileBytes+1))
		}
		if err != nil {
			return "", d.errorf(0, "copy it again", "the gzip data is damaged: %v", err)
		}
	}
	if len(raw) > MaxFileBytes {
		return "", d.errorf(0, "use a smaller graph", "larger than the limit of %d MiB", MaxFileBytes>>20)
	}
	text, notes, err := input.Text(d.file, declaredXMLEncoding(raw))
	for _, note := range notes {
		d.notef("%s", strings.TrimPrefix(note, d.file+": "))
	}
	return text, err
}

// A formatError is an input error that is also ErrFormat.
type formatError struct{ error }

func (e formatError) Unwrap() []error { return []error{e.error, ErrFormat} }

func (d *draft) notTopology(line int, why string) error {
	return formatError{d.errorf(line, "give GraphML, GML, node-link JSON, Graphviz DOT or a CSV edge list", "%v: %s", ErrFormat, why)}
}
