package tracefile

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/nodesim/nodesim/internal/input"
)

const (
	// bufferBytes is how far a decoder can look ahead.
	bufferBytes = 2 * headBytes
	// maxLayers of compression allow for a file that was compressed again.
	maxLayers = 3
	// maxWindow bounds the memory that a zstd header can ask for.
	maxWindow = 256 << 20
)

// A file is an open traffic file.
type file struct {
	Summary
	options *Options
	keyKind keyKind
	in      *bufio.Reader // the content, decompressed
	decode  decoder
	// spreads is set where records are whole flows, in no order.
	spreads bool
	// cut is set once the file has turned out to end too soon.
	cut bool
	// barren explains why the file is of no use if it yields no flow key.
	barren error

	consumed int64 // bytes of the stored file
	notes    []string
	closers  []func()
}

func open(path string, options *Options) (*file, error) {
	stored, err := input.Open(path)
	if err != nil {
		return nil, err
	}
	return newFile(path, stored, options)
}

// newFile takes over stored, even if it fails.
func newFile(path string, stored io.ReadCloser, options *Options) (*file, error) {
	f := &file{Summary: Summary{Path: path}, options: options, keyKind: keyKindOf(options.Key)}
	f.closers = append(f.closers, func() { _ = stored.Close() })
	err := f.decompress(readerFunc(func(p []byte) (int, error) {
		n, err := stored.Read(p)
		f.consumed += int64(n)
		if err != nil && !errors.Is(err, io.EOF) {
			err = f.errorf("check the disk and the file's permissions", "cannot be read: %v", err)
		}
		return n, err
	}))
	if err == nil {
		f.decode, err = f.recognise()
	}
	if err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

func (f *file) close() {
	for _, closer := range slices.Backward(f.closers) {
		closer()
	}
	f.closers = nil
}

// next reads a record. A file that is cut off ends with a note.
func (f *file) next(r *record) error {
	*r = record{key: r.key[:0], packets: 1}
	err := f.decode(r)
	if err == nil {
		if !r.sized {
			return f.assumeSize(r)
		}
		return nil
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) && f.cut {
		f.note("is cut off; everything before its last, incomplete record is used")
		return io.EOF
	}
	return err
}

func (f *file) assumeSize(r *record) error {
	r.bytes = r.packets * uint64(f.options.PacketSize)
	if !f.options.byBytes() || len(r.key) == 0 {
		return nil
	}
	if f.options.PacketSize == 0 {
		return f.errorf("weigh by packets", "has packets without a size, so it cannot be weighed by bytes")
	}
	f.note("has packets without a size; each counts as traffic.packet_size")
	return nil
}

// note tells the user something about the file, once.
func (f *file) note(text string) {
	if !slices.Contains(f.notes, text) {
		f.notes = append(f.notes, text)
	}
}

func (f *file) errorf(remedy, format string, args ...any) error {
	return &input.Error{File: f.Path, Cause: fmt.Sprintf(format, args...), Remedy: remedy}
}

func (f *file) cutHeader() error {
	return f.errorf("copy it again", "is cut off in its header")
}

// peek returns the next n bytes, at most bufferBytes. It fails with io.EOF if
// there are none, and with io.ErrUnexpectedEOF if there are too few.
func (f *file) peek(n int) ([]byte, error) {
	b, err := f.in.Peek(n)
	if errors.Is(err, io.EOF) && len(b) > 0 {
		err = io.ErrUnexpectedEOF
	}
	return b, err
}

// skip passes over n bytes of the record that is being read.
func (f *file) skip(n int) error {
	_, err := f.in.Discard(n)
	if errors.Is(err, io.EOF) {
		return io.ErrUnexpectedEOF
	}
	return err
}

type readerFunc func([]byte) (int, error)

func (r readerFunc) Read(p []byte) (int, error) { return r(p) }

// decompress sets f.in to the content of stored.
func (f *file) decompress(stored io.Reader) error {
	f.in = bufio.NewReaderSize(sticky(stored), bufferBytes)
	for layers := 0; ; layers++ {
		magic, _ := f.in.Peek(10) // an error comes again with the next read
		name := compressionOf(magic)
		if name == "" {
			return nil
		}
		if layers == maxLayers {
			return f.errorf("unpack it first", "is compressed more than %d times over", maxLayers)
		}
		f.Compression = strings.TrimSuffix(name+"+"+f.Compression, "+")
		content, err := f.decompressor(name)
		if err = f.explain(name, err); errors.Is(err, io.EOF) {
			return f.cutHeader()
		} else if err != nil {
			return err
		}
		f.in = bufio.NewReaderSize(sticky(readerFunc(func(p []byte) (int, error) {
			n, err := content.Read(p)
			return n, f.explain(name, err)
		})), bufferBytes)
	}
}

func compressionOf(magic []byte) string {
	switch {
	case bytes.HasPrefix(magic, []byte("\x1f\x8b\x08")):
		return "gzip"
	case bytes.HasPrefix(magic, []byte("\x28\xb5\x2f\xfd")), bytes.HasPrefix(magic, []byte("\x50\x2a\x4d\x18")):
		return "zstd" // pzstd starts with a frame to skip
	case bytes.HasPrefix(magic, []byte("BZh")) && bytes.HasSuffix(magic, []byte("1AY&SY")):
		return "bzip2"
	}
	return ""
}

func (f *file) decompressor(name string) (io.Reader, error) {
	switch name {
	case "gzip":
		return gzip.NewReader(f.in)
	case "bzip2":
		return bzip2.NewReader(f.in), nil
	}
	z, err := zstd.NewReader(f.in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err == nil {
		f.closers = append(f.closers, z.Close)
	}
	return z, err
}

// explain turns a decompressor's error into the end of the file, or into one for the user.
func (f *file) explain(compression string, err error) error {
	switch {
	case err == nil || errors.Is(err, io.EOF) || input.IsError(err):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		f.cut = true
		return io.EOF
	case errors.Is(err, gzip.ErrHeader):
		f.note("has bytes after its gzip data, which are ignored")
		return io.EOF
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return f.errorf("unpack it first", "needs a zstd window of more than %d MiB", maxWindow>>20)
	}
	return f.errorf("copy it again", "has damaged %s data: %v", compression, err)
}

// sticky makes r repeat its first error, which a bufio.Reader reports only once.
func sticky(r io.Reader) io.Reader {
	var failed error
	return readerFunc(func(p []byte) (n int, _ error) {
		if failed == nil {
			n, failed = r.Read(p)
		}
		return n, failed
	})
}
