package command

import (
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/operation"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// readResult reads NETWORK under the flags that RESULT records, and returns the
// verified result with its problem. A flag that is given beats the recorded one.
func (f *inputFlags) readResult(cmd *cobra.Command, networkPath, resultPath string) (*core.Result, error) {
	return f.readResultBy(cmd, networkPath, resultPath, (*meshio.ResultFile).Verify)
}

// readResultBy is readResult with the caller's choice of verification.
//
// It is for commands that run the plan. To them --hopping gives the sequence to run it on, and a trace
// is still read on the channels that the plan was made for, since on others it would not verify.
func (f *inputFlags) readResultBy(cmd *cobra.Command, networkPath, resultPath string,
	verify func(*meshio.ResultFile, *mesh.Problem) (*core.Result, error),
) (*core.Result, error) {
	file, err := f.openResult(cmd, networkPath, resultPath)
	if err != nil {
		return nil, err
	}
	spec := f.spec
	if planned, _, err := file.Spec(nil); err == nil && len(planned.HoppingSequence()) >= spec.Radio.Channels {
		spec.Hopping = planned.Hopping
	}
	problem, err := f.readAs(cmd, networkPath, spec)
	if err != nil {
		return nil, err
	}
	sameChannels := slices.Equal(slices.Sorted(slices.Values(spec.HoppingSequence())),
		slices.Sorted(slices.Values(f.spec.HoppingSequence())))
	if meshio.SourceOf(problem).Trace() != nil && !sameChannels {
		warn(cmd, "the plan was made for the trace's links on other channels; solve again with this --hopping")
	}
	res, err := verify(file, problem)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", fileLabel(resultPath), err)
	}
	return res, nil
}

// readReplay reads a trace on which to play RESULT's plan. It may be another trace than the plan's.
func (f *inputFlags) readReplay(cmd *cobra.Command, tracePath, resultPath string) (*core.Result, *meshio.Trace, error) {
	file, err := f.openResult(cmd, tracePath, resultPath)
	if err != nil {
		return nil, nil, err
	}
	res, err := readNetwork(cmd, tracePath, f.spec,
		func(r io.Reader, spec meshio.Spec) (*core.Result, []string, error) {
			return file.FitTrace(cmd.Context(), r, spec)
		})
	if err != nil {
		return nil, nil, err
	}
	return res, meshio.SourceOf(res.Problem).Trace(), nil
}

// openResult parses RESULT, and takes over its settings where no flag is given.
func (f *inputFlags) openResult(cmd *cobra.Command, networkPath, resultPath string) (*meshio.ResultFile, error) {
	if resultPath == standardStream && networkPath == standardStream {
		return nil, usagef("NETWORK and RESULT cannot both be standard input; put one in a file")
	}
	file, err := f.parseResult(cmd, resultPath)
	if err != nil {
		if holdsResult(cmd, networkPath) {
			return nil, usagef("%s is a result; give NETWORK first, and then RESULT", fileLabel(networkPath))
		}
		return nil, err
	}
	return file, f.takeSettings(file, resultPath)
}

// adopt parses an earlier result, from which a new plan is to start, and takes over its settings
// where no flag is given. It does not verify it. The network is read by the latest rules all the same.
func (f *inputFlags) adopt(cmd *cobra.Command, path string) (*meshio.ResultFile, error) {
	file, err := f.parseResult(cmd, path)
	if err != nil {
		return nil, err
	}
	given := f.spec
	err = f.takeSettings(file, path)
	f.spec = operation.Renew(f.spec, given)
	return file, err
}

func (f *inputFlags) parseResult(cmd *cobra.Command, path string) (*meshio.ResultFile, error) {
	if path == standardStream && f.spec.NodesFile == standardStream {
		return nil, usagef("--nodes and RESULT cannot both be standard input; put one in a file")
	}
	return readFile(cmd, path, meshio.ParseResult)
}

func (f *inputFlags) takeSettings(file *meshio.ResultFile, path string) error {
	spec, taken, err := file.Spec(f.given)
	if err != nil {
		return usagef("%s: %w", fileLabel(path), err)
	}
	if taken["nodes"] != nil && spec.NodesFile != "" {
		return usagef("%s: the result was made with --nodes %q, and a result never opens a file; give --nodes again",
			fileLabel(path), spec.NodesFile)
	}
	f.spec = spec
	f.taken = taken
	return nil
}

// holdsResult never reads a pipe or a terminal, which might keep an error waiting.
func holdsResult(cmd *cobra.Command, path string) bool {
	if info, err := os.Stat(path); path == standardStream || err != nil || !info.Mode().IsRegular() {
		return false
	}
	_, err := readFile(cmd, path, meshio.ParseResult)
	return err == nil
}
