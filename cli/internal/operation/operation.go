// Package operation has what rpsctl and the Nextmv app both need for backups, to re-plan and to place gateways.
package operation

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rps/rps/cli/internal/backends"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/plugins/backend"
)

// TraceFailureHeadroom is the default of core.Options.FailureHeadroom for a trace. The links of a real site
// drift, and a second node may fail while the first is still dead.
const TraceFailureHeadroom = 1.15

// FailureHeadroom returns the given core.Options.FailureHeadroom, or for 0 the problem's default.
func FailureHeadroom(given float64, p *mesh.Problem) float64 {
	if given == 0 && meshio.SourceOf(p).Trace() != nil {
		return TraceFailureHeadroom
	}
	return given
}

// Renew makes the spec of an earlier result fit for a new plan. given has the user's own settings alone.
// The network is then read by the latest rules, and other traffic gets units of its own.
// A downlink that is switched off takes its loads with it.
func Renew(earlier, given meshio.Spec) meshio.Spec {
	earlier.Reading = given.Reading
	if given.Traffic != (meshio.TrafficOptions{}) {
		earlier.Traffic.DemandUnit = given.Traffic.DemandUnit
		earlier.Traffic.CapacityUnit = given.Traffic.CapacityUnit
	}
	if !earlier.Downlink {
		earlier.PacketsDown = given.PacketsDown
		earlier.Traffic.DemandDown = given.Traffic.DemandDown
	}
	return earlier
}

// SharesNode reports whether the plan names any node of the network.
func SharesNode(plan *mesh.NamedPlan, net *mesh.Network) bool {
	return slices.ContainsFunc(plan.IDs, func(id string) bool {
		_, found := net.Index(id)
		return found
	})
}

// ErrNoCandidate is a [Placer]'s error if its attribute is true of no node.
var ErrNoCandidate = errors.New("no node is a candidate")

// Placer returns a solver that adds gateways to a problem read with [meshio.Spec.ProvisionalGateways].
// Unless key is empty, it chooses among the nodes whose texts for that attribute are true.
func Placer(add int, key string, texts []string) backends.Solver {
	return func(ctx context.Context, p *mesh.Problem, b backend.Backend, opts core.Options) (*core.Result, error) {
		place := core.PlaceOptions{Add: add, StandIns: map[int]core.Load{}}
		source := meshio.SourceOf(p)
		for _, id := range source.ProvisionalGateways() {
			if v, kept := p.Network().Index(id); kept {
				up, down := source.Loads(id)
				place.StandIns[v] = core.Load{Up: up, Down: down}
			}
		}
		for v, text := range texts {
			if meshio.IsTrue(text) {
				place.Candidates = append(place.Candidates, v)
			}
		}
		if key != "" && place.Candidates == nil {
			return nil, fmt.Errorf("%w: none has %q set to true", ErrNoCandidate, key)
		}
		return core.Place(ctx, p, b, opts, place)
	}
}
