package main

import (
	"slices"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/core/traffic"
)

// newMetrics gives a result's figures in one flat object.
func newMetrics(res *core.Result) map[string]any {
	net := res.Problem.Network()
	stats := traffic.MeasurePlan(res.Problem, res.Plan())
	metrics := map[string]any{
		"value": res.Slots(), "lower_bound": res.LowerBound, "status": status(res), "duration": res.Elapsed.Seconds(),
		"provider": res.Backend, "backend_solves": res.BackendSolves, "iterations": len(res.Iterations),
		"nodes": net.Len(), "packets": net.Packets(), "channels": res.Problem.Channels(),
		"cells": stats.Transmissions, "peak_queue": slices.Max(stats.PeakQueue), "mean_delay": stats.MeanDelay,
	}
	if res.Backups != nil {
		metrics["exposed"] = res.Exposed
	}
	if res.Backups != nil || len(res.Spare) > 0 {
		metrics["spare_cells"] = len(res.Spare)
	}
	if res.Changed != nil {
		metrics["changed"] = len(res.Changed)
	}
	if res.ShortestSlots > 0 {
		metrics["shortest_slots"] = res.ShortestSlots
	}
	if res.Problem.Downlink() != nil {
		metrics["downlink_slots"] = len(res.Downlink)
	}
	if served, ok := meshio.Served(res); ok {
		most, _ := meshio.MostServed(res)
		metrics["served"] = number(served)
		metrics["most_served"] = number(most)
	}
	if res.Placement != nil {
		metrics["placement_bound"] = res.Placement.Bound
	}
	return metrics
}

func status(res *core.Result) string {
	if res.Optimal() {
		return "optimal"
	}
	return "feasible"
}

// newStatistics describes a result. Every series has seconds as its x.
func newStatistics(res *core.Result) statistics {
	net := res.Problem.Network()
	var s statistics
	s.Run.Duration = res.Elapsed.Seconds()
	s.Run.Iterations = len(res.Iterations)
	s.Run.Custom = map[string]int{"nodes": net.Len(), "packets": net.Packets(), "backend_solves": res.BackendSolves}

	s.Result.Value = number(res.Slots())
	s.Result.Custom = map[string]any{"provider": res.Backend, "status": status(res), "lower_bound": res.LowerBound}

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
