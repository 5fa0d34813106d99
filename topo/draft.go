package topo

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
)

// A draft is a graph as its file spells it. A reader only fills one in; every
// rule on names, units and odd links is applied afterwards, to all formats alike.
type draft struct {
	file  string
	nodes []*draftNode
	links []*draftLink
	graph attributes      // of the whole graph: the units of its links' attributes
	units map[role]string // from the caller, where the file names none
	notes []string

	index    map[string]int     // of nodes, by id
	meanings map[string]meaning // of link attributes, by name
	applied  [loss + 1]bool     // which of units some number has taken
	shadow   bool               // whether nodes have its hosts' bandwidths
	unread   []string           // link attributes that a user may expect to count
}

type draftNode struct {
	id   string
	line int
	described
	// container marks a box drawn around other nodes.
	container bool
}

type draftLink struct {
	from, to string
	line     int
	directed bool
	described
}

func newDraft(file string) *draft {
	return &draft{file: file, index: map[string]int{}, meanings: map[string]meaning{}, units: map[role]string{}}
}

func (d *draft) errorf(line int, remedy, format string, args ...any) error {
	return &input.Error{File: d.file, Line: line, Cause: fmt.Sprintf(format, args...), Remedy: remedy}
}

func (d *draft) tooDeep(line int) error {
	return d.errorf(line, "flatten it", "nested deeper than the limit of %d levels", maxNesting)
}

// notef records an assumption, once.
func (d *draft) notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(d.notes, note) {
		d.notes = append(d.notes, note)
	}
}

// addNode declares a node. Its id must be new.
func (d *draft) addNode(n *draftNode) error {
	if i, known := d.index[n.id]; known {
		return d.errorf(n.line, "give each node its own id", "node %s is already declared on line %d", input.Quote(n.id), d.nodes[i].line)
	}
	switch {
	case strings.TrimSpace(n.id) == "":
		return d.errorf(n.line, "give it one", "a node has no id")
	case len(d.nodes) == maxNodes:
		return d.errorf(n.line, "use a smaller graph", "more than the limit of %d nodes", maxNodes)
	}
	d.index[n.id] = len(d.nodes)
	d.nodes = append(d.nodes, n)
	return nil
}

// mention returns the node with this id, declaring it if it is new.
func (d *draft) mention(id string, line int) (n *draftNode, isNew bool, err error) {
	if i, known := d.index[id]; known {
		return d.nodes[i], false, nil
	}
	n = &draftNode{id: id, line: line}
	return n, true, d.addNode(n)
}

// addLink adds a link. Its ends may be declared later.
func (d *draft) addLink(l *draftLink) error {
	switch {
	case l.from == "" || l.to == "":
		return d.errorf(l.line, "give it a source and a target", "a link lacks an end")
	case len(d.links) == MaxLinks:
		return d.tooManyLinks(l.line)
	}
	d.links = append(d.links, l)
	return nil
}

func (d *draft) tooManyLinks(line int) error {
	return d.errorf(line, "use a smaller graph", "more than the limit of %d links", MaxLinks)
}

// checkEnds makes sure that every link joins declared nodes. A file that
// declares none has those that its links name.
func (d *draft) checkEnds() error {
	declared := len(d.nodes) > 0
	for _, l := range d.links {
		for _, id := range []string{l.from, l.to} {
			if _, known := d.index[id]; !known && declared {
				return d.errorf(l.line, "declare it, or correct the id", "a link ends at %s, which is not a node", input.Quote(id))
			}
			n, _, err := d.mention(id, l.line)
			if err != nil {
				return err
			}
			n.container = false
		}
	}
	return nil
}

// dropContainers removes the boxes that no link touches.
func (d *draft) dropContainers() {
	all := len(d.nodes)
	if d.nodes = slices.DeleteFunc(d.nodes, func(n *draftNode) bool { return n.container }); len(d.nodes) < all {
		d.notef("%s of the drawing not taken for switches", counted(all-len(d.nodes), "group"))
		clear(d.index)
		for i, n := range d.nodes {
			d.index[n.id] = i
		}
	}
}

// namedNodes gives each node its label, or else its id, made printable. Nodes
// that would share a name are told apart by their ids.
func (d *draft) namedNodes() []Node {
	const longestLabel = 200
	clean := func(s string) string { return input.Printable(strings.Join(strings.Fields(s), " ")) }
	nodes := make([]Node, len(d.nodes))
	uses, groups := map[string]int{}, map[string]int{}
	for i, n := range d.nodes {
		nodes[i].ID = clean(n.id)
		if a := n.get(label); len(a.value) <= longestLabel {
			nodes[i].Name = clean(a.value)
		}
		if nodes[i].Name == "" {
			nodes[i].Name = nodes[i].ID
		}
		uses[nodes[i].Name]++
		if g := n.get(group).value; g != "" {
			if groups[g] == 0 {
				groups[g] = len(groups) + 1
			}
			nodes[i].Group = groups[g]
		}
	}
	renamed := 0
	for i := range nodes {
		if n := &nodes[i]; uses[n.Name] > 1 {
			n.Name += "#" + n.ID
			for uses[n.Name] > 0 {
				n.Name += "#" + strconv.Itoa(i)
			}
			uses[n.Name] = 1
			renamed++
		}
	}
	if renamed > 0 {
		d.notef("%d nodes with repeated labels named LABEL#ID", renamed)
	}
	return nodes
}

func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
