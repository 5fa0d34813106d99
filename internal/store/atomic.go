package store

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Files that are still being written lie at the top of the folder. Anyone may
// remove a quick draft, since its writer just starts again. A slow one is
// removed only by whoever finishes the same file.
const (
	quickDraft = ".nodesim-draft-"
	slowDraft  = ".nodesim-stream-"
)

// WriteFile replaces a file, atomically. The name is a slash-separated path inside dir.
// A file that holds the data already is left alone, so a finished folder may be read-only.
func WriteFile(dir, name string, data []byte) error {
	if old, err := os.ReadFile(filepath.Join(dir, name)); err == nil && bytes.Equal(old, data) {
		return nil
	}
	return writeBytes(dir, name, data, os.Rename)
}

// CreateFile is like WriteFile, but if the file is there already it stays as
// it is and the error is fs.ErrExist.
func CreateFile(dir, name string, data []byte) error { return writeBytes(dir, name, data, linkNew) }

func writeBytes(dir, name string, data []byte, publish func(from, to string) error) (err error) {
	for range 20 {
		err = writeDraft(dir, name, quickDraft, publish, func(w io.Writer) error {
			_, err := w.Write(data)
			return err
		})
		if !errors.Is(err, fs.ErrNotExist) {
			break
		}
	}
	return err
}

// stream makes a file that is too large to hold in memory.
func stream(dir, name string, fill func(io.Writer) error) error {
	prefix := slowDraft + digest([]byte(name))
	err := writeDraft(dir, name, prefix, os.Rename, fill)
	if err == nil || errors.Is(err, fs.ErrNotExist) && exists(filepath.Join(dir, name)) {
		removeDrafts(dir, prefix)
		return nil
	}
	return err
}

func writeDraft(dir, name, prefix string, publish func(from, to string) error, fill func(io.Writer) error) error {
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return writeError(path, err)
	}
	// Unlike os.CreateTemp, this leaves the mode to the umask, so that a group can share a folder.
	file, err := os.OpenFile(filepath.Join(dir, prefix+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return writeError(path, err)
	}
	defer func() {
		_ = file.Close()
		_ = os.Remove(file.Name())
	}()
	buffer := bufio.NewWriterSize(file, 1<<16)
	fillErr := fill(buffer)
	if err := buffer.Flush(); err != nil {
		return writeError(path, err)
	}
	if fillErr != nil {
		return fillErr
	}
	for _, step := range []func() error{file.Sync, file.Close, func() error { return publish(file.Name(), path) }} {
		if err := step(); err != nil {
			return writeError(path, err)
		}
	}
	return nil
}

func linkNew(from, to string) error {
	err := os.Link(from, to)
	if err == nil || errors.Is(err, fs.ErrExist) || errors.Is(err, fs.ErrNotExist) {
		return err
	}
	// Some file systems, such as FAT, have no hard links.
	if exists(to) {
		return fs.ErrExist
	}
	return os.Rename(from, to)
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// removeDrafts removes what killed processes left.
func removeDrafts(dir, prefix string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}

// writeError names the file that the user knows instead of its draft.
func writeError(path string, err error) error {
	var pathErr *fs.PathError
	var linkErr *os.LinkError
	if errors.As(err, &pathErr) {
		err = pathErr.Err
	} else if errors.As(err, &linkErr) {
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
