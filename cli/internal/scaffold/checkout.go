package scaffold

import (
	"os"
	"path/filepath"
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

// insideWorkspace reports whether the nearest go.work is in a folder above dir.
func insideWorkspace(dir string) bool {
	dir, err := filepath.Abs(dir)
	for above := false; err == nil; above = true {
		if _, err := os.Stat(filepath.Join(dir, "go.work")); err == nil {
			return above
		}
		if dir == filepath.Dir(dir) {
			break
		}
		dir = filepath.Dir(dir)
	}
	return false
}
