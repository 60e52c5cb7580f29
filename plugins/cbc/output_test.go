package cbc

import (
	"math"
	"strings"
	"testing"

	"github.com/rps/rps/plugins/internal/adapter"
)

func TestLoggedBounds(t *testing.T) {
	const root = "Continuous objective value is 10 - 0.00 seconds\n"
	const cuts = "Cbc0013I At root node, 5 cuts changed objective from 10 to 30 in 2 passes\n"
	for name, c := range map[string]struct {
		log     string
		stopped bool
		want    float64
	}{
		"after cuts":           {root + cuts, false, 30},
		"in the tree":          {"Cbc0010I After 100 nodes, 7 on tree, 1e+50 best solution, best possible -2.5e+03 (0.31 seconds)", false, -2500},
		"above the incumbent":  {root + "Cbc0012I Integer solution of 20 found by DiveCoefficient\n" + cuts, false, 20},
		"completing the start": {root + "Cbc0045I MIPStart solution provided values, 2 variables are still fractional.\n" + cuts, false, 10},
		"after a stop":         {root + cuts, true, math.Inf(-1)},
	} {
		got := math.Inf(-1)
		job := &adapter.Job{OnBound: func(bound float64) { got = max(got, bound) }}
		log := &logReader{job: job, cutoff: math.Inf(1), stopped: func() bool { return c.stopped }}
		for line := range strings.Lines(c.log) {
			log.line(line)
		}
		if got > c.want || got < c.want-0.1 {
			t.Errorf("%s: the bound is %v, want just under %v", name, got, c.want)
		}
	}
}
