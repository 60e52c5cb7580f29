package scaffold

import (
	"iter"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// IsCheckout reports whether dir is the root of a copy of [Module].
func IsCheckout(dir string) bool {
	text, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	if err != nil {
		return false
	}
	for line := range strings.Lines(string(text)) {
		if strings.TrimSpace(line) == "module "+Module {
			return true
		}
	}
	return false
}

// FindCheckout returns the copy of [Module] that holds the current folder, or
// else the one that this program was built from, or else "".
func FindCheckout() string {
	starts := []string{"."}
	if _, source, _, ok := runtime.Caller(0); ok && filepath.IsAbs(source) {
		starts = append(starts, filepath.Dir(source))
	}
	for _, start := range starts {
		for dir := range upwards(start) {
			if IsCheckout(dir) {
				return dir
			}
		}
	}
	return ""
}

// insideWorkspace reports whether the nearest go.work is in a folder above dir.
func insideWorkspace(dir string) bool {
	above := false
	for folder := range upwards(dir) {
		if _, err := os.Stat(filepath.Join(folder, "go.work")); err == nil {
			return above
		}
		above = true
	}
	return false
}

// upwards yields the absolute path of dir, and then of each folder above it.
func upwards(dir string) iter.Seq[string] {
	return func(yield func(string) bool) {
		dir, err := filepath.Abs(dir)
		for err == nil && yield(dir) && dir != filepath.Dir(dir) {
			dir = filepath.Dir(dir)
		}
	}
}
