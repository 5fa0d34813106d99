package traffic

import (
	"math"
	"math/bits"

	"github.com/nodesim/nodesim/internal/rng"
)

// stepsPerOctave is the least number of steps from one rank to twice that rank.
const stepsPerOctave = 32

// A zipf draws rank r of 1 to n with a probability proportional to r^−alpha,
// for any alpha ≥ 0, in constant time and O(log n) memory.
//
// It covers the curve with a staircase, whose steps widen with the rank, and
// cuts each step into two boxes: one wholly under the curve, and a thin one
// that the curve passes through. Walker's alias method picks a box by its area.
// Only a point in a thin box, about 1% of all, needs a power and may be
// rejected, so the law is exact up to the rounding of float64.
type zipf struct {
	alpha   float64
	boxes   []box
	columns []column
}

// A box spans the ranks first+1 to first+width.
type box struct {
	first, width uint32
	low, high    float64 // low is 0 for a box wholly under the curve
}

// Column i of the alias table yields box i below the threshold, else its alias.
type column struct {
	threshold uint64
	alias     uint32
}

func newZipf(alpha float64, n int64) *zipf {
	z := &zipf{alpha: alpha}
	for first := int64(0); first < n; {
		width := min(int64(1)<<max(bits.Len64(uint64(first)/stepsPerOctave)-1, 0), n-first)
		high := z.height(first)
		low := high
		if width > 1 {
			low = z.height(first + width - 1)
		}
		if low == 0 {
			break // past the range of float64, and so is the rest
		}
		z.boxes = append(z.boxes, box{uint32(first), uint32(width), 0, low})
		if high > low {
			z.boxes = append(z.boxes, box{uint32(first), uint32(width), low, high})
		}
		first += width
	}
	areas := make([]float64, len(z.boxes))
	for i, b := range z.boxes {
		areas[i] = float64(b.width) * (b.high - b.low)
	}
	z.columns = aliasTable(areas)
	return z
}

func (z *zipf) height(flow int64) float64 { return math.Pow(float64(flow+1), -z.alpha) }

// draw fills flows with ranks less one.
func (z *zipf) draw(flows []uint32, stream *rng.Stream) {
	random := *stream
	for i := 0; i < len(flows); {
		pick, rest := bits.Mul64(random.Uint64(), uint64(len(z.columns)))
		c := z.columns[pick]
		_, below := bits.Sub64(rest, c.threshold, 0) // a branch here could not be predicted
		b := &z.boxes[uint64(c.alias)^(uint64(c.alias)^pick)&-below]
		flow := b.first + uint32(random.Below(uint64(b.width)))
		if b.low == 0 || b.low+float64(random.Float64()*(b.high-b.low)) < z.height(int64(flow)) {
			flows[i] = flow
			i++
		}
	}
	*stream = random
}

// aliasTable builds the columns by Vose's method. It overwrites areas.
func aliasTable(areas []float64) []column {
	total := 0.0
	for _, a := range areas {
		total += a
	}
	columns := make([]column, len(areas))
	var short, tall []uint32
	file := func(i uint32) {
		if areas[i] < 1 {
			short = append(short, i)
		} else {
			tall = append(tall, i)
		}
	}
	for i := range uint32(len(areas)) {
		areas[i] *= float64(len(areas)) / total
		columns[i].alias = i
		file(i)
	}
	for len(short) > 0 && len(tall) > 0 {
		s, t := short[len(short)-1], tall[len(tall)-1]
		short, tall = short[:len(short)-1], tall[:len(tall)-1]
		columns[s] = column{uint64(areas[s]*(1<<63)) << 1, t}
		areas[t] -= 1 - areas[s]
		file(t)
	}
	return columns
}
