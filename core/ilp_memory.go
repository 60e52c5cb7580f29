package core

import (
	"io/fs"
	"os"
	"regexp"
	"strconv"
)

// maxModelBytes caps a time-indexed model on any machine. It admits tens of
// millions of non-zeros, which is far more than a solver can close.
const maxModelBytes = 4_000_000_000

// memoryBudget is the memory that a time-indexed model may be expected to need.
func memoryBudget() int64 { return budgetOf(os.DirFS("/")) }

// budgetOf lowers the cap to half of the machine's or the container's memory,
// where Linux's files under root tell it. The other half is for the solver's search.
func budgetOf(root fs.FS) int64 {
	budget := int64(maxModelBytes)
	for _, source := range []struct {
		path, pattern string
		unit          int64
	}{
		{"proc/meminfo", `MemTotal:\s*(\d+) kB`, 1024},
		{"sys/fs/cgroup/memory.max", `^(\d+)`, 1},
		{"sys/fs/cgroup/memory/memory.limit_in_bytes", `^(\d+)`, 1},
	} {
		text, _ := fs.ReadFile(root, source.path) // A missing file sets no limit.
		if match := regexp.MustCompile(source.pattern).FindSubmatch(text); match != nil {
			if n, err := strconv.ParseInt(string(match[1]), 10, 64); err == nil && n > 1 {
				budget = min(budget, n*source.unit/2)
			}
		}
	}
	return budget
}
