package des

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func engines() map[string]func() *Engine[int] {
	return map[string]func() *Engine[int]{
		"reference": NewReference[int],
		"tuned":     func() *Engine[int] { return NewTuned[int](1) },
		"parallel":  func() *Engine[int] { return NewTuned[int](4) },
	}
}

type handlerFunc func(now Time, input int, m *int)

func (f handlerFunc) Handle(now Time, input int, m *int) { f(now, input, m) }

func run(t testing.TB, e *Engine[int], until Time) {
	t.Helper()
	if err := e.Run(context.Background(), until); err != nil {
		t.Fatal(err)
	}
}

func TestTiesBreakOnInputThenOrderOfSending(t *testing.T) {
	for name, engine := range engines() {
		e := engine()
		var got []int
		var first, second Channel[int]
		receiver := e.Add(handlerFunc(func(_ Time, _ int, m *int) { got = append(got, *m) }))
		// The later input is sent to first, so a global counter would order them wrongly.
		early := e.Add(handlerFunc(func(Time, int, *int) { second.Send(100, new(5)); second.Send(100, new(6)) }))
		late := e.Add(handlerFunc(func(Time, int, *int) { first.Send(100, new(3)); first.Send(100, new(4)) }))
		e.Connect(&first, late, receiver, 10)
		e.Connect(&second, early, receiver, 10)
		early.SetTimer(0, new(0))
		late.SetTimer(50, new(0))
		receiver.SetTimer(101, new(7))
		receiver.SetTimer(100, new(1))
		receiver.SetTimer(100, new(2))

		run(t, e, 100)
		if len(got) != 0 || e.Next() != 100 || e.InFlight() != 4 {
			t.Errorf("%s: before 100: handled %v, next %d, in flight %d", name, got, e.Next(), e.InFlight())
		}
		run(t, e, Never)
		if !slices.Equal(got, []int{1, 2, 3, 4, 5, 6, 7}) || e.Next() != Never {
			t.Errorf("%s: order %v, next %d", name, got, e.Next())
		}
	}
}

// A gossip answers each event with random messages and timers, so that any
// change of order changes everything after it.
type gossip struct {
	node     *Node[int]
	random   *rand.Rand
	channels []*Channel[int]
	last     []Time
	budget   int
	history  uint64
}

func (g *gossip) Handle(now Time, input int, m *int) {
	g.history = (g.history*31+uint64(now))*1_000_003 + uint64(input*977+*m)
	for range g.random.IntN(4) {
		if g.budget--; g.budget < 0 {
			return
		}
		*m = int(g.history % 1000)
		// Few distinct delays make many ties; a rare long one makes idle time.
		extra := Duration(g.random.IntN(3)*g.random.IntN(3)) * 10
		if g.random.IntN(5000) == 0 {
			extra = 10 * Second
		}
		if i := g.random.IntN(len(g.channels) + 1); i == len(g.channels) {
			g.node.SetTimer(now.Add(extra), m)
		} else {
			g.last[i] = max(g.last[i], now.Add(g.channels[i].delay+extra))
			g.channels[i].Send(g.last[i], m)
		}
	}
}

func gossipFor(t *testing.T, e *Engine[int], seed uint64) (trace []string) {
	random := rand.New(rand.NewPCG(seed, 0))
	nodes := make([]*gossip, 1+random.IntN(12))
	for i := range nodes {
		nodes[i] = &gossip{random: rand.New(rand.NewPCG(seed, uint64(i+1))), budget: 3000}
		nodes[i].node = e.Add(nodes[i])
	}
	for range random.IntN(200) {
		from, to, c := nodes[random.IntN(len(nodes))], nodes[random.IntN(random.IntN(len(nodes))+1)], &Channel[int]{}
		e.Connect(c, from.node, to.node, Duration(10*(1+random.IntN(5)*random.IntN(9))))
		from.channels, from.last = append(from.channels, c), append(from.last, 0)
	}
	for until := Time(0); until == 0 || e.Next() != Never; {
		if until < 5000 {
			nodes[random.IntN(len(nodes))].node.SetTimer(until, new(1))
		}
		until = e.Next().Add(Duration(1 + random.IntN(700)))
		run(t, e, until)
		if g := nodes[random.IntN(len(nodes))]; len(g.channels) > 0 {
			e.Discard(g.channels[0], func(at Time, m *int) { trace = append(trace, fmt.Sprint(at, *m)) })
			g.last[0] = 0
		}
		trace = append(trace, fmt.Sprint(e.Next(), e.InFlight()))
	}
	for _, g := range nodes {
		trace = append(trace, fmt.Sprint(g.history))
	}
	return trace
}

func TestTunedEqualsReferenceOnRandomModels(t *testing.T) {
	for seed := range uint64(40) {
		want := gossipFor(t, NewReference[int](), seed)
		for _, workers := range []int{1, 4} {
			if got := gossipFor(t, NewTuned[int](workers), seed); !slices.Equal(got, want) {
				t.Fatalf("seed %d, %d workers: the engines differ", seed, workers)
			}
		}
	}
}

func TestRunStopsWithItsContext(t *testing.T) {
	for name, engine := range engines() {
		ctx, cancel := context.WithCancel(t.Context())
		e := engine()
		var n *Node[int]
		n = e.Add(handlerFunc(func(now Time, _ int, m *int) { cancel(); n.SetTimer(now.Add(Second), m) }))
		n.SetTimer(0, new(0))
		if err := e.Run(ctx, Never); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestReferenceRefusesAMessageSoonerThanItsChannel(t *testing.T) {
	e := NewReference[int]()
	var c Channel[int]
	n := e.Add(handlerFunc(func(now Time, _ int, m *int) { c.Send(now+9, m) }))
	e.Connect(&c, n, n, 10)
	n.SetTimer(0, new(0))
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	run(t, e, 100)
}

// ring keeps 100 messages going round 8 nodes, one hop every 1,000 ps.
func ring(e *Engine[int]) {
	const size = 8
	nodes, channels := make([]*Node[int], size), make([]Channel[int], size)
	for i := range nodes {
		nodes[i] = e.Add(handlerFunc(func(now Time, _ int, m *int) { channels[i].Send(now+1000, m) }))
	}
	for i, n := range nodes {
		e.Connect(&channels[i], n, nodes[(i+1)%size], 1000)
	}
	for i := range 100 {
		nodes[i%size].SetTimer(Time(i), &i)
	}
}

func TestTunedAllocatesNothingOnceWarm(t *testing.T) {
	e, until := NewTuned[int](1), Time(0)
	ring(e)
	step := func() { until += 200_000; run(t, e, until) }
	step()
	if n := testing.AllocsPerRun(5, step); n != 0 {
		t.Errorf("%v allocations in 20,000 events", n)
	}
}

func BenchmarkEvent(b *testing.B) {
	for _, name := range []string{"reference", "tuned"} {
		b.Run(name, func(b *testing.B) {
			e := engines()[name]()
			ring(e)
			b.ReportAllocs()
			run(b, e, Time(b.N)*10)
		})
	}
}
