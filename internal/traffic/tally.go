package traffic

const (
	// A tally is counted in shards, so that no two cores write to one count.
	// Flows go round the shards in stripes, which evens out their work.
	shards = 32
	stripe = 1 << 11
	carry  = 1 << 15

	countsPerLine = 32 // of the cache
)

// A tally counts packets of one weight in two bytes a flow, so that millions of
// flows stay near the cache. The few counts that outgrow them carry into a map.
type tally struct {
	weight  uint64
	low     []uint16 // at least carry, once a flow has carried
	carried [shards]map[uint32]uint64
	warmth  [shards]uint16 // keeps the loads of warm from being optimised away
}

func shardOf(flow uint32) uint16 { return uint16(flow / stripe % shards) }

// shardsInUse returns how many shards have flows.
func (t *tally) shardsInUse() int { return min(shards, (len(t.low)+stripe-1)/stripe) }

// addRound counts one shard's packets of a round.
func (t *tally) addRound(blocks []grouped[uint32], shard int) {
	if len(blocks)*blockSize >= len(t.low)/countsPerLine {
		t.warm(shard)
	}
	var read uint32
	for i := range blocks {
		blocks[i].warm(shard, &read)
	}
	t.warmth[shard] += uint16(read)
	for i := range blocks {
		t.add(shard, blocks[i].group(shard))
	}
}

// warm does for a shard what counter.warm does for a table.
func (t *tally) warm(shard int) {
	sum := uint16(0)
	for first := shard * stripe; first < len(t.low); first += shards * stripe {
		counts := t.low[first:min(first+stripe, len(t.low))]
		for i := 0; i < len(counts); i += countsPerLine {
			sum += counts[i]
		}
	}
	t.warmth[shard] = sum
}

// add counts a packet for each of flows, which are all of that shard.
func (t *tally) add(shard int, flows []uint32) {
	low := t.low
	for _, flow := range flows {
		if low[flow]++; low[flow] == 0 {
			if t.carried[shard] == nil {
				t.carried[shard] = map[uint32]uint64{}
			}
			t.carried[shard][flow] += carry
			low[flow] = carry
		}
	}
}

func (t *tally) count(flow uint32) uint64 {
	packets := uint64(t.low[flow])
	if packets >= carry {
		packets += t.carried[shardOf(flow)][flow]
	}
	return packets * t.weight
}
