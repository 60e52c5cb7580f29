// Command nextmv runs a solve as a Nextmv app: a network comes in on standard
// input, and the result, its metrics and its statistics go out as one JSON document.
// See docs/nextmv.md.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/cli/internal/backends"
	"github.com/rps/rps/cli/internal/interrupt"
	"github.com/rps/rps/cli/internal/operation"
	"github.com/rps/rps/cli/internal/version"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

func main() {
	asked, err := backends.Serve(os.Args[1:])
	if !asked {
		err = run(interrupt.Context())
	}
	if err == nil {
		return // after a signal too: the platform discards the output of any other exit
	}
	fmt.Fprintln(os.Stderr, err)
	if errors.Is(err, errUsage) {
		os.Exit(2)
	}
	os.Exit(1)
}

func run(ctx context.Context) error {
	flags := flag.NewFlagSet(os.Args[0], flag.ExitOnError)
	opts := newOptions(flags)
	r, err := newRunner(flags, &opts.Solve, os.Args[1:])
	if err == nil {
		err = opts.core().Validate()
	}
	if err != nil {
		return usageError(err)
	}
	return r.run(ctx, opts.solve, os.Stdin, os.Stdout)
}

// solve is the app's algorithm.
func (o *options) solve(ctx context.Context, input io.Reader) (output, error) {
	began := time.Now()
	log := hclog.New(&hclog.LoggerOptions{Name: "rps", Level: hclog.Warn, Output: os.Stderr})
	t, err := o.read(ctx, input)
	warn(log, t.warnings)
	if err != nil {
		return output{}, usageError(err)
	}
	b, err := backends.Open(ctx, backends.NewHost(nil, log), o.Backend, t.opts, began)
	if err != nil {
		return output{}, usageError(err)
	}
	defer b.Close()
	res, err := backends.Run(ctx, t.solver, t.problem, b, t.opts, began)
	refusals := []error{core.ErrTooLarge, core.ErrUnsupported, core.ErrPlacement, operation.ErrNoCandidate}
	if b.Missing() != nil || slices.ContainsFunc(refusals, func(refusal error) bool { return errors.Is(err, refusal) }) {
		return output{}, usageError(err)
	} else if err != nil {
		return output{}, err
	}
	warn(log, res.Warnings)
	res.Warnings = slices.Concat(t.warnings, res.Warnings)

	solution, err := writeSolution(res, t.opts.Start)
	return output{
		Version:    map[string]string{"rps": version.String(), "go": runtime.Version()},
		Options:    o.describe(t.spec, res),
		Solutions:  []json.RawMessage{solution},
		Statistics: newStatistics(res),
		Metrics:    newMetrics(res),
	}, err
}

// task is what the input and the options ask for.
type task struct {
	spec     meshio.Spec
	problem  *mesh.Problem
	opts     core.Options
	solver   backends.Solver
	warnings []string
}

// read returns the warnings even with an error, which they often explain.
func (o *options) read(ctx context.Context, input io.Reader) (task, error) {
	t := task{opts: o.core(), solver: core.SolveProblem}
	spec, given, err := parseSpec(o.settings)
	if err != nil {
		return t, err
	}
	network, earlier, err := splitInput(input)
	if err != nil {
		return t, err
	}
	if err := o.goal.apply(&t.opts, earlier); err != nil {
		return t, err
	}
	t.spec = spec
	if earlier != nil {
		t.spec, err = inheritSpec(earlier, spec, given)
		if err != nil {
			return t, err
		}
	}
	t.spec.ProvisionalGateways = o.goal.Add > 0
	var texts []string
	t.problem, texts, t.warnings, err = meshio.ReadWithAttribute(ctx, network, t.spec, o.goal.Candidates)
	if err != nil {
		return t, err
	}
	t.opts.FailureHeadroom = operation.FailureHeadroom(t.opts.FailureHeadroom, t.problem)
	if o.goal.Add > 0 {
		t.solver = operation.Placer(o.goal.Add, o.goal.Candidates, texts)
	}
	if earlier != nil && !operation.SharesNode(t.opts.Start, t.problem.Network()) {
		return t, errors.New(`"from" shares no node with the network; give this network's result`)
	}
	return t, nil
}

func warn(log hclog.Logger, warnings []string) {
	for _, warning := range warnings {
		log.Warn(warning)
	}
}
