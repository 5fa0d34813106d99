package input

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReadFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "five")
	if err := os.WriteFile(path, []byte("12345"), 0o600); err != nil {
		t.Fatal(err)
	}
	if raw, err := ReadFile(path, 5); string(raw) != "12345" || err != nil {
		t.Errorf("at the limit: got %q, %v", raw, err)
	}
	for name, want := range map[string]string{path: "limit of 4 bytes", dir: "is a folder", path + "x": "no such file"} {
		if _, err := ReadFile(name, 4); !IsError(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
