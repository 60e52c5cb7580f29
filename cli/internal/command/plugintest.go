package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/backends"
	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/plugins/conformance"
	"github.com/rps/rps/plugins/host"
)

func newPluginTestCommand() *cobra.Command {
	var (
		hosts   hostFlags
		pattern string
		timeout time.Duration
		soak    int
		saveDir string
	)
	cmd := &cobra.Command{
		Use:   "test NAME|PATH",
		Short: "Run the conformance suite on a backend",
		Long: `Launch a backend and try it on models with known answers. A failure shows the
model, the expected answer and the given one. A case that needs a capability which
the backend does not claim is skipped.

--soak compares it with enumeration on many tiny random models instead. Only failures
are listed, each shrunk to a small model.`,
		Example: `  rpsctl plugin test ./rps-backend-mine
  rpsctl plugin test highs --run '^(limit|stop)/'
  rpsctl plugin test cbc --soak 20000 --save-failures failures`,
		Args:              arguments("NAME|PATH"),
		ValidArgsFunction: hosts.completeBackend,
		RunE: func(cmd *cobra.Command, args []string) error {
			cases, err := selectCases(pattern, soak, saveDir)
			if err != nil {
				return err
			}
			if timeout == 0 {
				return usagef("--timeout cannot be 0; some faults show only by running out of time")
			}
			run := conformanceRun{
				host: backends.NewHostWithTimeout(hosts.pluginDirs, newLogger(cmd), timeout),
				name: args[0], timeout: timeout, out: cmd.OutOrStdout(), quiet: soak > 0,
			}
			return run.all(cmd.Context(), cases)
		},
	}
	cmd.Flags().StringVar(&pattern, "run", "", "run only the cases whose names match this `regexp`")
	durationFlag(cmd, &timeout, "timeout", 30*time.Second, "fail a case that takes longer than this")
	countFlag(cmd, &soak, "soak", 0, "try this many random models, in place of the suite")
	cmd.Flags().StringVar(&saveDir, "save-failures", "", "write each model that fails a soak into this `dir`, as MPS")
	hosts.register(cmd)
	return cmd
}

func selectCases(pattern string, soak int, saveDir string) ([]conformance.Case, error) {
	wanted, err := regexp.Compile(pattern)
	if err != nil {
		return nil, usagef("--run cannot be %q: %w", pattern, err)
	}
	var cases []conformance.Case
	for seed := range uint64(soak) {
		cases = append(cases, conformance.Differential(seed, saveDir))
	}
	if soak == 0 {
		cases = conformance.Cases()
	}
	cases = slices.DeleteFunc(cases, func(c conformance.Case) bool { return !wanted.MatchString(c.Name) })
	if len(cases) == 0 {
		return nil, usagef("--run %q matches no case; leave it out to see them all", pattern)
	}
	return cases, nil
}

// conformanceRun tries cases on one backend, and prints each outcome as it comes.
type conformanceRun struct {
	host    *host.Host
	name    string
	timeout time.Duration
	out     io.Writer
	quiet   bool // about the cases that pass

	passed, skipped int
	failed          []string
}

func (r *conformanceRun) all(ctx context.Context, cases []conformance.Case) (err error) {
	for len(cases) > 0 {
		if cases, err = r.untilFailure(ctx, cases); err != nil {
			return err
		}
	}
	fmt.Fprintf(r.out, "\n%d passed, %d failed, %d skipped\n", r.passed, len(r.failed), r.skipped)
	if len(r.failed) > 0 {
		return fmt.Errorf("%s failed %s; repeat the first with --run '^%s$'", r.name, display.Count(len(r.failed), "case"), r.failed[0])
	}
	return nil
}

// untilFailure launches the backend, runs cases up to the first failure, and
// returns the rest. They get a new process, since this one may be stuck.
func (r *conformanceRun) untilFailure(ctx context.Context, cases []conformance.Case) (rest []conformance.Case, err error) {
	b, err := r.host.OpenRaw(ctx, r.name)
	if err != nil {
		return nil, usageError(err)
	}
	defer func() { err = errors.Join(err, b.Close()) }()
	if _, err := b.Describe(ctx); err != nil {
		return nil, err
	}
	if err := b.Missing(); err != nil {
		return nil, usageError(err)
	}

	for i, c := range cases {
		limited, cancel := context.WithTimeout(ctx, r.timeout)
		fault := c.Run(limited, b)
		cancel()
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case fault == nil:
			if r.passed++; !r.quiet {
				fmt.Fprintf(r.out, "ok    %s\n", c.Name)
			}
		case errors.Is(fault, conformance.ErrSkipped):
			r.skipped++
			fmt.Fprintf(r.out, "skip  %s (%s)\n", c.Name, strings.TrimPrefix(fault.Error(), conformance.ErrSkipped.Error()+": "))
		default:
			r.failed = append(r.failed, c.Name)
			const indent = "\n      "
			fmt.Fprintf(r.out, "FAIL  %s%s%s\n", c.Name, indent, strings.ReplaceAll(display.Lines(fault.Error()), "\n", indent))
			return cases[i+1:], nil
		}
	}
	return nil, nil
}
