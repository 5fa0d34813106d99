package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"testing"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestArchivesUnpackToOneFolder(t *testing.T) {
	files := []file{{name: "nodesim", mode: 0o755, content: []byte("program")}}
	var packed bytes.Buffer
	check(t, packTar(&packed, "top", files))
	plain, err := gzip.NewReader(&packed)
	check(t, err)
	entries := tar.NewReader(plain)
	header, err := entries.Next()
	check(t, err)
	if content, _ := io.ReadAll(entries); header.Name != "top/nodesim" || header.Mode != 0o755 || string(content) != "program" {
		t.Errorf("the tar holds %+v with %q", header, content)
	}

	packed.Reset()
	check(t, packZip(&packed, "top", files))
	folder, err := zip.NewReader(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
	check(t, err)
	if content, err := fs.ReadFile(folder, "top/nodesim"); string(content) != "program" {
		t.Errorf("the zip holds %q, error %v", content, err)
	}
}
