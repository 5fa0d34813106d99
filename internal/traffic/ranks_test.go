package traffic

import (
	"testing"

	"github.com/nodesim/nodesim/internal/rng"
)

func TestIDsAreASeededNonLinearBijection(t *testing.T) {
	r, other, random := newRanks(10, rng.New(1, 0)), newRanks(10, rng.New(2, 0)), rng.New(3, 0)
	for range 10_000 {
		a, b := uint32(random.Uint64()), uint32(random.Uint64())
		if got := r.flow(r.id(a)); got != a {
			t.Fatalf("flow %d comes back from its ID as %d", a, got)
		}
		if r.id(a) == other.id(a) {
			t.Fatalf("flow %d has the same ID under two seeds", a)
		}
		if r.id(a)^r.id(b)^r.id(a^b) == r.id(0) {
			t.Fatalf("the IDs of %d and %d are affine, as a CRC is", a, b)
		}
	}
	if got := r.WithID(nil, r.id(9)); len(got) != 1 || r.Name(got[0]) != "flow 10" {
		t.Errorf("the last flow's ID names %v", got)
	}
	if got := r.WithID(nil, r.id(10)); got != nil {
		t.Errorf("an ID past the last flow names %v", got)
	}
}
