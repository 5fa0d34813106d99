// Package version names this build.
package version

import "runtime/debug"

// release is set by the linker in release archives.
var release string

const module = "github.com/nodesim/nodesim"

// String returns the release, or else the module's version as Go recorded it,
// which names the commit of a build from a clone.
func String() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append([]*debug.Module{&info.Main}, info.Deps...) {
			if m.Path == module && m.Version != "" && m.Version != "(devel)" {
				return m.Version
			}
		}
	}
	return "devel"
}
