package store

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/nodesim/nodesim/internal/input"
	"github.com/nodesim/nodesim/results"
	"github.com/nodesim/nodesim/scenarios"
	"github.com/nodesim/nodesim/topo"
)

// Contents is all that a results folder holds. It needs no file outside the folder.
type Contents struct {
	Name     string
	Version  string // of the nodesim that last extended the folder
	Model    int
	Scenario string // the resolved scenario, as YAML
	Points   []scenarios.Point
	// Records holds the stored runs in order, and Runs says which each one is.
	Records []results.Record
	Runs    []Run
	Missing []Run
}

// Read reads a results folder, finished or not. Swept numbers are int64 where
// they are whole, and float64 otherwise.
func Read(dir string) (*Contents, error) {
	p, err := readPlan(dir)
	if err != nil {
		return nil, err
	}
	if p == nil {
		return nil, &input.Error{File: dir, Cause: "not a results folder", Remedy: "make one with nodesim run SCENARIO --out DIR"}
	}
	c, err := p.contents(dir)
	if err != nil {
		return nil, err
	}
	graphs := map[string]*topo.Graph{}
	for i := range c.Points {
		name := p.Points[i].Graph
		if graphs[name] == nil {
			if graphs[name], err = readGraph(filepath.Join(dir, graphName(name))); err != nil {
				return nil, err
			}
		}
		c.Points[i].Graph = graphs[name]
		if slices.ContainsFunc(c.Points[i].Members, func(node int) bool { return node < 0 || node >= len(graphs[name].Nodes) }) {
			return nil, damaged(filepath.Join(dir, graphName(name)), errors.New("it lacks a member"))
		}
	}
	return c, nil
}

// contents reads the plan's runs, but not its graphs.
func (p *plan) contents(dir string) (*Contents, error) {
	c := &Contents{Name: p.Name, Version: p.Version, Model: p.Model, Scenario: p.Scenario}
	for i := range p.Points {
		c.Points = append(c.Points, p.Points[i].Settings)
	}
	for _, run := range Runs(c.Points) {
		record, err := p.Points[run.Point].readRun(dir, run)
		switch {
		case err == nil:
			c.Records, c.Runs = append(c.Records, record), append(c.Runs, run)
		case errors.Is(err, fs.ErrNotExist), errors.Is(err, errDamagedRun):
			c.Missing = append(c.Missing, run)
		default:
			return nil, err
		}
	}
	return c, nil
}

func graphName(digest string) string { return "graphs/" + digest + ".json" }

func readGraph(path string) (*topo.Graph, error) {
	g := new(topo.Graph)
	if err := readJSON(path, g); err != nil {
		return nil, damaged(path, err)
	}
	for _, link := range g.Links {
		if min(link.A, link.B) < 0 || max(link.A, link.B) >= len(g.Nodes) {
			return nil, damaged(path, errors.New("a link has no such end"))
		}
	}
	return g, nil
}

// A runFile is what runs/NAME.json holds.
type runFile struct {
	Version string          `json:"version"`
	Record  results.Record  `json:"record"`
	Detail  *results.Detail `json:"detail,omitempty"`
}

var errDamagedRun = errors.New("damaged run")

func (p *planPoint) runFile(run Run) string {
	return "runs/" + p.runName(run.Repetition, run.System) + ".json"
}

func (p *planPoint) readRun(dir string, run Run) (results.Record, error) {
	var file runFile
	var pathErr *fs.PathError
	err := readJSON(filepath.Join(dir, p.runFile(run)), &file)
	if errors.As(err, &pathErr) {
		return results.Record{}, err
	}
	r := file.Record
	numbers(r.Point)
	if err != nil || r.Format < 1 || r.Repetition != run.Repetition || r.System != p.Settings.Systems[run.System].Name ||
		string(encode(r.Point)) != p.key() {
		return results.Record{}, errDamagedRun
	}
	r.Detail = file.Detail
	return r, nil
}
