package main

// This file is the Nextmv run convention: its flags, variables, streams and output
// schema. It knows nothing of networks, so that the SDK's run package can replace it.

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"github.com/rps/rps/cli/internal/atomicfile"
)

const defaultDuration = 30 * time.Second

// errUsage marks bad flags and input, which exit with 2 instead of 1.
var errUsage = errors.New("bad usage or input")

func usageError(err error) error { return fmt.Errorf("%w: %w", errUsage, err) }

// algorithm turns an input into an output. The input may be gzipped.
type algorithm func(ctx context.Context, input io.Reader) (output, error)

// runner holds the convention's own flags.
type runner struct {
	inputPath, outputPath, solutions string
}

// solveOptions are the options that every app has.
type solveOptions struct {
	Duration time.Duration `json:"duration"` // in nanoseconds
}

// newRunner adds the convention's flags to an app's, and parses them all. Each of
// the convention's has a variable, which it beats.
func newRunner(flags *flag.FlagSet, solve *solveOptions, args []string) (*runner, error) {
	var r runner
	flags.StringVar(&r.inputPath, "runner.input.path", "", "the input `file`; empty for standard input")
	flags.StringVar(&r.outputPath, "runner.output.path", "", "the output `file`; empty for standard output")
	flags.StringVar(&r.solutions, "runner.output.solutions", "last", "`which` solutions to write: last or all; both give the final one alone")
	flags.DurationVar(&solve.Duration, "solve.duration", defaultDuration, "wall time for the whole run; 0 for no limit")
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	given := map[string]bool{}
	flags.Visit(func(f *flag.Flag) { given[f.Name] = true })
	for _, name := range []string{"runner.input.path", "runner.output.path", "runner.output.solutions", "solve.duration"} {
		variable := strings.ToUpper(strings.ReplaceAll(name, ".", "_"))
		if value := os.Getenv(variable); value != "" && !given[name] && flags.Set(name, value) != nil {
			return nil, fmt.Errorf("%s cannot be %q; see -%s in -help", variable, value, name)
		}
	}
	switch {
	case flags.NArg() > 0:
		return nil, fmt.Errorf("unexpected argument %q; give the input on standard input or with -runner.input.path", flags.Arg(0))
	case r.solutions != "last" && r.solutions != "all":
		return nil, fmt.Errorf("-runner.output.solutions cannot be %q; use last or all", r.solutions)
	}
	return &r, nil
}

// run writes the algorithm's output as one line of JSON. An algorithm has one
// output, so "last" and "all" come to the same.
func (r *runner) run(ctx context.Context, solve algorithm, stdin *os.File, stdout io.Writer) error {
	input := stdin
	if r.inputPath != "" {
		file, err := os.Open(r.inputPath)
		if err != nil {
			return usageError(err)
		}
		defer file.Close()
		input = file
	}
	deliver := func(content func(io.Writer) error) error { return content(stdout) }
	if r.outputPath != "" {
		source, _ := input.Stat() // an input that is no file needs no protection
		file, err := atomicfile.Prepare(r.outputPath, source)
		if err != nil {
			return usageError(err)
		}
		deliver = file.Write
	}
	out, err := solve(ctx, input)
	if err != nil {
		return err
	}
	out.Statistics.Schema = "v1"
	return deliver(func(w io.Writer) error { return json.NewEncoder(w).Encode(out) })
}

type output struct {
	Version    map[string]string `json:"version"`
	Options    any               `json:"options"`
	Solutions  []json.RawMessage `json:"solutions"`
	Statistics statistics        `json:"statistics"`
	// Metrics are free in form. They replace Statistics in newer clients.
	Metrics map[string]any `json:"metrics"`
}

// statistics has its durations in seconds.
type statistics struct {
	Schema string `json:"schema"`
	Run    struct {
		Duration   float64 `json:"duration"`
		Iterations int     `json:"iterations"`
		Custom     any     `json:"custom,omitempty"`
	} `json:"run"`
	Result struct {
		Duration float64 `json:"duration"`
		Value    number  `json:"value"`
		Custom   any     `json:"custom,omitempty"`
	} `json:"result"`
	SeriesData struct {
		Value  series   `json:"value"`
		Custom []series `json:"custom"`
	} `json:"series_data"`
}

type series struct {
	Name       string      `json:"name"`
	DataPoints []dataPoint `json:"data_points"`
}

func (s *series) add(x, y float64) {
	s.DataPoints = append(s.DataPoints, dataPoint{number(x), number(y)})
}

type dataPoint struct {
	X number `json:"x"`
	Y number `json:"y"`
}

// number is a float64 that is written as a string when JSON has no number for it.
type number float64

func (n number) MarshalJSON() ([]byte, error) {
	switch x := float64(n); {
	case math.IsNaN(x):
		return []byte(`"nan"`), nil
	case math.IsInf(x, 1):
		return []byte(`"+inf"`), nil
	case math.IsInf(x, -1):
		return []byte(`"-inf"`), nil
	default:
		return json.Marshal(x)
	}
}
