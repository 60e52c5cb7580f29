package command

import (
	"fmt"
	"maps"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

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
func (f *inputFlags) readResultBy(cmd *cobra.Command, networkPath, resultPath string,
	verify func(*meshio.ResultFile, *mesh.Problem) (*core.Result, error),
) (*core.Result, error) {
	if resultPath == standardStream && networkPath == standardStream {
		return nil, usagef("NETWORK and RESULT cannot both be standard input; put one in a file")
	}
	if resultPath == standardStream && slices.Contains(f.files(), standardStream) {
		return nil, usagef("--nodes and RESULT cannot both be standard input; put one in a file")
	}
	file, err := readFile(cmd, resultPath, meshio.ParseResult)
	if err != nil {
		if holdsResult(cmd, networkPath) {
			return nil, usagef("%s is a result; give NETWORK first, and then RESULT", fileLabel(networkPath))
		}
		return nil, err
	}
	if err := restoreFlags(cmd.Flags(), file); err != nil {
		return nil, usagef("%s: %w", fileLabel(resultPath), err)
	}
	problem, err := f.read(cmd, networkPath)
	if err != nil {
		return nil, err
	}
	res, err := verify(file, problem)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", fileLabel(resultPath), err)
	}
	return res, nil
}

// holdsResult never reads a pipe or a terminal, which might keep an error waiting.
func holdsResult(cmd *cobra.Command, path string) bool {
	if info, err := os.Stat(path); path == standardStream || err != nil || !info.Mode().IsRegular() {
		return false
	}
	_, err := readFile(cmd, path, meshio.ParseResult)
	return err == nil
}

// shapesProblem reports whether a result records the flag, and so may set it.
func shapesProblem(flag *pflag.Flag) bool {
	return slices.ContainsFunc(flag.Annotations[sectionKey], func(heading string) bool { return heading == "Input" || heading == "Radio" })
}

// recordFlags returns the input and radio flags that were given.
func recordFlags(flags *pflag.FlagSet) meshio.Flags {
	recorded := meshio.Flags{}
	flags.Visit(func(flag *pflag.Flag) {
		if !shapesProblem(flag) {
			return
		}
		recorded[flag.Name] = []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			recorded[flag.Name] = list.GetSlice()
		}
	})
	return recorded
}

// presetFlags are those that --radio stands for.
var presetFlags = []string{"interference", "channels", "headroom", "queue-limit"}

// restoreFlags sets the result's flags, unless they are given.
func restoreFlags(flags *pflag.FlagSet, file *meshio.ResultFile) error {
	recorded := meshio.Flags{}
	maps.Copy(recorded, file.Flags)
	if file.Interference != "" {
		recorded["interference"] = []string{string(file.Interference)}
	}
	// A preset that the solve did not have is given, and so is what it stands for.
	if preset := recordFlags(flags)["radio"]; preset != nil && !slices.Equal(preset, recorded["radio"]) {
		maps.DeleteFunc(recorded, func(name string, _ []string) bool { return slices.Contains(presetFlags, name) })
	}
	for _, name := range slices.Sorted(maps.Keys(recorded)) {
		flag := flags.Lookup(name)
		if flag == nil || !shapesProblem(flag) {
			return fmt.Errorf("the result records the flag %q, which is no input or radio flag; use the rpsctl that wrote it", name)
		}
		if !flag.Changed {
			if err := restoreFlag(flag, recorded[name]); err != nil {
				return err
			}
		}
	}
	return nil
}

func restoreFlag(flag *pflag.Flag, values []string) (err error) {
	list, isList := flag.Value.(pflag.SliceValue)
	switch kind, _ := pflag.UnquoteUsage(flag); {
	case isList && kind != "file":
		err = list.Replace(values)
	case len(values) != 1:
		err = fmt.Errorf("it takes one value, not %d", len(values))
	case kind == "file" && values[0] != "":
		return fmt.Errorf("the result was made with --%s %q, and a result never opens a file; give --%[1]s again", flag.Name, values[0])
	default:
		err = flag.Value.Set(values[0])
	}
	if err != nil {
		return fmt.Errorf("the result's --%s cannot be %q: %w; give --%[1]s yourself", flag.Name, values, err)
	}
	flag.Changed = true
	return nil
}
