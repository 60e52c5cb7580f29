// Package generate makes seeded, connected networks for commands and tests.
package generate

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"strconv"

	"github.com/rps/rps/core/mesh"
)

// Family is a kind of topology.
type Family string

// The families.
const (
	Disk   Family = "disk"   // random points in a square, linked when within Range
	Grid   Family = "grid"   // a square lattice, filled row by row
	Line   Family = "line"   // a chain
	Tree   Family = "tree"   // each node hangs from a random earlier one
	Sparse Family = "sparse" // a random tree with random extra links
)

// Families lists every family.
func Families() []Family { return []Family{Disk, Grid, Line, Tree, Sparse} }

// Placement says where the first gateway stands.
type Placement string

// The placements.
const (
	Centre Placement = "centre"
	Edge   Placement = "edge" // a grid's corner, a line's end, a tree's deepest leaf
)

// Range is the radio range, in the units of the nodes' positions.
const Range = 100

// Limits on a request, which keep its memory within a few gigabytes.
const (
	maxNodes = 1_000_000
	maxLinks = 20_000_000
)

// Mean degrees. A connected network cannot have much less than minDegree.
const (
	minDegree    = 2
	diskDegree   = 8
	sparseDegree = 2.7
)

// Options describe a network. Only Nodes is required.
type Options struct {
	Family Family // default Disk
	Nodes  int    // gateways included
	Seed   int64
	// Degree is the mean number of neighbours to aim for: by default 8 for Disk
	// and 2.7 for Sparse. The other families ignore it. A disk below about 5
	// comes out denser than asked, because it has to be connected.
	Degree float64
	// Gateways is their number, 1 by default. Each after the first stands as
	// many hops as possible from those before it.
	Gateways int
	// Placement defaults to Edge for Grid and Line, and otherwise to Centre.
	Placement Placement
	// Each load is drawn from MinPackets to MaxPackets. MaxPackets defaults to
	// MinPackets, and if both are 0 every load is 1.
	MinPackets, MaxPackets int
	// Idle is the chance, from 0 to 1, that a node is a relay with no packets.
	Idle float64
}

// topology is a connected graph, with the nodes that suit each Placement.
type topology struct {
	positions    []mesh.Position // nil if the family has none
	links        []mesh.Link
	centre, edge int
}

// New makes the network that the options describe. Equal options give equal
// networks, and the links depend only on Family, Nodes, Degree and Seed.
// Node i has the id "vi", and node 0 is the first gateway.
func New(o Options) (*mesh.Network, error) {
	o = o.withDefaults()
	if err := o.validate(); err != nil {
		return nil, err
	}
	rng := rand.New(rand.NewPCG(uint64(o.Seed), uint64(o.Nodes))) //nolint:gosec // Seeded on purpose.
	var top topology
	switch o.Family {
	case Disk:
		top = disk(rng, o.Nodes, o.Degree)
	case Grid:
		top = grid(o.Nodes)
	case Line:
		top = lattice(o.Nodes, o.Nodes)
	case Tree:
		top = sparse(rng, o.Nodes, 0)
	case Sparse:
		top = sparse(rng, o.Nodes, o.Degree)
	default:
		return nil, fmt.Errorf("unknown family %q; use disk, grid, line, tree or sparse", o.Family)
	}
	if o.Placement == Centre {
		top.moveToFront(top.centre)
	} else {
		top.moveToFront(top.edge)
	}
	nodes := make([]mesh.Node, o.Nodes)
	for i := range nodes {
		nodes[i] = mesh.Node{ID: "v" + strconv.Itoa(i), Packets: o.MinPackets + rng.IntN(o.MaxPackets-o.MinPackets+1)}
		if rng.Float64() < o.Idle {
			nodes[i].Packets = 0
		}
		if top.positions != nil {
			nodes[i].Position = &top.positions[i]
		}
	}
	for _, g := range spread(o.Nodes, top.links, o.Gateways) {
		nodes[g].Gateway = true
	}
	return mesh.New(nodes, top.links)
}

// Must is [New] for tests and benchmarks: it panics on invalid options.
func Must(o Options) *mesh.Network {
	net, err := New(o)
	if err != nil {
		panic(err)
	}
	return net
}

func (o Options) withDefaults() Options {
	o.Family = cmp.Or(o.Family, Disk)
	if o.Family == Sparse {
		o.Degree = cmp.Or(o.Degree, sparseDegree)
	}
	o.Degree = cmp.Or(o.Degree, diskDegree)
	if o.Family == Grid || o.Family == Line {
		o.Placement = cmp.Or(o.Placement, Edge)
	}
	o.Placement = cmp.Or(o.Placement, Centre)
	o.Gateways = cmp.Or(o.Gateways, 1)
	o.MaxPackets = cmp.Or(o.MaxPackets, o.MinPackets)
	if o.MaxPackets == 0 {
		o.MinPackets, o.MaxPackets = 1, 1
	}
	return o
}

func (o Options) validate() error {
	switch {
	case o.Nodes < 1 || o.Nodes > maxNodes:
		return fmt.Errorf("cannot make %d nodes; ask for 1 to %d", o.Nodes, maxNodes)
	case o.Gateways < 1 || o.Gateways > o.Nodes:
		return fmt.Errorf("cannot have %d gateways among %d nodes; ask for 1 to %[2]d", o.Gateways, o.Nodes)
	case !(o.Degree >= minDegree):
		return fmt.Errorf("a mean degree of %v cannot connect a network; use %d or more", o.Degree, minDegree)
	case min(o.Degree, float64(o.Nodes))*float64(o.Nodes)/2 > maxLinks:
		return fmt.Errorf("%d nodes of mean degree %v need more than %d links; lower one of them", o.Nodes, o.Degree, maxLinks)
	case o.Placement != Centre && o.Placement != Edge:
		return fmt.Errorf("unknown gateway placement %q; use %s or %s", o.Placement, Centre, Edge)
	case o.MinPackets < 0 || o.MaxPackets < o.MinPackets || o.MaxPackets > mesh.MaxTransmissions:
		return fmt.Errorf("cannot draw loads from %d to %d packets; use a rising range within 0 to %d",
			o.MinPackets, o.MaxPackets, mesh.MaxTransmissions)
	case !(o.Idle >= 0 && o.Idle <= 1):
		return fmt.Errorf("the share of idle relays is %v; use 0 to 1", o.Idle)
	}
	return nil
}

// moveToFront exchanges the numbers of nodes 0 and v.
func (t *topology) moveToFront(v int) {
	renumber := func(i int) int {
		switch i {
		case 0:
			return v
		case v:
			return 0
		}
		return i
	}
	for k, l := range t.links {
		t.links[k] = mesh.Link{A: renumber(l.A), B: renumber(l.B)}
	}
	if t.positions != nil {
		t.positions[0], t.positions[v] = t.positions[v], t.positions[0]
	}
}
