package input

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestTextDecodesEveryWayOfSaving(t *testing.T) {
	want := strings.Repeat("Zürich,Malmö,5 µs\n\n€\n", 400) // longer than any buffer's first fill
	for name, e := range map[string]encoding.Encoding{
		"utf-8":         unicode.UTF8,
		"utf-8 marked":  unicode.UTF8BOM,
		"utf-16le":      unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"utf-16be":      unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"utf-16le mark": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"utf-16be mark": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"utf-32le":      utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM),
		"utf-32be":      utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
		"utf-32le mark": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"utf-32be mark": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"legacy":        charmap.Windows1252,
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			raw, err := e.NewEncoder().Bytes([]byte(strings.ReplaceAll(want, "\n", end)))
			if err != nil {
				t.Fatal(err)
			}
			got, notes, err := Text("f", raw)
			if got != want || err != nil || (len(notes) > 0) != (name == "legacy") {
				t.Errorf("%s, %q: got %.30q, notes %q, error %v", name, end, got, notes, err)
			}
			streamed, err := io.ReadAll(TextReader(iotest.OneByteReader(bytes.NewReader(raw))))
			if string(streamed) != want || err != nil {
				t.Errorf("%s, %q, streamed: got %.30q, error %v", name, end, streamed, err)
			}
		}
	}
}

func TestTextRefusesBinary(t *testing.T) {
	_, _, err := Text("f", []byte("a long first line\n\x00\x00\x00\x00\x01"))
	if !IsError(err) || !strings.HasPrefix(err.Error(), "f:2: not a text file") {
		t.Errorf("got %v", err)
	}
}

func TestTextReaderPassesErrorsOn(t *testing.T) {
	got, err := io.ReadAll(TextReader(io.MultiReader(strings.NewReader("ab"), iotest.ErrReader(io.ErrUnexpectedEOF))))
	if string(got) != "ab" || !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %q, %v", got, err)
	}
}

func FuzzText(f *testing.F) {
	for _, seed := range []string{"a\r\nb\x1a", "\xff\xfea\x00", "\xe2\x82", "a\x00\x00\x00"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		text, _, err := Text("f", raw)
		if err != nil {
			return
		}
		streamed, err := io.ReadAll(TextReader(bytes.NewReader(raw)))
		if !utf8.ValidString(text) || strings.Contains(text, "\r") || string(streamed) != text || err != nil {
			t.Errorf("got %q, streamed %q, error %v", text, streamed, err)
		}
	})
}
