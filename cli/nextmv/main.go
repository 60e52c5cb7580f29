// Command nextmv runs a solve as a Nextmv app: a network comes in on standard
// input, and the result, its metrics and its statistics go out as one JSON document.
// See docs/nextmv.md.
package main

import (
	"bytes"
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
	"github.com/rps/rps/cli/internal/version"
	"github.com/rps/rps/core"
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
	spec, err := parseSpec(o.settings)
	if err != nil {
		return output{}, usageError(err)
	}
	problem, warnings, err := meshio.ReadProblem(ctx, input, spec)
	warn(log, warnings)
	if err != nil {
		return output{}, usageError(err)
	}
	b, err := backends.Open(ctx, backends.NewHost(nil, log), o.Backend, o.core(), began)
	if err != nil {
		return output{}, usageError(err)
	}
	defer b.Close()
	res, err := backends.Solve(ctx, problem, b, o.core(), began)
	if b.Missing() != nil || errors.Is(err, core.ErrTooLarge) || errors.Is(err, core.ErrUnsupported) {
		return output{}, usageError(err)
	} else if err != nil {
		return output{}, err
	}
	warn(log, res.Warnings)
	res.Warnings = slices.Concat(warnings, res.Warnings)

	var solution bytes.Buffer
	err = meshio.WriteProblemResult(&solution, res, nil)
	return output{
		Version:    map[string]string{"rps": version.String(), "go": runtime.Version()},
		Options:    o.describe(spec, res),
		Solutions:  []json.RawMessage{solution.Bytes()},
		Statistics: newStatistics(res),
		Metrics:    newMetrics(res),
	}, err
}

func warn(log hclog.Logger, warnings []string) {
	for _, warning := range warnings {
		log.Warn(warning)
	}
}
