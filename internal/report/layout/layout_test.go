package layout

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/nodesim/nodesim/internal/report/figure"
	"github.com/nodesim/nodesim/internal/testenv"
	"github.com/nodesim/nodesim/topo"
)

var link = topo.Properties{Bandwidth: 1e9, Latency: 1000, Queue: 1000}

// checkLegible wants every switch inside the picture, and next to none covering another.
func checkLegible(t *testing.T, name string, g *topo.Graph) {
	t.Helper()
	l := New(g)
	for _, width := range []float64{220, 480} {
		p := l.Fit(10, 20, width)
		covered := 0
		for i, d := range nearest(p.Places) {
			if at := p.Places[i]; !(at.X >= 10 && at.X <= 10+width && at.Y >= 20 && at.Y <= p.Area.Bottom()) {
				t.Fatalf("%s: switch %d is at %v, outside %v", name, i, at, p.Area)
			}
			if d < 1.5*p.Radius {
				covered++
			}
		}
		if covered > len(g.Nodes)/20 || p.Radius < 0.45 || p.Area.Height > 400 {
			t.Errorf("%s at %g: %d switches covered, radius %g, height %g", name, width, covered, p.Radius, p.Area.Height)
		}
	}
}

func TestGeneratedGraphsAreLegible(t *testing.T) {
	for name, g := range map[string]*topo.Graph{
		"one": topo.Line(1, link), "two": topo.Line(2, link), "no links": {Nodes: make([]topo.Node, 5)},
		"ring 4": topo.Ring(4, link), "ring 60": topo.Ring(60, link), "ring 1000": topo.Ring(1000, link), "line 999": topo.Line(999, link),
		"star 9": topo.Star(9, link), "star 200": topo.Star(200, link), "mesh 12": topo.Mesh(12, link), "mesh 120": topo.Mesh(120, link),
		"fat-tree 2": topo.FatTree(2, link), "fat-tree 28": topo.FatTree(28, link),
		"leaf-spine 1": topo.LeafSpine(1, 1, link), "leaf-spine 1000": topo.LeafSpine(1000, 4, link),
		"sites 2": topo.Clusters(2, 2, link, link), "sites 25": topo.Clusters(25, 40, link, link),
	} {
		checkLegible(t, name, g)
	}
}

func TestPublicMapsAreLegible(t *testing.T) {
	paths, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "data/topologies/zoo-gml"), "*.gml"))
	if len(paths) == 0 {
		t.Fatal("no maps")
	}
	for _, path := range paths {
		file, err := topo.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		g, _, err := file.Graph(link, file.Unitless())
		if err != nil {
			t.Fatal(err)
		}
		checkLegible(t, filepath.Base(path), g)
	}
}

func TestFatTreeStandsInTiersWithPodsTogether(t *testing.T) {
	g := topo.FatTree(4, link)
	places := New(g).Fit(0, 0, 240).Places
	for i, a := range g.Nodes {
		for j, b := range g.Nodes {
			if a.Tier > b.Tier && places[i].Y >= places[j].Y || a.Group > b.Group && b.Group > 0 && places[i].X <= places[j].X {
				t.Fatalf("%s at %v, %s at %v", a.Name, places[i], b.Name, places[j])
			}
		}
	}
}

func TestMapCrossesTheDateLine(t *testing.T) {
	g := topo.Line(4, link) // Tokyo, a switch without coordinates, Honolulu, Seattle
	for i, at := range map[int][2]float64{0: {35.7, 139.7}, 2: {21.3, -157.9}, 3: {47.6, -122.3}} {
		g.Nodes[i].Latitude, g.Nodes[i].Longitude, g.Nodes[i].Located = at[0], at[1], true
	}
	p := New(g).Fit(0, 0, 240)
	if at := p.Places; !(at[0].X < at[1].X && at[1].X < at[2].X && at[2].X < at[3].X && at[3].Y < at[0].Y && at[0].Y < at[2].Y) {
		t.Errorf("places %v", at)
	}
	if !slices.ContainsFunc(p.Meridians, func(m GridLine) bool { return m.Label == "180°" && m.At > p.Places[0].X && m.At < p.Places[2].X }) {
		t.Errorf("meridians %v", p.Meridians)
	}
}

func TestSpringsUnfoldAGrid(t *testing.T) {
	const side = 8
	g := &topo.Graph{Nodes: make([]topo.Node, side*side)}
	for i := range g.Nodes {
		if i%side > 0 {
			g.Links = append(g.Links, topo.Link{A: i - 1, B: i})
		}
		if i >= side {
			g.Links = append(g.Links, topo.Link{A: i - side, B: i})
		}
	}
	places := New(g).Fit(0, 0, figure.Page).Places
	diagonal := places[0].Distance(places[len(places)-1])
	for _, l := range g.Links {
		if ratio := places[l.A].Distance(places[l.B]) / (diagonal / (side - 1) / math.Sqrt2); ratio < 0.8 || ratio > 1.2 {
			t.Fatalf("link %d-%d is %.2f times its length in a true grid", l.A, l.B, ratio)
		}
	}
	if !slices.Equal(places, New(g).Fit(0, 0, figure.Page).Places) {
		t.Error("the layout differs from one call to the next")
	}
}

func BenchmarkSprings1000(b *testing.B) {
	g := topo.Star(1000, link)
	for b.Loop() {
		New(g)
	}
}
