package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/rps/rps/core/generate"
)

// TestBackendsAndMethodsAgree has every backend and every method find the same
// optimum. A Lagrangian run need not prove it, but may not contradict it.
func TestBackendsAndMethodsAgree(t *testing.T) {
	cases := []struct {
		name    string
		network generate.Options
		rule    string
		slots   int
	}{
		// A line of N nodes needs 3N−3 slots on a shared channel, and otherwise 2N−1.
		{"line", generate.Options{Family: generate.Line, Nodes: 4}, "protocol", 6},
		{"line", generate.Options{Family: generate.Line, Nodes: 4}, "primary", 5},
		// The gateway in a square's corner takes a packet in every slot.
		{"square", generate.Options{Family: generate.Grid, Nodes: 4}, "protocol", 3},
		// Two gateways share a line's three nodes, and the middle packet makes two hops.
		{"two gateways", generate.Options{Family: generate.Line, Nodes: 5, Gateways: 2}, "primary", 3},
	}
	methods := []string{
		"auto", "ilp", "ilp --formulation paper",
		"lagrangian --relaxation paper --max-iterations 3", "lagrangian --relaxation cliques",
	}
	for _, backend := range builtins {
		for _, c := range cases {
			t.Run(fmt.Sprintf("%s/%s/%s", backend, c.name, c.rule), func(t *testing.T) {
				needBackend(t, backend)
				t.Parallel()
				network := networkFile(t, c.network)
				for _, method := range methods {
					flags := fmt.Sprintf("--format json --time-limit 5m --backend %s --interference %s --method %s", backend, c.rule, method)
					result := succeed(t, nil, append([]string{"solve", network}, strings.Fields(flags)...)...)
					succeed(t, result, "verify", network, "-")
					got := summarise(t, result)
					proves := !strings.HasPrefix(method, "lagrangian")
					if got.Slots != c.slots || got.Backend != backend || len(got.Warnings) > 0 || proves && got.Status != "optimal" {
						t.Errorf("%s gave %+v; want %d slots", method, got, c.slots)
					}
					if strings.HasPrefix(method, "ilp") && got.BackendSolves == 0 {
						t.Errorf("%s did not ask the backend", method)
					}
				}
				model := succeed(t, nil, "export", network, "--interference", c.rule)
				got := summarise(t, succeed(t, model, "milp", "-", "--format", "json", "--time-limit", "5m", "--backend", backend))
				if got.Status != "optimal" || math.Round(got.Objective) != float64(c.slots) {
					t.Errorf("the exported model gave %+v; want %d", got, c.slots)
				}
			})
		}
	}
}
