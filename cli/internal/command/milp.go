package command

import (
	"cmp"
	"context"
	"errors"
	"io"
	"math"
	"time"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/backends"
	"github.com/rps/rps/core"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/modelfile"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/host"
)

type milpCommand struct {
	output  outputFlags
	backend backendFlags
	opts    core.Options // only the limits, and what passes through
	verbose bool
}

func newMILPCommand() *cobra.Command {
	var c milpCommand
	cmd := &cobra.Command{
		Use:   "milp FILE",
		Short: "Solve any MPS or LP file on any backend",
		Long: `Solve a linear or mixed-integer program. FILE is fixed or free MPS, or CPLEX LP,
gzipped or not, or - for standard input.

Every point is checked against the model before it is shown. What cannot be confirmed
has the status unknown, with the reason.`,
		Example: `  rpsctl milp model.mps
  rpsctl milp model.mps.gz --backend highs,cbc,native --time-limit 5m -o answer.json
  rpsctl milp model.lp --backend highs,native --confirm
  rpsctl milp model.mps --backend highs --backend-option presolve=off --keep-files debug`,
		Args: arguments("FILE"),
		RunE: c.run,
	}
	c.output.register(cmd, formatText, formatJSON)
	cmd.Flags().BoolVarP(&c.verbose, "verbose", "v", false, "list every value that is not 0 in the text")
	limitFlags(cmd, &c.opts)
	c.backend.register(cmd)
	passThroughFlags(cmd, &c.opts)
	profileFlag(cmd)
	return cmd
}

func (c *milpCommand) run(cmd *cobra.Command, args []string) error {
	began := time.Now()
	out, err := c.output.open(cmd, args[0])
	if err != nil {
		return err
	}
	model, answer, err := c.answer(cmd, args[0], began)
	if err != nil {
		return blameUser(err)
	}
	if out.format == formatJSON {
		return out.writeJSON(answer)
	}
	most := shownValues
	if c.verbose {
		most = math.MaxInt
	}
	return out.write(func(w io.Writer) error { return answer.writeText(w, model, most) })
}

// answer reads and solves. It leaves no plugin and no progress line behind.
func (c *milpCommand) answer(cmd *cobra.Command, path string, began time.Time) (*modelfmt.Model, milpAnswer, error) {
	b, err := c.backend.prepare(cmd, c.opts, began)
	if err != nil {
		return nil, milpAnswer{}, err
	}
	defer b.Close()
	ctx := cmd.Context()
	if c.opts.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, began.Add(c.opts.TimeLimit))
		defer cancel()
	}
	var res backend.Result
	model, err := readFile(cmd, path, func(r io.Reader) (*modelfmt.Model, error) {
		model, warnings, err := modelfile.Read(ctx, r)
		for _, warning := range warnings {
			warn(cmd, fileLabel(path)+": "+warning)
		}
		return model, err
	})
	if err == nil {
		res, err = c.solve(ctx, cmd, b, model, began)
	} else if !errors.Is(err, ctx.Err()) {
		return nil, milpAnswer{}, err
	}
	failed := err != nil && ctx.Err() == nil
	switch {
	case b.Missing() != nil:
		return nil, milpAnswer{}, b.Missing()
	case failed && !res.HasPoint():
		return nil, milpAnswer{}, err
	case failed:
		warn(cmd, err.Error())
		res.Reason = err.Error()
	case err != nil && errors.Is(ctx.Err(), context.DeadlineExceeded):
		res.Limit = backend.TimeLimit
	case err != nil:
		res.Limit = backend.Interrupt
	}
	res.Status, res.Backend = cmp.Or(res.Status, backend.Unknown), cmp.Or(res.Backend, b.Name())
	answer := newMILPAnswer(model, res, time.Since(began))
	if failed {
		answer.StoppedBy = new(core.StoppedByBackendFailure)
	}
	return model, answer, nil
}

// solve returns, even with an error, the best point that the backend has sent.
func (c *milpCommand) solve(ctx context.Context, cmd *cobra.Command, b *host.Backend, model *modelfmt.Model, began time.Time) (backend.Result, error) {
	line := startProgress(cmd, began, c.opts.TimeLimit)
	defer line.stop()
	session, err := b.Load(ctx, model)
	if err != nil {
		return backend.Result{}, err
	}
	defer session.Close()

	best, bound := "none", "none"
	line.setf("solving")
	return session.Solve(ctx, backend.Options{
		TimeLimit: backends.Remaining(c.opts.TimeLimit, began),
		Threads:   c.opts.Threads,
		Seed:      c.opts.Seed,
		Params:    c.opts.BackendParams,
		KeepDir:   c.opts.KeepDir,
		OnProgress: func(p backend.Progress) {
			if p.Values != nil {
				best = formatNumber(p.Objective)
			}
			if p.HasBound {
				bound = formatNumber(p.Bound)
			}
			line.setf("best %s, bound %s", best, bound)
		},
	})
}
