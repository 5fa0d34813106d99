package tracefile

import (
	"encoding/binary"
	"errors"
	"math"
	"net/netip"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
)

// rows is the cells of flow records, from a table or from JSON lines.
type rows interface {
	// Next returns io.EOF at the end and io.ErrUnexpectedEOF for a last row that is cut off.
	Next() ([]string, error)
	// Errorf returns an error at the last row.
	Errorf(remedy, format string, args ...any) error
}

// A recordReader reads flow records. A row with a reply count gives two.
type recordReader struct {
	*file
	rows    rows
	header  []string
	columns columns
	spare   [fieldCount][]int
	clock   clock

	row   []string
	err   error // the first fault in row
	reply record
}

func openRecords(f *file, source rows, header []string) (decoder, error) {
	c, err := f.locate(header, source.Errorf)
	if err != nil {
		return nil, err
	}
	if !c.has(packetsField) {
		c[replyPacketsField] = absent
	}
	f.spreads = c.has(packetsField)
	r := &recordReader{file: f, rows: source, header: header, columns: c, spare: spareColumns(header, c, f.options.Columns), clock: newClock(header, &c)}
	return r.next, nil
}

func (t *recordReader) next(r *record) (err error) {
	for t.reply.packets == 0 {
		if t.row, err = t.rows.Next(); err != nil {
			return err
		}
		if t.parse(r); t.err != nil || r.packets > 0 {
			return t.err
		}
	}
	*r, t.reply = t.reply, record{key: r.key[:0]}
	return nil
}

// parse reads the row's forward direction into r, and the other into t.reply.
func (t *recordReader) parse(r *record) {
	*r = record{key: r.key[:0], packets: 1}
	source, destination := read(t, sourceField, parseAddress), read(t, destinationField, parseAddress)
	if t.columns.has(packetsField) {
		r.packets = read(t, packetsField, parseCount)
	}
	t.readTimes(r)
	t.reply = record{key: t.reply.key[:0], packets: read(t, replyPacketsField, parseCount), start: r.start, end: r.end, timed: r.timed}
	t.readBytes(r, bytesField)
	t.readBytes(&t.reply, replyBytesField)
	if max(r.packets, t.reply.packets) > MaxPackets {
		t.fail("check the column for packets", "a record has more than the limit of %d packets", MaxPackets)
	}

	forward := tuple{source: source.AsSlice(), destination: destination.AsSlice()}
	if t.keyKind == byFiveTuple && source.IsValid() && destination.IsValid() {
		if source.Is4() != destination.Is4() {
			t.fail("give both ends in one version", "a record mixes IPv4 and IPv6")
		}
		t.readTransport(&forward, source)
	}
	p := forward.ports
	t.setKey(r, forward)
	t.setKey(&t.reply, tuple{forward.destination, forward.source, forward.protocol, [4]byte{p[2], p[3], p[0], p[1]}})
}

// setKey leaves the key empty if the row lacks an address that it needs.
func (t *recordReader) setKey(r *record, flow tuple) {
	if t.keyKind == byPair && len(flow.source) != len(flow.destination) {
		return
	}
	if (flow.source != nil || t.keyKind == byDestination) && (flow.destination != nil || t.keyKind == bySource) {
		r.key = flow.appendKey(r.key, t.keyKind)
	}
}

func (t *recordReader) readTransport(flow *tuple, source netip.Addr) {
	flow.protocol = read(t, protocolField, parseProtocol)
	if source.Is6() && strings.EqualFold(t.cell(protocolField), "icmp") {
		flow.protocol = protocolNumbers["icmp6"] // Zeek has one name for both
	}
	// For other protocols, tools put types and codes in the ports' columns.
	if hasPorts(flow.protocol) || t.cell(protocolField) == "" {
		binary.BigEndian.PutUint16(flow.ports[:], read(t, sourcePortField, parsePort))
		binary.BigEndian.PutUint16(flow.ports[2:], read(t, destinationPortField, parsePort))
	}
}

func (t *recordReader) readBytes(r *record, f field) {
	if r.sized = t.cell(f) != ""; !r.sized || r.packets == 0 {
		return
	}
	if r.bytes = read(t, f, parseCount); r.bytes/r.packets >= math.MaxUint32 || r.bytes > maxBytes {
		t.fail("check the columns for bytes and packets", "%d bytes are too many for %d packets", r.bytes, r.packets)
	}
}

func (t *recordReader) readTimes(r *record) {
	hasStart, hasEnd := t.cell(startField) != "", t.cell(endField) != ""
	if r.timed = hasStart || hasEnd; !r.timed {
		return
	}
	duration := read(t, durationField, t.clock.duration)
	if !hasStart {
		r.end = read(t, endField, t.clock.end)
		r.start = r.end - duration
		return
	}
	r.start = read(t, startField, t.clock.start)
	// A spreadsheet's number for a day from 2000 to 2050 is also a second of a morning.
	if !t.Timed && r.start >= 36526e9 && r.start < 54789e9 && !strings.Contains(t.cell(startField), ":") {
		t.note("has times that are read as seconds; if they are a spreadsheet's days, format them as 2024-12-31 23:59:59")
	}
	if r.end = r.start + duration; hasEnd && t.cell(durationField) == "" {
		if r.end = read(t, endField, t.clock.end); r.end < r.start {
			t.fail("check the columns for start and end", "a record ends before it starts")
		}
	}
}

// cell returns a field of the row, or "" if it is not set.
func (t *recordReader) cell(f field) string {
	i := t.columns[f]
	if i >= len(t.row) {
		t.fail("complete the row or remove it", "a row has %d cells, but %s is in column %d", len(t.row), fields[f][0], i+1)
		return ""
	}
	cell := t.cellAt(i)
	for _, other := range t.spare[f] {
		// An exporter writes zeros for the version of IP that a flow does not use.
		if spare := t.cellAt(other); cell == "" || cell == "0.0.0.0" && spare != "" && t.isIPv6() {
			cell = spare
		}
	}
	return cell
}

func (t *recordReader) cellAt(i int) string {
	if i == absent || i >= len(t.row) || t.row[i] == "-" || t.row[i] == "(empty)" {
		return ""
	}
	return t.row[i]
}

// isIPv6 reports whether a spare column of the row holds an IPv6 address other than zero.
func (t *recordReader) isIPv6() bool {
	return slices.ContainsFunc(slices.Concat(t.spare[sourceField], t.spare[destinationField]), func(i int) bool {
		a, err := netip.ParseAddr(t.cellAt(i))
		return err == nil && a.Is6() && !a.IsUnspecified()
	})
}

func (t *recordReader) fail(remedy, format string, args ...any) {
	if t.err == nil {
		t.err = t.rows.Errorf(remedy, format, args...)
	}
}

// read parses a field of the row. One that is not set, or is faulty, is zero.
func read[T any](t *recordReader, f field, parse func(string) (T, error)) (value T) {
	text := t.cell(f)
	if text == "" {
		return value
	}
	parsed, err := parse(text)
	if fault, failed := errors.AsType[*input.Error](err); failed {
		name := fields[f][0]
		if t.header != nil {
			name = "column " + input.Quote(t.header[t.columns[f]])
		}
		t.fail(fault.Remedy, "%s in %s %s", input.Quote(text), name, fault.Cause)
		return value
	}
	return parsed
}
