package command

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/backends"
	"github.com/rps/rps/cli/internal/bench"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/plugins/host"
)

const formatCSV = "csv"

// benchFlags is what bench and bench paper share.
type benchFlags struct {
	input    inputFlags
	output   outputFlags
	plot     outputFlags
	host     hostFlags
	backends []string
	confirm  bool
	repeats  int
	opts     core.Options
}

// register adds all but the input flags, which come last in the help.
func (f *benchFlags) register(cmd *cobra.Command, plotPath, plotUsage string) {
	f.output.register(cmd, formatText, formatCSV, formatJSON)
	f.plot.formats = []string{"svg"}
	cmd.Flags().StringVar(&f.plot.path, "plot", plotPath, plotUsage)
	countFlag(cmd, &f.repeats, "repeats", 1, "the runs of which each time is the median")
	durationFlag(cmd, &f.opts.TimeLimit, "time-limit", defaultTimeLimit, "wall time for each run, such as 90 or 2m; 0 for none")
	polishFlag(cmd, &f.opts.Polish)
	seedFlag(cmd, &f.opts.Seed)
	cmd.Flags().StringSliceVar(&f.backends, "backend", []string{backends.Default}, "a `list` of backends to compare, by name or path")
	completeBy(cmd, "backend", f.host.completeBackend)
	cmd.Flags().BoolVar(&f.confirm, "confirm", false, confirmUsage)
	f.host.register(cmd)
	cmd.Flags().Float64Var(&f.opts.Lambda2, "lambda2", core.PaperLambda2, "the first `multiplier` of the paper relaxation")
}

// open checks both places before the work begins. plot is nil if none is wanted.
func (f *benchFlags) open(cmd *cobra.Command, networks []string) (out, plot *output, err error) {
	inputs := f.input.files(networks...)
	if out, err = f.output.open(cmd, inputs...); err != nil || f.plot.path == "" {
		return out, nil, err
	}
	if place(f.plot.path) == place(f.output.path) {
		return nil, nil, usagef("--plot and the table would both go to %s; give one another place", place(f.plot.path))
	}
	plot, err = f.plot.open(cmd, inputs...)
	return out, plot, err
}

func place(path string) string {
	if path == "" || path == standardStream {
		return "standard output"
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// cases reads or generates each network, and pairs it with each rule of --interference.
func (f *benchFlags) cases(cmd *cobra.Command, networks []string, rules ...mesh.Interference) ([]bench.Case, error) {
	var cases []bench.Case
	for _, name := range networks {
		problem, err := f.problem(cmd, name)
		if err != nil {
			return nil, err
		}
		if !cmd.Flags().Changed("interference") {
			rules = []mesh.Interference{problem.Interference()} // the preset's, if there is one
		}
		for _, rule := range rules {
			under, err := problem.Under(rule)
			if err != nil {
				return nil, err
			}
			cases = append(cases, bench.Case{Name: fileLabel(name), Problem: under})
		}
	}
	return cases, nil
}

// problem takes name for a recipe, FAMILY:NODES[,flag=value...], unless it is a file's.
// The radio's flags apply to both, and the input flags to files.
func (f *benchFlags) problem(cmd *cobra.Command, name string) (*mesh.Problem, error) {
	family, settings, isRecipe := strings.Cut(name, ":")
	if _, err := os.Stat(name); err == nil || !isRecipe || !slices.Contains(generate.Families(), generate.Family(family)) {
		return f.input.read(cmd, name)
	}
	var r recipe
	flags := &cobra.Command{}
	r.register(flags)
	r.opts.Seed = f.opts.Seed
	if packets := f.input.spec.Packets; packets != nil {
		r.packets = packetRange{*packets, *packets}
	}
	for setting := range strings.SplitSeq("nodes="+settings, ",") {
		key, value, _ := strings.Cut(setting, "=")
		if flags.Flags().Set(key, value) != nil {
			return nil, usagef("%s: cannot use %q; write FAMILY:NODES[,flag=value...] with the flags of 'rpsctl generate --help'", name, setting)
		}
	}
	var file bytes.Buffer
	write, err := r.file(cmd.Context(), flags, family)
	if err == nil {
		err = write(&file)
	}
	if err != nil {
		return nil, usagef("%s: %w", name, err)
	}
	problem, warnings, err := meshio.ReadProblem(cmd.Context(), &file, meshio.Spec{Radio: f.input.spec.Radio})
	for _, warning := range warnings {
		warn(cmd, name+": "+warning)
	}
	if err != nil {
		return nil, usagef("%s: %w", name, err)
	}
	return problem, nil
}

// plan finds a bad setting or a missing backend now, not after an hour of runs.
func (f *benchFlags) plan(cmd *cobra.Command, cases []bench.Case, contenders []bench.Contender) (bench.Plan, error) {
	if f.repeats == 0 {
		return bench.Plan{}, usagef("--repeats cannot be 0; use 1 or more")
	}
	if len(contenders) == 0 || slices.ContainsFunc(contenders, func(c bench.Contender) bool { return c.Options.Method == "" || c.Backend == "" }) {
		return bench.Plan{}, usagef("--method or --backend has an empty name; list names with a comma between them")
	}
	isRace := func(c bench.Contender) bool { return raceList(c.Backend) != c.Backend }
	if f.confirm && !slices.ContainsFunc(contenders, isRace) {
		return bench.Plan{}, usagef("--confirm needs a race, as in --backend highs+native")
	}
	checked := map[string]bool{}
	for _, c := range contenders {
		err := c.Options.Validate()
		if err == nil && !checked[c.Backend] {
			err, checked[c.Backend] = f.checkBackend(cmd, c.Backend), true
		}
		if err != nil {
			return bench.Plan{}, usageError(err)
		}
	}
	// Each run launches its own plugin, as a solve does.
	solve := func(ctx context.Context, problem *mesh.Problem, name string, opts core.Options) (*core.Result, error) {
		b, err := f.openBackend(cmd, name)
		if err != nil {
			return nil, err
		}
		defer b.Close()
		opts.Logger = newLogger(cmd)
		return backends.Solve(ctx, problem, b, opts, time.Now())
	}
	return bench.Plan{Cases: cases, Contenders: contenders, Repeats: f.repeats, Solve: solve}, nil
}

func (f *benchFlags) checkBackend(cmd *cobra.Command, name string) error {
	b, err := f.openBackend(cmd, name)
	if err != nil {
		return err
	}
	defer b.Close()
	if _, err := b.Describe(cmd.Context()); err != nil {
		return fmt.Errorf("--backend %s: %w", name, err)
	}
	return b.Missing()
}

// openBackend applies --confirm to a race, and leaves a lone backend as it is.
func (f *benchFlags) openBackend(cmd *cobra.Command, name string) (*host.Backend, error) {
	b, err := f.host.open(cmd, raceList(name))
	if err == nil && f.confirm && raceList(name) != name {
		return confirmed(b)
	}
	return b, err
}

// raceList turns bench's highs+cbc into the host's highs,cbc, unless it is a plugin's path.
func raceList(name string) string {
	if _, err := os.Stat(name); err == nil {
		return name
	}
	return strings.ReplaceAll(name, "+", ",")
}

func runPlan(cmd *cobra.Command, plan bench.Plan) ([]bench.Row, error) {
	line := startProgress(cmd, time.Now(), 0)
	defer line.stop()
	plan.OnRun = func(run, runs int) { line.setf("run %d of %d", run, runs) }
	return bench.Run(cmd.Context(), plan)
}

func writeRows(out *output, rows []bench.Row, curve *bench.Curve, text func(io.Writer) error) error {
	if len(rows) == 0 {
		return nil // An earlier file is worth more than an empty table.
	}
	switch out.format {
	case formatCSV:
		return out.write(func(w io.Writer) error { return bench.WriteCSV(w, rows) })
	case formatJSON:
		return out.write(func(w io.Writer) error { return bench.WriteJSON(w, rows, curve) })
	}
	return out.write(text)
}
