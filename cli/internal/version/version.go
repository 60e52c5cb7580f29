// Package version tells which build this is.
package version

import "runtime/debug"

// String is the module's version, as the go command stamped it: a tag or a
// commit, or "devel" if it had neither.
func String() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
