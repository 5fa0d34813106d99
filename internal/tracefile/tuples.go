package tracefile

import "bytes"

// tupleBytes is the size of the records of sketch papers: source, source port,
// destination, destination port and protocol, big-endian.
const tupleBytes = 13

// isTuples recognises them, for want of a header, by a common protocol at the
// end of most records.
func isTuples(h head) bool {
	common := []byte{1, 2, tcp, udp}
	if !isText(h) { // where the others could be letters
		common = append(common, 4, 41, 47, 50, authentication, 58, 89, 103, 112, 132)
	}
	matches := 0
	for i := tupleBytes - 1; i < len(h.raw); i += tupleBytes {
		if bytes.IndexByte(common, h.raw[i]) >= 0 {
			matches++
		}
	}
	return matches > 0 && 2*matches >= len(h.raw)/tupleBytes
}

func openTuples(f *file, _ head) (decoder, error) {
	f.Format = "13-byte records"
	return func(r *record) error {
		b, err := f.peek(tupleBytes)
		if err != nil {
			return err
		}
		t := tuple{b[:4], b[6:10], b[12], [4]byte{b[4], b[5], b[10], b[11]}}
		r.key = t.appendKey(r.key, f.keyKind)
		return f.skip(tupleBytes)
	}, nil
}
