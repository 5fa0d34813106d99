package tracefile

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/nodesim/nodesim/internal/input"
)

// maxWord is the most bytes in a key of a text stream.
const maxWord = 4096

// A wordReader reads a stream of keys: each word is one packet. A line whose
// first word is # is a comment.
type wordReader struct {
	*file
	in     *bufio.Reader
	line   int
	onLine int // words so far
}

func openWords(f *file) (decoder, error) {
	if f.keyKind != byFiveTuple {
		return nil, f.errorf("leave the key at its default", "is a stream of text keys, which have no %s", f.options.Key)
	}
	f.Format = "text keys"
	w := &wordReader{file: f, in: bufio.NewReaderSize(input.TextReader(f.in), headBytes), line: 1}
	return w.next, nil
}

func (w *wordReader) next(r *record) error {
	r.key = append(r.key, byte(byWord))
	comment := false
	for {
		c, err := w.in.ReadByte()
		switch {
		case errors.Is(err, io.EOF) && len(r.key) > 1 && !w.cut:
			c = '\n'
		case err != nil:
			return err
		case c == 0:
			return w.fault("holds a NUL byte, so it is not text", supported)
		}
		if c > ' ' && !comment {
			if r.key = append(r.key, c); len(r.key) > 1+maxWord {
				return w.fault(fmt.Sprintf("has a key of more than %d bytes", maxWord), "put blanks or line ends between the keys")
			}
			continue
		}
		if w.onLine == 0 && string(r.key[1:]) == "#" {
			comment, r.key = true, r.key[:1]
		}
		if len(r.key) > 1 {
			if w.onLine++; w.onLine == 2 {
				w.note("is read as text keys, with every word as one packet")
			}
		}
		if c == '\n' {
			w.line, w.onLine, comment = w.line+1, 0, false
		}
		if len(r.key) > 1 {
			return nil
		}
	}
}

func (w *wordReader) fault(cause, remedy string) error {
	return &input.Error{File: w.Path, Line: w.line, Cause: cause, Remedy: remedy}
}
