package command

import (
	"encoding/csv"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// inputFlags are the flags of every command that reads a network: one for each of meshio's settings.
type inputFlags struct {
	// spec has the flags that were given, and after adopt also those that a result records.
	spec meshio.Spec
	// given are the flags of the command line, and taken those that came from a result.
	given, taken meshio.Flags
	// attribute, unless empty, names a node attribute whose texts to read.
	attribute string
	// texts, by node index, and warnings are those of the last read.
	texts, warnings []string
}

// register adds the flags, but for any that the command has defined in its own way.
func (f *inputFlags) register(cmd *cobra.Command) {
	f.given = meshio.Flags{}
	for _, setting := range meshio.Settings() {
		if cmd.Flags().Lookup(setting.Name) != nil {
			continue
		}
		section(cmd, setting.Group, func() {
			flag := cmd.Flags().VarPF(settingValue{setting, f}, setting.Name, "", setting.Usage)
			if setting.Form == meshio.Switch {
				flag.NoOptDefVal = "true"
			}
		})
		if setting.Name != "nodes" { // the shell offers files by itself
			completeWith(cmd, setting.Name, setting.Choices)
		}
	}
}

// settingValue is the flag of one setting.
type settingValue struct {
	meshio.Setting
	input *inputFlags
}

func (v settingValue) String() string { return strings.Join(v.input.given[v.Name], ",") }

func (v settingValue) Type() string {
	switch v.Form {
	case meshio.Switch:
		return "bool"
	case meshio.Repeated, meshio.List:
		return "stringArray" // which the shell's completion offers again
	}
	return "string"
}

func (v settingValue) Set(text string) (err error) {
	values := []string{text}
	if v.Form == meshio.List {
		if values, err = splitList(text); err != nil {
			return err
		}
	}
	if v.Form == meshio.List || v.Form == meshio.Repeated {
		values = append(v.input.given[v.Name], values...)
	}
	v.input.given[v.Name] = values
	return v.input.spec.Set(v.Name, values...)
}

// splitList reads a comma list, in which quotes protect a comma.
func splitList(text string) ([]string, error) {
	if text == "" {
		return nil, nil
	}
	return csv.NewReader(strings.NewReader(text)).Read()
}

// files lists what reading these networks opens, for outputFlags.open to protect.
func (f *inputFlags) files(networks ...string) []string {
	return append([]string{f.spec.NodesFile}, networks...)
}

// read reads the network at path, or on standard input for "-", and prints its warnings.
func (f *inputFlags) read(cmd *cobra.Command, path string) (*mesh.Problem, error) {
	return f.readAs(cmd, path, f.spec)
}

func (f *inputFlags) readAs(cmd *cobra.Command, path string, spec meshio.Spec) (*mesh.Problem, error) {
	return readNetwork(cmd, path, spec, func(r io.Reader, spec meshio.Spec) (*mesh.Problem, []string, error) {
		problem, texts, warnings, err := meshio.ReadWithAttribute(cmd.Context(), r, spec, f.attribute)
		f.texts = texts
		f.warnings = warnings
		return problem, warnings, err
	})
}

// readNetwork opens the network and the spec's table of nodes for read, and prints its warnings.
func readNetwork[T any](cmd *cobra.Command, path string, spec meshio.Spec,
	read func(io.Reader, meshio.Spec) (T, []string, error),
) (T, error) {
	var none T
	if spec.NodesFile == standardStream && path == standardStream {
		return none, usagef("NETWORK and --nodes cannot both be standard input; put one in a file")
	}
	if spec.NodesFile != "" {
		nodes, err := openFile(cmd, spec.NodesFile)
		if err != nil {
			return none, usagef("--nodes: %w", err)
		}
		defer nodes.Close()
		spec.Nodes = nodes
	}
	return readFile(cmd, path, func(r io.Reader) (T, error) {
		value, warnings, err := read(r, spec)
		for _, warning := range warnings { // also before an error, which they often explain
			warn(cmd, fileLabel(path)+": "+warning)
		}
		return value, err
	})
}
