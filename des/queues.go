package des

// The tuned engine's two priority queues are binary heaps written out for their
// types: container/heap costs an interface call a comparison.

// timers holds one node's timers, by time and then in the order they were set.
type timers[M any] struct {
	first Time
	heap  []timer[M]
	count int
}

type timer[M any] struct {
	at      Time
	order   int
	message M
}

func (t *timer[M]) before(u *timer[M]) bool {
	return t.at < u.at || t.at == u.at && t.order < u.order
}

func (q *timers[M]) push(at Time, m *M) {
	q.count++
	i := len(q.heap)
	q.heap = append(q.heap, timer[M]{})
	for ; i > 0 && at < q.heap[(i-1)/2].at; i = (i - 1) / 2 {
		q.heap[i] = q.heap[(i-1)/2]
	}
	t := &q.heap[i]
	t.at, t.order, t.message = at, q.count, *m
	q.first = min(q.first, at)
}

func (q *timers[M]) pop(m *M) Time {
	h, at := q.heap, q.first
	*m = h[0].message
	n := len(h) - 1
	q.heap, q.first = h[:n], Never
	if n == 0 {
		return at
	}
	i := 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && h[child+1].before(&h[child]) {
			child++
		}
		if !h[child].before(&h[n]) {
			break
		}
		h[i] = h[child]
	}
	h[i] = h[n]
	q.first = h[0].at
	return at
}

// An agenda holds the nodes that have events, by the earliest.
type agenda[M any] []appointment[M]

type appointment[M any] struct {
	at   Time
	node *Node[M]
}

func (a agenda[M]) first() Time {
	if len(a) == 0 {
		return Never
	}
	return a[0].at
}

// wake makes sure that n is advanced by the given time.
func (a *agenda[M]) wake(n *Node[M], at Time) {
	i := n.place
	if at >= Never || i >= 0 && (*a)[i].at <= at {
		return
	}
	if i < 0 {
		i = len(*a)
		*a = append(*a, appointment[M]{})
	}
	h := *a
	for ; i > 0 && at < h[(i-1)/2].at; i = (i - 1) / 2 {
		h.set(i, h[(i-1)/2])
	}
	h.set(i, appointment[M]{at, n})
}

func (a *agenda[M]) pop() *Node[M] {
	h := *a
	top, n := h[0].node, len(h)-1
	i := 0
	for child := 1; child < n; i, child = child, 2*child+1 {
		if child+1 < n && h[child+1].at < h[child].at {
			child++
		}
		if h[child].at >= h[n].at {
			break
		}
		h.set(i, h[child])
	}
	h.set(i, h[n])
	*a, top.place = h[:n], -1
	return top
}

func (a agenda[M]) set(i int, x appointment[M]) {
	a[i] = x
	x.node.place = i
}
