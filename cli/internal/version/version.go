// Package version tells which build this is.
package version

import "runtime/debug"

// stamp is set through the linker by cli/python/hatch_build.py, so that the tool,
// its archive and its wheel have one version.
var stamp string

// String is the version of a distributed build. For any other, it is the tag or
// commit that the go command stamped, or "devel" if it had neither.
func String() string {
	if stamp != "" {
		return stamp
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
