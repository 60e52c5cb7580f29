package core

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/core/mesh"
)

// Method is a way to solve the problem.
type Method string

// The methods.
const (
	Auto       Method = "auto"       // clique bounds, tree search and slot packing; exact given time
	ILP        Method = "ilp"        // the time-indexed model, solved by the backend
	Lagrangian Method = "lagrangian" // the paper's Algorithm 1 over a Relaxation
)

// Formulation is a form of the integer program.
type Formulation string

// The formulations.
const (
	TightFormulation Formulation = "tight" // clique rows; horizon and start from a heuristic
	PaperFormulation Formulation = "paper" // the paper's (1) to (12), row for row
	// RoutingFormulation has no time index. The backend picks a tree and bounds the slots,
	// and the core packs the tree. It is for ILP only.
	RoutingFormulation Formulation = "routing"
)

// Relaxation is what the Lagrangian method prices.
type Relaxation string

// The relaxations.
const (
	PaperRelaxation  Relaxation = "paper"   // the paper's (18), with one multiplier λ₂
	CliqueRelaxation Relaxation = "cliques" // a price on each clique of conflicting links
)

// PaperLambda2 is the multiplier that the paper reports.
const PaperLambda2 = 0.061756

// Options steer [SolveProblem]. The zero value runs Auto on all
// cores until it has a proof.
type Options struct {
	Interference mesh.Interference // for Solve and Model; elsewhere empty, or the problem's own
	Method       Method            // default Auto
	Formulation  Formulation       // for ILP and Lagrangian; default TightFormulation
	Relaxation   Relaxation        // for Lagrangian; default PaperRelaxation

	// Lambda2 is the first multiplier of PaperRelaxation. Algorithm 1 starts at
	// 0, and the paper's experiments use PaperLambda2.
	Lambda2 float64
	// MaxIterations caps the Lagrangian loop; 0 picks a cap to suit the relaxation.
	MaxIterations int

	// Start, unless nil, is an earlier plan, whose nodes are matched by id. If it is still valid, the
	// result is no longer. If the network has changed, it is repaired. See [Result.NamedPlan].
	Start *mesh.NamedPlan
	// FewestChanges looks for the plan that changes the fewest nodes of Start, by [mesh.NamedPlan.Changed],
	// and not for the shortest. Without MaxSlots, it may be as long as Start or as the shortest plan found.
	FewestChanges bool
	// Backups gives the nodes second parents, and spare cells for every [mesh.Failure]. The plan has the fewest
	// exposed nodes that the search can reach, and then the fewest slots.
	Backups bool
	// FailureHeadroom gives each link this many times the cells that it needs in its worst failure, but no more
	// than the problem's headroom. 0 means 1, with which a failure may fill a link exactly.
	FailureHeadroom float64
	// MaxSlots, unless 0, is the longest plan to accept. Without one, the error is a [*TooLongError].
	MaxSlots int

	// WorkLimit, unless 0, ends Auto's search after about so much work, where 1 is roughly a second.
	// The search then uses one thread and nothing that goes by the clock. So a seed gives the same
	// result on any machine of one architecture, unless TimeLimit comes first.
	WorkLimit float64
	// TimeLimit is wall time for the whole solve; 0 means none.
	TimeLimit time.Duration
	// Polish is about how long Auto goes on saving cells and queue space once the length is
	// proven, within TimeLimit. It is counted in work, so that a seed still gives one
	// schedule. 0 suits it to the solve, and a negative value turns it off.
	Polish time.Duration
	// Seed fixes the random choices. With one thread, a seed gives the same
	// schedule whenever the solve ends in a proof.
	Seed int64
	// Threads is the number of cores to use; 0 means all.
	Threads int

	// BackendParams and KeepDir are passed to every backend solve.
	BackendParams map[string]string
	KeepDir       string

	// OnProgress, if set, is called whenever the schedule or the bound improves.
	// Calls come one at a time and must be quick.
	OnProgress func(Progress)
	// Logger receives diagnostics; nil discards them.
	Logger hclog.Logger
}

// Validate reports the first setting that SolveProblem would refuse.
func (o Options) Validate() error {
	o = o.withDefaults()
	switch {
	case o.Method != Auto && o.Method != ILP && o.Method != Lagrangian:
		return fmt.Errorf("unknown method %q; use %s, %s or %s", o.Method, Auto, ILP, Lagrangian)
	case o.Formulation != TightFormulation && o.Formulation != PaperFormulation && o.Formulation != RoutingFormulation:
		return fmt.Errorf("unknown formulation %q; use %s, %s or %s",
			o.Formulation, TightFormulation, RoutingFormulation, PaperFormulation)
	case o.Formulation == RoutingFormulation && o.Method == Lagrangian && o.Relaxation == PaperRelaxation:
		return errors.New("the paper's relaxation needs a time index, which the routing formulation lacks; " +
			"use method ilp")
	case o.Relaxation != PaperRelaxation && o.Relaxation != CliqueRelaxation:
		return fmt.Errorf("unknown relaxation %q; use %s or %s", o.Relaxation, PaperRelaxation, CliqueRelaxation)
	case !(o.Lambda2 >= 0) || math.IsInf(o.Lambda2, 0):
		return fmt.Errorf("λ₂ is %v; use a finite number, 0 or more", o.Lambda2)
	case o.MaxIterations < 0:
		return fmt.Errorf("the iteration cap is %d; use 0 or more", o.MaxIterations)
	case o.TimeLimit < 0:
		return fmt.Errorf("the time limit is %v; use 0 or more", o.TimeLimit)
	case o.Threads < 0:
		return fmt.Errorf("the thread count is %d; use 0 or more", o.Threads)
	}
	return cmp.Or(o.validateSearch(), o.Interference.Validate())
}

func (o Options) validateSearch() error {
	switch {
	case o.MaxSlots < 0:
		return fmt.Errorf("the most slots is %d; use 1 or more", o.MaxSlots)
	case o.FailureHeadroom != 0 && !(o.FailureHeadroom >= 1):
		return fmt.Errorf("the headroom in a failure is %v; use 1 or more", o.FailureHeadroom)
	case !(o.WorkLimit >= 0):
		return fmt.Errorf("the work limit is %v; use 0 or more", o.WorkLimit)
	case o.WorkLimit > 0 && o.Method != Auto:
		return fmt.Errorf("--work-limit is for --method auto, since %s cannot count a backend's work; use --time-limit",
			o.Method)
	case o.WorkLimit > 0 && o.Threads > 1:
		return errors.New("--work-limit needs one thread, since several do not repeat themselves; leave out --threads")
	case o.FewestChanges && o.Start == nil:
		return errors.New("the fewest changes need a plan to start from; set Start")
	case o.Start != nil:
		if err := o.Start.Validate(); err != nil {
			return fmt.Errorf("the starting plan: %w", err)
		}
	}
	return nil
}

func (o Options) withDefaults() Options {
	o.Interference = cmp.Or(o.Interference, mesh.Protocol)
	o.Method = cmp.Or(o.Method, Auto)
	o.Formulation = cmp.Or(o.Formulation, TightFormulation)
	o.Relaxation = cmp.Or(o.Relaxation, PaperRelaxation)
	if o.WorkLimit > 0 {
		o.Threads = cmp.Or(o.Threads, 1)
	}
	o.Threads = cmp.Or(o.Threads, runtime.GOMAXPROCS(0))
	if o.Logger == nil {
		o.Logger = hclog.NewNullLogger()
	}
	return o
}
