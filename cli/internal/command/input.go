package command

import (
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// inputFlags are the flags of every command that reads a network.
type inputFlags struct {
	opts      meshio.ReadOptions
	packets   int
	nodesPath string
	keys      []string
	// attribute, unless empty, names a node attribute whose texts to read.
	attribute string
	// texts, by node index, and warnings are those of the last read.
	texts, warnings []string
}

func (f *inputFlags) register(cmd *cobra.Command) {
	section(cmd, "Input", func() { f.define(cmd) })
	section(cmd, "Radio", func() { radioFlags(cmd, &f.opts.Radio) })
}

func (f *inputFlags) define(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&f.opts.Gateways, "gateway", nil, "make the node with this `id` or name a gateway, in place of the file's; repeatable")
	countFlag(cmd, &f.packets, "packets", 1, "the load of each node that states none")
	flags.Float64Var(&f.opts.Range, "range", 0, "link nodes at most this `distance` apart; metres for latitude and longitude")
	flags.StringArrayVar(&f.opts.LinkTypes, "link-type", nil, "keep only the links of this `type`; repeatable")
	flags.BoolVar(&f.opts.DropUnreachable, "drop-unreachable", false, "leave out nodes that cannot reach a gateway")
	flags.StringVar(&f.nodesPath, "nodes", "", "add loads, gateways, positions or parents from the table in this `file`")
	flags.StringSliceVar(&f.keys, "map", nil, "the file's own keys or columns, as a `list` such as id=name,packets=demand")
	flags.StringVar(&f.opts.Sheet, "sheet", "", "the `name` of a workbook's sheet (default: the first)")
	flags.StringVar(&f.opts.NodesSheet, "nodes-sheet", "", "the `name` of the sheet of nodes, in the --nodes workbook or else in the network's")
	flags.StringVar(&f.opts.Encoding, "encoding", "", "the `name` of the text's encoding, such as windows-1250 (default: detected)")
	flags.StringVar(&f.opts.Separator, "separator", "", "a table's separator, by `name`: comma, semicolon, tab, pipe or space (default: detected)")
	flags.StringVar(&f.opts.Decimal, "decimal", "", "the decimal `mark`: point or comma (default: detected)")
	flags.StringVar(&f.opts.Header, "header", "", "a table has a header: `yes|no` (default: detected)")
	flags.StringSliceVar(&f.opts.Columns, "columns", nil, "a table's columns in order, as a `list` such as id,lat,lon; - skips one")
	completeWith(cmd, "separator", []string{"comma", "semicolon", "tab", "pipe", "space"})
	completeWith(cmd, "decimal", []string{"point", "comma"})
	completeWith(cmd, "header", []string{"yes", "no"})
}

// files lists what reading these networks opens, for outputFlags.open to protect.
func (f *inputFlags) files(networks ...string) []string {
	return append([]string{f.nodesPath}, networks...)
}

// read reads the network at path, or on standard input for "-", and prints its
// warnings.
func (f *inputFlags) read(cmd *cobra.Command, path string) (*mesh.Problem, error) {
	opts := f.opts
	opts.Packets = &f.packets
	for flag, distance := range map[string]float64{"range": opts.Range, "interference-range": opts.Radio.InterferenceRange} {
		if distance == 0 && cmd.Flags().Changed(flag) {
			return nil, usagef("--%s cannot be 0; use a distance above 0", flag)
		}
	}
	opts.Map = map[string]string{}
	for _, pair := range f.keys {
		field, key, _ := strings.Cut(pair, "=")
		opts.Map[field] = key
	}
	if f.nodesPath == standardStream && path == standardStream {
		return nil, usagef("NETWORK and --nodes cannot both be standard input; put one in a file")
	}
	if f.nodesPath != "" {
		nodes, err := openFile(cmd, f.nodesPath)
		if err != nil {
			return nil, usagef("--nodes: %w", err)
		}
		defer nodes.Close()
		opts.Nodes = nodes
	}
	return readFile(cmd, path, func(r io.Reader) (*mesh.Problem, error) {
		problem, texts, warnings, err := meshio.ReadWithAttribute(cmd.Context(), r, opts, f.attribute)
		for _, warning := range warnings { // also before an error, which they often explain
			warn(cmd, fileLabel(path)+": "+warning)
		}
		f.texts, f.warnings = texts, warnings
		return problem, err
	})
}
