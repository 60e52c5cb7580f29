package core

import (
	"testing"
	"testing/fstest"
)

func TestMemoryBudget(t *testing.T) {
	for _, c := range []struct {
		meminfo, cgroup string
		want            int64
	}{
		{"", "", maxModelBytes},
		{"MemTotal:  64000000 kB\n", "max\n", maxModelBytes},
		{"MemTotal:  2000000 kB\nMemFree: 5 kB\n", "max\n", 1_024_000_000},
		{"MemTotal:  2000000 kB\n", "500000000\n", 250_000_000},
	} {
		root := fstest.MapFS{"proc/meminfo": {Data: []byte(c.meminfo)}, "sys/fs/cgroup/memory.max": {Data: []byte(c.cgroup)}}
		if got := budgetOf(root); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
	}
}
