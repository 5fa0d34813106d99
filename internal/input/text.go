package input

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const (
	byteOrderMark = '\ufeff'
	dosEndOfFile  = 0x1a
	// sniffBytes is how much of a file decides its encoding.
	sniffBytes = 512
)

// Text decodes a text file as people save it, to UTF-8 with \n line ends. It
// takes UTF-8, UTF-16 and UTF-32, with or without a byte-order mark, and CRLF
// or CR. Bytes that are not UTF-8 are read as Windows-1252, with a note. A file
// that holds a NUL is refused as not text.
func Text(name string, raw []byte) (text string, notes []string, err error) {
	var c cleaner
	clean, _, err := transform.Bytes(decoder(raw, &c), raw)
	if err != nil {
		return "", nil, &Error{File: name, Cause: "cannot be decoded: " + err.Error(), Remedy: "save it as UTF-8"}
	}
	if i := bytes.IndexByte(clean, 0); i >= 0 {
		return "", nil, &Error{
			File: name, Line: 1 + bytes.Count(clean[:i], []byte{'\n'}),
			Cause: "not a text file: it holds a NUL byte", Remedy: "save it as plain text, in UTF-8",
		}
	}
	if c.legacy {
		notes = append(notes, name+": not UTF-8, so read as Windows-1252")
	}
	return string(clean), notes, nil
}

// TextReader decodes as Text does, streaming. It passes NULs on.
func TextReader(r io.Reader) io.Reader {
	buffered := bufio.NewReaderSize(r, 64<<10)
	head, err := buffered.Peek(sniffBytes)
	var source io.Reader = buffered
	if err != nil {
		// Peek reports an error only once.
		source = io.MultiReader(bytes.NewReader(head), failing{err})
	}
	return transform.NewReader(source, decoder(head, new(cleaner)))
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

func decoder(head []byte, c *cleaner) transform.Transformer {
	if wide := wideEncoding(head[:min(len(head), sniffBytes)]); wide != nil {
		return transform.Chain(wide.NewDecoder(), c)
	}
	return c
}

// wideEncoding recognises UTF-16 and UTF-32 by their mark, or else by the zero
// bytes that pad ASCII. It returns nil for anything else.
func wideEncoding(head []byte) encoding.Encoding {
	for _, e := range []struct {
		mark     string
		low      int // which byte of a code unit holds an ASCII character
		encoding encoding.Encoding
	}{
		{"\xff\xfe\x00\x00", 0, utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
		{"\x00\x00\xfe\xff", 3, utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
		{"\xff\xfe", 0, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{"\xfe\xff", 1, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
	} {
		if bytes.HasPrefix(head, []byte(e.mark)) || paddedASCII(head, len(e.mark), e.low) {
			return e.encoding
		}
	}
	return nil
}

// paddedASCII reports whether no code unit is zero and a quarter or more are ASCII text.
func paddedASCII(head []byte, width, low int) bool {
	units, ascii := 0, 0
	for ; len(head) >= width; head = head[width:] {
		units++
		switch c, zeros := head[low], bytes.Count(head[:width], []byte{0}); {
		case zeros == width:
			return false
		case zeros == width-1 && (c >= ' ' && c <= '~' || strings.IndexByte("\t\r\n", c) >= 0):
			ascii++
		}
	}
	return ascii > 0 && 4*ascii >= units
}

// A cleaner turns 8-bit text into UTF-8 with \n line ends. It drops byte-order
// marks anywhere, since joined files have them in the middle.
type cleaner struct {
	afterCR bool
	legacy  bool
}

func (c *cleaner) Reset() { *c = cleaner{} }

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		b, size := src[read], 1
		switch {
		case b == '\n' && c.afterCR, b == dosEndOfFile:
		case b == '\r':
			dst[written] = '\n'
			written++
		case b < utf8.RuneSelf:
			size = copy(dst[written:], plainPrefix(src[read:]))
			written += size
		case !atEOF && !utf8.FullRune(src[read:]):
			return written, read, transform.ErrShortSrc
		default:
			var r rune
			if r, size = utf8.DecodeRune(src[read:]); size == 1 {
				r, c.legacy = charmap.Windows1252.DecodeByte(b), true
			}
			if r != byteOrderMark {
				written += utf8.EncodeRune(dst[written:], r)
			}
		}
		c.afterCR = b == '\r'
		read += size
	}
	return written, read, nil
}

// plainPrefix returns the bytes at the start of b that need no change.
func plainPrefix(b []byte) []byte {
	for i, c := range b {
		if c >= utf8.RuneSelf || c == '\r' || c == dosEndOfFile {
			return b[:i]
		}
	}
	return b
}
