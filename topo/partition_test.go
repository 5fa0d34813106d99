package topo

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/nodesim/nodesim/des"
)

func shuffled(random *rand.Rand, members []int) []int {
	members = slices.Clone(members)
	random.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
	return members
}

// randomWAN scatters nodes on a plane and links each to its two nearest forerunners.
func randomWAN(random *rand.Rand, n int) *Graph {
	g := new(Graph)
	g.addNodes("s", n, 0)
	var x, y []float64
	for i := range n {
		x, y = append(x, random.Float64()), append(y, random.Float64())
		length := func(j int) des.Duration { return des.Duration(2e10 * math.Hypot(x[i]-x[j], y[i]-y[j])) }
		near := random.Perm(i)
		slices.SortFunc(near, func(a, b int) int { return int(length(a) - length(b)) })
		for _, j := range near[:min(i, 2)] {
			g.addLink(i, j, Properties{Latency: length(j)})
		}
	}
	return g
}

func insideCost(r *Routes, clusters [][]int) (sum des.Duration) {
	for _, cluster := range clusters {
		for i, a := range cluster {
			for _, b := range cluster[:i] {
				d, _ := r.Distance(a, b)
				sum += d
			}
		}
	}
	return sum
}

// leastCost tries every way of adding the members to clusters of these sizes.
func leastCost(r *Routes, members []int, clusters [][]int, sizes []int) des.Duration {
	if len(members) == 0 {
		return insideCost(r, clusters)
	}
	least := unreachable
	for k, cluster := range clusters {
		mirrorsEarlier := k > 0 && len(clusters[k-1]) == 0 && sizes[k-1] == sizes[k]
		if len(cluster) < sizes[k] && !mirrorsEarlier {
			clusters[k] = append(cluster, members[0])
			least = min(least, leastCost(r, members[1:], clusters, sizes))
			clusters[k] = cluster
		}
	}
	return least
}

func TestPartitionAgainstBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 150 {
		g := randomWAN(random, 4+random.IntN(8))
		r, count := NewRoutes(g, 0, nil), 2+random.IntN(3)
		members := shuffled(random, g.Edge())
		clusters := r.Partition(members, count)
		var sizes []int
		for _, c := range clusters {
			sizes = append(sizes, len(c))
		}
		slices.Sort(sizes)
		all := slices.Sorted(slices.Values(slices.Concat(clusters...)))
		if len(sizes) != count || sizes[count-1]-sizes[0] > 1 || !slices.Equal(all, g.Edge()) {
			t.Fatalf("%v is not %d even clusters", clusters, count)
		}
		// The search rounds distances to 30 bits.
		got, want := insideCost(r, clusters), leastCost(r, members, make([][]int, count), sizes)
		if got > want+want>>20 {
			t.Errorf("%d members in %d clusters: cost %v, least %v", len(members), count, got, want)
		}
	}
}

func TestPartitionFindsPodsAndSites(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for i, g := range []*Graph{
		FatTree(4, rack), FatTree(6, rack), FatTree(14, rack),
		Clusters(2, 2, rack, wan), Clusters(10, 10, rack, wan), Clusters(12, 3, rack, wan), Clusters(5, 4, rack, rack),
	} {
		members := shuffled(random, g.Edge())
		want, err := g.PartitionByGroup(members)
		if err != nil {
			t.Fatal(err)
		}
		if got := NewRoutes(g, 370*des.Nanosecond, nil).Partition(members, len(want)); !reflect.DeepEqual(got, want) {
			t.Errorf("graph %d: got %v, want %v", i, got, want)
		}
	}
}

func TestPartitionIgnoresMemberOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 10))
	g := Ring(23, rack) // full of ties
	r := NewRoutes(g, 0, nil)
	got := r.Partition(shuffled(random, g.Edge()), 5)
	for _, c := range got {
		slices.Sort(c)
	}
	slices.SortFunc(got, slices.Compare)
	if want := r.Partition(g.Edge(), 5); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestPartitionByOrder(t *testing.T) {
	for count, want := range map[int]string{1: "[[9 7 5 3 1]]", 3: "[[9 7] [5 3] [1]]", 6: "[[9] [7] [5] [3] [1]]"} {
		if got := fmt.Sprint(PartitionByOrder([]int{9, 7, 5, 3, 1}, count)); got != want {
			t.Errorf("%d clusters: got %s, want %s", count, got, want)
		}
	}
}

func TestPartitionByGroup(t *testing.T) {
	g := FatTree(4, rack)
	for want, got := range map[string]string{
		"[[7 6] [0 8] [2]] <nil>":                      fmt.Sprint(g.PartitionByGroup([]int{7, 0, 6, 2, 8})),
		"[] some members are in no pod or site: core0": fmt.Sprint(g.PartitionByGroup([]int{0, 16})),
		"[] the topology has no pods or sites":         fmt.Sprint(Ring(3, rack).PartitionByGroup([]int{0, 1})),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func BenchmarkPartition(b *testing.B) {
	for name, g := range map[string]*Graph{"leaf-spine": LeafSpine(1000, 32, rack), "wan": randomWAN(rand.New(rand.NewPCG(1, 1)), 1000)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				NewRoutes(g, 0, nil).Partition(g.Edge(), 32)
			}
		})
	}
}
