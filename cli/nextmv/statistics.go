package main

import (
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
)

// newStatistics describes a result. Every series has seconds as its x.
func newStatistics(net *mesh.Network, res *core.Result) statistics {
	var s statistics
	s.Run.Duration = res.Elapsed.Seconds()
	s.Run.Iterations = len(res.Iterations)
	s.Run.Custom = map[string]int{"nodes": net.Len(), "packets": net.Packets(), "backend_solves": res.BackendSolves}

	status := "feasible"
	if res.Optimal() {
		status = "optimal"
	}
	s.Result.Value = number(res.Slots())
	s.Result.Custom = map[string]any{"provider": res.Backend, "status": status, "lower_bound": res.LowerBound}

	incumbent, bound := series{Name: "incumbent"}, series{Name: "bound"}
	for i, p := range res.History {
		if i == 0 || p.Slots != res.History[i-1].Slots {
			incumbent.add(p.Elapsed.Seconds(), float64(p.Slots))
			s.Result.Duration = p.Elapsed.Seconds()
		}
		if i == 0 || p.LowerBound != res.History[i-1].LowerBound {
			bound.add(p.Elapsed.Seconds(), float64(p.LowerBound))
		}
	}
	s.SeriesData.Value, s.SeriesData.Custom = incumbent, []series{bound}

	if res.Relaxation == core.PaperRelaxation && len(res.Iterations) > 0 {
		lambda2 := series{Name: "lambda2"}
		for _, it := range res.Iterations {
			lambda2.add(it.Elapsed.Seconds(), it.Lambda2)
		}
		s.SeriesData.Custom = append(s.SeriesData.Custom, lambda2)
	}
	return s
}
