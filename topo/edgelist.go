package topo

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
)

// yamlKey finds what only a scenario would have.
var yamlKey = regexp.MustCompile(`(?mi)^\s*["']?topology["']?\s*:\s*($|[{&*#])`)

func isEdgeList(text string) bool { return !yamlKey.MatchString(head(text)) }

const endNoun = `(?:node|switch|router|device|host|site|city|pop|vertex|end|endpoint)`

// endNames are the headers of the two ends, folded: "source", "dst_node", "Router A".
var endNames = func() (patterns [2]*regexp.Regexp) {
	for i, words := range [2][2]string{{"source|src|from|origin|start|tail", "1|a"}, {"target|dst|dest|destination|to|end|head", "2|b|z"}} {
		patterns[i] = regexp.MustCompile(`^(?:` + endNoun + `?(?:` + words[0] + `)` + endNoun + `?|` + endNoun + `(?:` + words[1] + `)|(?:` + words[1] + `)end)(?:id|name)?$`)
	}
	return patterns
}()

// endColumns returns the columns of a link's ends, if the row is a header. Where
// only other columns have known names, the ends are the first two that do not.
func endColumns(row []string) (from, to int, isHeader bool) {
	named := func(end int) int {
		return slices.IndexFunc(row, func(cell string) bool { return endNames[end].MatchString(input.Fold(cell)) })
	}
	if from, to = named(0), named(1); from >= 0 && to >= 0 {
		return from, to, true
	}
	var ends []int
	for i, cell := range row {
		switch folded := input.Fold(cell); {
		case linkMeaning(cell).role != noRole || folded == "weight" || folded == "cost":
			isHeader = isHeader || i >= 2
		case folded != "" && folded != "id":
			ends = append(ends, i)
		}
	}
	if len(ends) < 2 {
		return 0, 0, false
	}
	return ends[0], ends[1], isHeader
}

func readEdgeList(d *draft, text string) error {
	const widestHeader = 1000
	if strings.Contains(head(text), "{'") {
		text = strings.ReplaceAll(text, ", '", " '") // a dictionary's commas are no delimiters
	}
	t, err := input.NewTable(d.file, strings.NewReader(text), func(row []string) bool {
		if len(row) > widestHeader {
			return false
		}
		from, to, isHeader := endColumns(row)
		return isHeader && !namesNodes(head(text), row[from], row[to])
	})
	if err != nil {
		return err
	}
	if t.Header == nil {
		return d.readBareRows(t)
	}
	if t.Line() > 1 {
		d.notef("header found on line %d", t.Line())
	}
	from, to, _ := endColumns(t.Header)
	return d.readRows(t, from, to)
}

var numberedEnd = regexp.MustCompile(`^` + endNoun + `[12abz]$`)

// namesNodes reports whether a row such as "node1,node2" is a link and no
// header: some other row has just one of the two.
func namesNodes(text, from, to string) bool {
	if !numberedEnd.MatchString(input.Fold(from)) {
		return false
	}
	cell := func(name string) *regexp.Regexp {
		return regexp.MustCompile(`(^|[\s,;|"])` + regexp.QuoteMeta(name) + `($|[\s,;|"])`)
	}
	a, b := cell(from), cell(to)
	for line := range strings.Lines(text) {
		if a.MatchString(line) != b.MatchString(line) {
			return true
		}
	}
	return false
}

// eachRow makes a link of every row. A list that names every link in both
// directions is taken for directed.
func (d *draft) eachRow(t *input.Table, read func(row []string, l *draftLink) error) error {
	balance := map[[2]string]int{}
	for {
		row, err := t.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		l := &draftLink{line: t.Line()}
		if err == nil {
			err = read(row, l)
		}
		if err == nil {
			err = d.addLink(l)
		}
		if err != nil {
			return err
		}
		balance[[2]string{min(l.from, l.to), max(l.from, l.to)}] += strings.Compare(l.from, l.to)
	}
	directed := len(balance) > 1
	for _, b := range balance {
		directed = directed && b == 0
	}
	for _, l := range d.links {
		l.directed = directed
	}
	return nil
}

func (d *draft) readRows(t *input.Table, from, to int) error {
	return d.eachRow(t, func(row []string, l *draftLink) error {
		for i, cell := range row {
			switch {
			case i == from:
				l.from = cell
			case i == to:
				l.to = cell
			case i < len(t.Header):
				d.setLink(&l.own, t.Header[i], cell, l.line)
			case cell != "":
				return t.Errorf("quote a cell that holds the delimiter", "the row has more cells than the header's %d", len(t.Header))
			}
		}
		return nil
	})
}

// pythonItem matches an item of the dictionary that networkx writes after an edge.
var pythonItem = regexp.MustCompile(`'([^']*)':\s*(?:'([^']*)'|([^\s,}]*))`)

// readBareRows reads a list without a header: two ends, then values that show
// by their units what they are.
func (d *draft) readBareRows(t *input.Table) error {
	d.notef("no header, so the first two columns are a link's ends")
	return d.eachRow(t, func(row []string, l *draftLink) error {
		if len(row) < 2 || strings.HasSuffix(row[0], ":") {
			return d.notTopology(l.line, "there is no header such as source,target, and this row is not two nodes")
		}
		l.from, l.to = row[0], row[1]
		for i, cell := range row[2:] {
			if strings.HasPrefix(cell, "{") {
				for _, m := range pythonItem.FindAllStringSubmatch(strings.Join(row[2+i:], string(t.Delimiter)), -1) {
					d.setLink(&l.own, m[1], m[2]+m[3], l.line)
				}
				break
			}
			if err := d.bareCell(l, cell); err != nil {
				return err
			}
		}
		return nil
	})
}

func (d *draft) bareCell(l *draftLink, cell string) error {
	if cell == "" || isPlaceholder(cell) {
		return nil
	}
	if isBare(cell) {
		d.notef("numbers without a unit or a header such as latency_ms not used")
		return nil
	}
	var fits []role
	for _, r := range []role{latency, distance, bandwidth, loss} {
		if _, err := parsers[r](cell); err == nil {
			fits = append(fits, r)
		}
	}
	if len(fits) > 1 {
		return d.errorf(l.line, "write Mbps or km, or add a header", "%s is ambiguous: a bandwidth or a distance", input.Quote(cell))
	}
	if len(fits) == 1 {
		l.own.set(attribute{meaning{role: fits[0]}, "value", cell, l.line})
		return nil
	}
	return d.notTopology(l.line, "there is no header such as source,target, and "+input.Quote(cell)+" is no latency, distance, bandwidth or loss")
}
