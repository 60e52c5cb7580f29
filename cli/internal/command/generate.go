package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/interrupt"
	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

const defaultGeneratedNodes = 30

// recipe is the flags that describe a generated network.
type recipe struct {
	opts    generate.Options
	packets packetRange
	radio   generate.RadioOptions
}

func (r *recipe) register(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &r.opts
	countFlag(cmd, &o.Nodes, "nodes", defaultGeneratedNodes, "the number of nodes, gateways included")
	flags.Float64Var(&o.Degree, "degree", 0, "the mean `number` of neighbours (default: 8 for disk, 2.7 for sparse)")
	countFlag(cmd, &o.Gateways, "gateways", 1, "the number of gateways, each as far as possible from the earlier ones")
	flags.Var(newChoice(&o.Placement, generate.Centre, generate.Edge), "placement",
		"where the first gateway stands: centre or edge (default: edge for grid and line, else centre)")
	completeWith(cmd, "placement", []string{string(generate.Centre), string(generate.Edge)})
	r.packets = packetRange{1, 1}
	flags.Var(&r.packets, "packets", "each node's load, or a range to draw it from, such as 1-3")
	flags.Float64Var(&o.Idle, "idle", 0, "the `share` of nodes, from 0 to 1, that only relay")
	flags.Func("link-pdr", "give the links a \"pdr\" from this `range`, such as 0.5-1", r.setPDRs)
	flags.Func("link-rates", "give the links a \"rate\" from this `list`, such as 1,1.5,2,3", r.addRates)
	flags.Float64Var(&r.radio.FixedParents, "fixed-parents", 0, "the `share` of nodes, from 0 to 1, that get a \"parent\"")
	seedFlag(cmd, &o.Seed)
}

func (r *recipe) setPDRs(s string) error {
	from, to := cutRange(s)
	least, errLeast := strconv.ParseFloat(from, 64)
	most, errMost := strconv.ParseFloat(to, 64)
	if errLeast != nil || errMost != nil || most == 0 {
		return errors.New("use a ratio above 0, or a rising range such as 0.5-1")
	}
	r.radio.MinPDR, r.radio.MaxPDR = least, most
	return nil
}

// addRates also takes + between rates, since a comma ends a setting of bench's recipes.
func (r *recipe) addRates(list string) error {
	for item := range strings.SplitSeq(strings.ReplaceAll(list, "+", ","), ",") {
		rate, err := mesh.ParseFraction(item)
		if err != nil {
			return err
		}
		r.radio.Rates = append(r.radio.Rates, rate)
	}
	return nil
}

// cutRange splits N-M, and takes N for N-N.
func cutRange(s string) (from, to string) {
	if from, to, isRange := strings.Cut(s, "-"); isRange {
		return from, to
	}
	return s, s
}

// file makes a network of the family, and returns what writes it as JSON. flags is the command that r is registered on.
func (r *recipe) file(ctx context.Context, flags *cobra.Command, family string) (func(io.Writer) error, error) {
	return interrupt.Await(ctx, func() (func(io.Writer) error, error) {
		net, err := r.network(flags, family)
		if err != nil {
			return nil, err
		}
		r.radio.Seed = r.opts.Seed
		radio, err := generate.Radio(net, r.radio)
		return func(w io.Writer) error { return meshio.WriteAnnotated(w, net, radio.Links, radio.Parents) }, err
	})
}

func (r *recipe) network(flags *cobra.Command, family string) (*mesh.Network, error) {
	o := r.opts
	o.Family, o.MinPackets, o.MaxPackets = generate.Family(strings.ToLower(family)), r.packets.least, r.packets.most
	// The generator takes a 0 for its default.
	switch degree := flags.Flags().Changed("degree"); {
	case !slices.Contains(generate.Families(), o.Family):
		return nil, fmt.Errorf("unknown family %q; use %s", family, listWords(generate.Families(), "or"))
	case degree && o.Family != generate.Disk && o.Family != generate.Sparse:
		return nil, fmt.Errorf("the degree of a %s cannot be chosen; leave it out, or use disk or sparse", o.Family)
	case degree && o.Degree == 0:
		return nil, errors.New("a mean degree of 0 cannot connect a network; use 2 or more")
	case o.Gateways == 0:
		return nil, errors.New("a network needs a gateway; ask for 1 or more")
	case o.MaxPackets == 0:
		o.Idle = 1
	}
	return generate.New(o)
}

// packetRange is a flag that takes N or N-M.
type packetRange struct{ least, most int }

func (p *packetRange) Type() string { return "n[-m]" }

func (p *packetRange) String() string {
	if p.least == p.most {
		return strconv.Itoa(p.least)
	}
	return fmt.Sprintf("%d-%d", p.least, p.most)
}

func (p *packetRange) Set(s string) error {
	from, to := cutRange(s)
	least, errLeast := strconv.Atoi(from)
	most, errMost := strconv.Atoi(to)
	if errLeast != nil || errMost != nil || most < least {
		return errors.New("use a whole number, or a rising range such as 1-3")
	}
	*p = packetRange{least, most}
	return nil
}

type generateCommand struct {
	recipe recipe
	output outputFlags
}

func newGenerateCommand() *cobra.Command {
	var c generateCommand
	cmd := &cobra.Command{
		Use:   "generate FAMILY",
		Short: "Make a seeded network",
		Long: `Write a connected network as node-link JSON. The same flags give the same file.

  disk    random points in a square, linked when at most 100 apart
  grid    a square lattice, filled row by row
  line    a chain
  tree    each node hangs from a random earlier one
  sparse  a random tree with random extra links

A disk of degree below about 5 comes out denser than asked, to be connected.
Longer links tend to get the lower rates and delivery ratios.`,
		Example: `  rpsctl generate disk --nodes 100 | rpsctl solve -
  rpsctl generate disk --nodes 1000 --degree 12 --placement edge --packets 1-3 -o mesh.json
  rpsctl generate grid --nodes 100 --gateways 2 --idle 0.3 --seed 7
  rpsctl generate disk --nodes 50 --link-pdr 0.5-1 | rpsctl solve - --radio tsch`,
		Args: arguments("FAMILY"),
		RunE: c.run,
	}
	for _, family := range generate.Families() {
		cmd.ValidArgs = append(cmd.ValidArgs, string(family))
	}
	c.recipe.register(cmd)
	c.output.register(cmd, formatJSON)
	return cmd
}

func (c *generateCommand) run(cmd *cobra.Command, args []string) error {
	out, err := c.output.open(cmd)
	if err != nil {
		return err
	}
	write, err := c.recipe.file(cmd.Context(), cmd, args[0])
	if err != nil {
		return usageError(err)
	}
	return out.write(write)
}
