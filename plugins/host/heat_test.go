package host

import (
	"strings"
	"testing"

	"github.com/rps/rps/plugins/backend"
)

func TestOneEntrantsPointRefutesAnothersClaim(t *testing.T) {
	h := newHeat(line(1), backend.Options{})
	h.progress("honest", backend.Progress{Values: []float64{3}})
	for _, lie := range []backend.Result{at(backend.Optimal, 4), {Status: backend.Infeasible}} {
		if won, trouble := h.judge(finish{entrant: &entrant{name: "liar"}, result: lie}); won || !strings.Contains(trouble, "rejected") {
			t.Errorf("%+v: won is %v, and the trouble %q", lie, won, trouble)
		}
	}
	h.judge(finish{entrant: &entrant{name: "hasty"}, result: limited(bounded(at(backend.Feasible, 6), 5), backend.TimeLimit)})
	h.judge(finish{entrant: &entrant{name: "honest"}, result: limited(bounded(at(backend.Feasible, 3), 1), backend.TimeLimit)})
	res, err := h.best()
	if err != nil || res.Status != backend.Feasible || res.Objective != 3 || res.Bound != 1 || res.Backend != "honest" {
		t.Errorf("got %+v, %v; want the honest point and bound", res, err)
	}
}

func TestHeatIgnoresLateReports(t *testing.T) {
	h := newHeat(line(1), backend.Options{OnProgress: func(p backend.Progress) { t.Errorf("passed on %+v", p) }})
	h.close()
	h.progress("loser", backend.Progress{Values: []float64{3}})
}
