package tracefile

import (
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/nodesim/nodesim/internal/input"
)

// headBytes is how much of a file decides its format.
const headBytes = 64 << 10

// A head is the start of a file, after decompression.
type head struct {
	raw    []byte
	text   string // raw, decoded, up to the first control character
	binary bool   // whether it has one
}

// formats is tried in order.
var formats = []struct {
	matches func(head) bool
	open    func(*file, head) (decoder, error)
}{
	{isPcap, openPcap},
	{isPcapng, openPcapng},
	{isForeign, refuseForeign},
	{isTuples, openTuples},
	{isJSONLines, openJSONLines},
	{isText, openText},
}

// foreign lists what is mistaken for a traffic file, by its first bytes.
var foreign = []struct {
	offset              int
	magic, what, remedy string
}{
	{0, "\xfd7zXZ\x00", "compressed with xz", unpack},
	{0, "\x04\x22\x4d\x18", "compressed with lz4", unpack},
	{0, "PK\x03\x04", "a zip archive or a workbook", "unpack it, or save the sheet as CSV"},
	{0, "7z\xbc\xaf\x27\x1c", "a 7z archive", unpack},
	{257, "ustar\x00", "a tar archive", unpack},
	{257, "ustar  \x00", "a tar archive", unpack},
	{0, "snoop\x00\x00\x00", "a snoop capture", convert},
	{0, "GMBU\x00", "a Network Monitor capture", convert},
	{0, "\x0c\xa5\x01\x00", "a binary nfcapd file", nfdump},
	{0, "\x0c\xa5\x02\x00", "a binary nfcapd file", nfdump},
	{0, "Date first seen  ", "nfdump's listing for the screen", nfdump},
	{0, "Date flow start  ", "nfdump's listing for the screen", nfdump},
	{0, "version https://git-lfs", "a Git LFS pointer", "fetch the file itself with git lfs pull"},
}

const (
	unpack    = "unpack it first; gzip, zstd and bzip2 are read as they are"
	convert   = "convert it with editcap -F pcap"
	nfdump    = "convert it with nfdump -r FILE -o csv"
	supported = "give pcap, pcapng, flow records (CSV, Zeek or JSON lines), 13-byte records or text keys"
)

func foreignIndex(h head) int {
	for i, f := range foreign {
		if bytes.HasPrefix(h.raw[min(f.offset, len(h.raw)):], []byte(f.magic)) {
			return i
		}
	}
	return -1
}

func isForeign(h head) bool { return foreignIndex(h) >= 0 }

func refuseForeign(f *file, h head) (decoder, error) {
	kind := foreign[foreignIndex(h)]
	return nil, f.errorf(kind.remedy, "is %s", kind.what)
}

func newHead(raw []byte) head {
	text, _ := io.ReadAll(input.TextReader(bytes.NewReader(raw))) // a decoder replaces what it cannot read
	control := bytes.IndexFunc(text, func(r rune) bool { return r < ' ' && (r < '\t' || r > '\r') })
	if control < 0 {
		return head{raw: raw, text: string(text)}
	}
	return head{raw: raw, text: string(text[:control]), binary: true}
}

func isText(h head) bool { return !h.binary }

// recognise chooses the file's decoder.
func (f *file) recognise() (decoder, error) {
	raw, err := f.in.Peek(headBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	h := newHead(raw)
	if len(raw) == 0 && f.cut {
		return nil, f.cutHeader()
	}
	if len(raw) < headBytes && !isPcapng(h) && !h.binary && strings.TrimSpace(h.text) == "" {
		return nil, f.errorf("check that it was copied in full", "is empty")
	}
	for _, format := range formats {
		if format.matches(h) {
			return format.open(f, h)
		}
	}
	if lines := strings.Count(h.text, "\n"); lines > 0 && len(h.text) > 16 {
		return nil, &input.Error{File: f.Path, Line: lines + 1, Cause: "starts as text, but holds a control character", Remedy: "remove it, or " + supported}
	}
	return nil, f.errorf(supported, "is in no known traffic format: it starts with % x", raw[:min(len(raw), 8)])
}
