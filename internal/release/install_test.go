package main

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/nodesim/nodesim/internal/testenv"
)

const module = "github.com/nodesim/nodesim"

const importer = `package main

import (
	"context"
	"log"
	"os"

	"github.com/nodesim/nodesim"
	"github.com/nodesim/nodesim/results"
	"github.com/nodesim/nodesim/scenarios"
)

func main() {
	scenario, err := scenarios.Load("quick")
	if err != nil {
		log.Fatal(err)
	}
	records, err := nodesim.Run(context.Background(), scenario, nodesim.Options{})
	if err != nil {
		log.Fatal(err)
	}
	results.WriteJSON(os.Stdout, records)
}
`

// TestInstallations installs the last commit in every documented way. Each must
// give the same records, outside the checkout and with the clone gone.
func TestInstallations(t *testing.T) {
	if os.Getenv("CI") != "true" && os.Getenv("NODESIM_TEST_INSTALL") == "" {
		t.Skip("it builds nodesim four times; set NODESIM_TEST_INSTALL=1")
	}
	testenv.Program(t, "git")
	testenv.Program(t, "tar")
	home := t.TempDir()
	clone, library := filepath.Join(home, "clone"), filepath.Join(home, "library")
	run := func(dir, name string, args ...string) string {
		t.Helper()
		var stderr bytes.Buffer
		cmd := exec.Command(name, args...)
		cmd.Dir, cmd.Stderr = dir, &stderr
		out, err := cmd.Output()
		if err != nil {
			t.Fatalf("%s %v: %v\n%s", name, args, err, &stderr)
		}
		return strings.TrimSpace(string(out))
	}
	run(home, "git", "clone", "--quiet", testenv.Root(t), clone)
	commit := run(clone, "git", "rev-parse", "HEAD")
	run(clone, "git", "branch", "--force", "under-test")
	run(clone, "go", "mod", "download")

	// From here on, libraries come from this machine's module cache, and nodesim from the clone.
	// Another module cache, or -trimpath, would compile every library again. So, like any
	// go install, this leaves the commit in the module cache.
	for name, value := range map[string]string{
		"GOPROXY": "file://" + filepath.ToSlash(filepath.Join(run(clone, "go", "env", "GOMODCACHE"), "cache", "download")),
		"GOFLAGS": "-buildvcs=true", "CGO_ENABLED": "0",
		"GOPRIVATE": module, "GONOPROXY": module, "GOSUMDB": "off", "GIT_ALLOW_PROTOCOL": "file", "GIT_CONFIG_COUNT": "1",
		"GIT_CONFIG_KEY_0": "url.file://" + filepath.ToSlash(clone) + ".insteadOf", "GIT_CONFIG_VALUE_0": "https://" + module,
	} {
		t.Setenv(name, value)
	}
	archive := run(clone, "go", "run", "./internal/release", "-version", "v0.0.0-test", "-out", home, "-trimpath=false", runtime.GOOS+"/"+runtime.GOARCH)
	run(home, "tar", "-xf", archive)
	unpacked := strings.TrimSuffix(strings.TrimSuffix(archive, ".tar.gz"), ".zip")
	for _, name := range []string{"LICENSE", "NOTICE", "docs/install.md", "licences/gonum.org/v1/gonum/LICENSE"} {
		_, err := os.Stat(filepath.Join(unpacked, name))
		check(t, err)
	}
	t.Setenv("GOBIN", filepath.Join(home, "from-clone"))
	run(clone, "go", "install", command)
	t.Setenv("GOBIN", filepath.Join(home, "from-url"))
	run(home, "go", "install", module+"/cmd/nodesim@"+commit)

	check(t, os.Mkdir(library, 0o777))
	check(t, os.WriteFile(filepath.Join(library, "main.go"), []byte(importer), 0o666))
	run(library, "go", "mod", "init", "example.com/study")
	run(library, "go", "get", module+"@"+commit)
	want := run(library, "go", "run", ".")
	if !strings.Contains(want, `"status":"converged"`) {
		t.Fatalf("the library gave %q", want)
	}

	check(t, os.RemoveAll(clone))
	for dir, version := range map[string]string{unpacked: "v0.0.0-test", filepath.Join(home, "from-clone"): "v", filepath.Join(home, "from-url"): "v"} {
		program, elsewhere := filepath.Join(dir, "nodesim"), t.TempDir()
		if got := run(elsewhere, program, "run", "--json", "--out", "out"); got != want {
			t.Errorf("%s gives other records than the library", program)
		}
		if got := run(elsewhere, program, "version"); !strings.HasPrefix(got, "nodesim "+version) {
			t.Errorf("%s version: %s", program, got)
		}
	}
}
