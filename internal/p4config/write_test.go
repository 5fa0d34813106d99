package p4config

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/nodesim/nodesim/internal/input"
)

func TestWriteReplacesOnlyItsOwnFiles(t *testing.T) {
	dir := t.TempDir()
	holds := func(want map[string]string) {
		t.Helper()
		for name, text := range want {
			if got, _ := os.ReadFile(filepath.Join(dir, name)); string(got) != text {
				t.Errorf("%s holds %q, want %q", name, got, text)
			}
		}
	}
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	must(Write(dir, map[string][]byte{"a": []byte("1"), "s/b": []byte("1"), "s/c": []byte("1")}))
	must(os.WriteFile(filepath.Join(dir, "s", "c"), []byte("edited"), 0o666))
	must(Write(dir, map[string][]byte{"a": []byte("2")}))
	holds(map[string]string{"a": "2", "s/b": "", "s/c": "edited"})

	if err := Write(dir, map[string][]byte{"a": []byte("3"), "s/c": []byte("3")}); !input.IsError(err) {
		t.Errorf("overwriting an edited file: %v", err)
	}
	holds(map[string]string{"a": "2", "s/c": "edited"})
}
