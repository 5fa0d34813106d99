package store

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"gopkg.in/yaml.v3"
)

// fileKeys are the scenario's keys that name files. They are compared by content.
var fileKeys = []string{"topology.path", "traffic.paths", "traffic.per_switch"}

// conflict says why p's runs cannot join the stored ones, or returns "".
func (p *plan) conflict(stored *plan) string {
	if stored == nil {
		return ""
	}
	if p.Model != stored.Model {
		return fmt.Sprintf("the folder holds runs of model %d (nodesim %s), and this nodesim has model %d, which gives other results",
			stored.Model, stored.Version, p.Model)
	}
	if p.Name != stored.Name {
		return fmt.Sprintf("the folder holds runs of another scenario: name was %s, and is now %s", stored.Name, p.Name)
	}
	swept := p.sweptPaths()
	if old := stored.sweptPaths(); !slices.Equal(old, swept) {
		return fmt.Sprintf("the scenario has changed: the sweep was over %s, and is now over %s", listed(old), listed(swept))
	}

	// Points that both plans have are compared whole. The scenarios' texts
	// give the reason, and speak for the points that are new.
	known, common, differing := stored.pointsByKey(), 0, (*planPoint)(nil)
	for i := range p.Points {
		if old := known[p.Points[i].key()]; old != nil {
			common++
			if old.essence() != p.Points[i].essence() {
				differing = &p.Points[i]
			}
		}
	}
	// A new swept value, such as another kind of topology, may bring keys of its own.
	newKeysAllowed := common > 0 && differing == nil
	if changes := changedKeys(stored.Scenario, p.Scenario, swept, newKeysAllowed); len(changes) > 0 {
		if len(changes) > 3 {
			changes = append(changes[:3], fmt.Sprintf("%d more", len(changes)-3))
		}
		return "the scenario has changed: " + strings.Join(changes, "; ")
	}
	if reason := p.changedInput(stored, swept, differing != nil); reason != "" {
		return reason
	}
	if differing != nil {
		return strings.TrimSpace("the scenario has changed: its settings resolve differently " + PointLabel(&differing.Settings))
	}
	return ""
}

func (p *plan) changedInput(stored *plan, swept []string, pointsDiffer bool) string {
	byPath, contents := map[string]string{}, map[string]bool{}
	for _, file := range stored.Inputs {
		byPath[file.Path], contents[file.SHA256] = file.SHA256, true
	}
	sweepsFiles := slices.ContainsFunc(swept, func(path string) bool {
		return within(path, fileKeys) || slices.ContainsFunc(fileKeys, func(key string) bool { return within(key, []string{path}) })
	})
	for _, file := range p.Inputs {
		if old, ok := byPath[file.Path]; ok && old != file.SHA256 {
			return "the input file " + file.Path + " has changed since the stored runs read it"
		}
		if !contents[file.SHA256] && (!sweepsFiles || pointsDiffer) {
			return "the input file " + file.Path + " differs from those that the stored runs read"
		}
	}
	for _, old := range stored.Inputs {
		if !sweepsFiles && !slices.ContainsFunc(p.Inputs, func(f inputFile) bool { return f.SHA256 == old.SHA256 }) {
			return "the stored runs also read the input file " + old.Path
		}
	}
	return ""
}

func (p *plan) sweptPaths() []string { return slices.Sorted(maps.Keys(p.Points[0].values())) }

func listed(paths []string) string {
	if len(paths) == 0 {
		return "nothing"
	}
	return strings.Join(paths, " and ")
}

// within reports whether a dotted path is one of the others or lies below one.
func within(path string, others []string) bool {
	return slices.ContainsFunc(others, func(other string) bool { return path == other || strings.HasPrefix(path, other+".") })
}

// changedKeys describes how two resolved scenarios differ outside their sweeps.
func changedKeys(before, after string, swept []string, newKeysAllowed bool) []string {
	ignored := slices.Concat([]string{"sweep", "repetitions", "folder"}, fileKeys, swept)
	old, now := flatten(before), flatten(after)
	all := maps.Clone(old)
	maps.Copy(all, now)
	var changed, oneSided []string
	for _, key := range slices.Sorted(maps.Keys(all)) {
		was, inOld := old[key]
		is, inNow := now[key]
		switch {
		case within(key, ignored):
		case inOld && inNow && was != is:
			changed = append(changed, fmt.Sprintf("%s was %s, and is now %s", key, was, is))
		case newKeysAllowed:
		case !inOld:
			oneSided = append(oneSided, key+" is new")
		case !inNow:
			oneSided = append(oneSided, key+" is gone")
		}
	}
	return append(changed, oneSided...)
}

// flatten returns a YAML text's scalars by dotted path, and its order of systems.
func flatten(text string) map[string]string {
	flat := map[string]string{}
	var walk func(path string, node *yaml.Node)
	walk = func(path string, node *yaml.Node) {
		below := func(key string) string { return strings.TrimPrefix(path+"."+key, ".") }
		switch node.Kind {
		case yaml.MappingNode:
			var keys []string
			for pair := range slices.Chunk(node.Content, 2) {
				keys = append(keys, pair[0].Value)
				walk(below(pair[0].Value), pair[1])
			}
			if path == "systems" {
				flat[path] = "[" + strings.Join(keys, ", ") + "]"
			}
		case yaml.SequenceNode:
			for i, item := range node.Content {
				walk(below(strconv.Itoa(i)), item)
			}
		default:
			flat[path] = node.Value
		}
	}
	var document yaml.Node
	if yaml.Unmarshal([]byte(text), &document) == nil && len(document.Content) > 0 {
		walk("", document.Content[0])
	}
	return flat
}
