package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// Check returns nil if c proves that every schedule of p has at least c.Bound slots.
// Otherwise the error names the first cut or step that fails, counted from 0, and why.
// It wraps [ErrLimit] or the context's error if the check was given up.
func Check(ctx context.Context, p *mesh.Problem, c *Certificate) error {
	return check(meter{ctx: ctx, limit: maxWork}, p, c)
}

func check(m meter, p *mesh.Problem, cert *Certificate) error {
	switch {
	case p == nil || cert == nil:
		return errors.New("a check needs a problem and a certificate")
	case cert.Version != Version:
		return unknownVersion(cert.Version)
	case cert.Bound <= 0:
		return nil
	case cert.Bound > maxBound:
		return fmt.Errorf("the bound is %w", overLimit(maxBound, "slots"))
	case min(cert.FirstSlots, cert.LastSlots) < 0 || cert.FirstSlots >= cert.Bound-cert.LastSlots:
		return fmt.Errorf("%d first and %d last slots do not fit in %d slots", cert.FirstSlots, cert.LastSlots, cert.Bound-1)
	case cert.FirstSlots+cert.LastSlots > maxBoundarySlots:
		return overLimit(maxBoundarySlots, "boundary slots")
	}
	c := &checker{meter: m, facts: newFacts(p), cert: cert, slots: int64(cert.Bound - 1)}
	c.nodes = make([]node, c.net.Len())
	if err := c.readGroups(); err != nil {
		return err
	}
	for k := range cert.Cuts {
		if err := c.proveCut(&cert.Cuts[k]); err != nil || c.err != nil {
			return fmt.Errorf("cut %d: %w", k, cmp.Or(c.err, err))
		}
	}
	if err := c.refuteCase(); err != nil {
		return fmt.Errorf("step %d: %w", c.step, err)
	}
	if c.step+1 < len(cert.Steps) {
		return fmt.Errorf("step %d: it belongs to no case", c.step+1)
	}
	return nil
}

func unknownVersion(version int) error {
	return fmt.Errorf("the certificate has version %d, and this checker reads version %d", version, Version)
}

type checker struct {
	meter
	facts
	cert *Certificate
	// slots is T, the length of the schedule that is supposed to exist.
	slots int64
	// listed has the network's index for each of the certificate's nodes.
	listed []int
	nodes  []node
	// groupPackets has the packets of each group. Only the border nodes have arcs to another
	// group or a gateway.
	groupPackets []int64
	border       []int
	cuts         []cut
	// step is the position of the step in hand, and path has the arcs of the splits above it.
	step int
	path []*arc
}

type node struct {
	// arcs is nil or parallel to the node's parents, and has those that the certificate has named.
	arcs  *[]*arc
	group int32
	// place is scratch: the node's position in some list plus 1, and 0 between uses.
	place int32
}

type arc struct {
	from, to int
	rate     mesh.Fraction
	// The case in hand gives it a load from lo to hi.
	lo, hi int64
	// perCell and perPacket are the coefficients of its cells and its load in the sum in hand.
	perCell, perPacket int64
	// boundary is nil, or has the first slots and then the last, in order of time.
	boundary []boundaryCell
	inSum    bool
	// lastCut is the number of cuts up to the last that lists it.
	lastCut int32
}

// boundaryCell is the variable that tells whether an arc has a cell in a boundary slot.
type boundaryCell struct {
	coefficient int64
	// fixed counts the splits above that make it 0, and 1.
	fixed [2]int32
}

func (c *checker) readGroups() error {
	ids, groups := c.cert.Nodes, c.cert.Groups
	if len(groups) != len(ids) {
		return fmt.Errorf("there are %d nodes, but groups for %d", len(ids), len(groups))
	}
	c.groupPackets = make([]int64, min(len(ids), c.net.Len())+1)
	c.groupPackets[0] = int64(c.net.Packets())
	for k, id := range ids {
		v, found := c.net.Index(id)
		switch {
		case !found:
			return fmt.Errorf("the network has no node %.80q", id)
		case c.nodes[v].place != 0:
			return fmt.Errorf("node %q is listed twice", id)
		case groups[k] < 0 || groups[k] >= len(c.groupPackets):
			return fmt.Errorf("node %q is in group %d, but groups run from 0 to the number of listed nodes", id, groups[k])
		}
		c.listed = c.include(c.listed, v)
		c.nodes[v].group = int32(groups[k])
		c.groupPackets[0] -= c.packets(v)
		c.groupPackets[groups[k]] += c.packets(v)
	}
	c.release(c.listed)
	for _, v := range slices.Concat(c.listed, c.net.Gateways()) {
		if c.nodes[v].group == 0 && !c.gateway(v) {
			continue
		}
		for _, u := range c.net.Neighbours(v) {
			if c.gateway(v) || c.nodes[u].group != c.nodes[v].group {
				c.border = c.include(c.include(c.border, u), v)
			}
		}
	}
	c.release(c.border)
	return nil
}

// include appends v to a list unless it is there. Only one list is built at a time, until release.
func (c *checker) include(list []int, v int) []int {
	if c.nodes[v].place == 0 {
		list = append(list, v)
		c.nodes[v].place = int32(len(list))
	}
	return list
}

func (c *checker) release(list []int) {
	for _, v := range list {
		c.nodes[v].place = 0
	}
}

// node finds the node at a position of the certificate's list.
func (c *checker) node(position int64) (int, error) {
	if position < 0 || position >= int64(len(c.listed)) {
		return 0, fmt.Errorf("there is no node at position %d of the %d listed", position, len(c.listed))
	}
	return c.listed[position], nil
}

// arc finds the arc between two positions of the certificate's list.
func (c *checker) arc(from, to int64) (*arc, error) {
	v, errFrom := c.node(from)
	u, errTo := c.node(to)
	if err := cmp.Or(errFrom, errTo); err != nil {
		return nil, err
	}
	if a := c.between(v, u); a != nil {
		return a, nil
	}
	return nil, fmt.Errorf("node %q cannot send to %q", c.net.Node(v).ID, c.net.Node(u).ID)
}

// between returns the arc from v to u, or nil if there is none.
func (c *checker) between(v, u int) *arc {
	parents := c.parents(v)
	k, found := slices.BinarySearch(parents, u)
	if !found {
		return nil
	}
	if c.nodes[v].arcs == nil {
		c.nodes[v].arcs = new(make([]*arc, len(parents)))
	}
	arcs := *c.nodes[v].arcs
	if arcs[k] == nil {
		arcs[k] = &arc{from: v, to: u, rate: c.Rate(v, u), hi: int64(c.net.Packets())}
	}
	return arcs[k]
}

// boundaryIndex turns the number of a boundary slot into a position in arc.boundary.
func (c *checker) boundaryIndex(slot int64) (int, error) {
	first, last := int64(c.cert.FirstSlots), int64(c.cert.LastSlots)
	switch {
	case 0 < slot && slot <= first:
		return int(slot - 1), nil
	case -last <= slot && slot < 0:
		return int(first + last + slot), nil
	}
	return 0, fmt.Errorf("slot %d is not among the %d first and %d last", slot, first, last)
}

func (c *checker) boundarySlots() int { return c.cert.FirstSlots + c.cert.LastSlots }

func (c *checker) boundary(a *arc) []boundaryCell {
	if a.boundary == nil {
		c.spend(2 * keptWork * c.boundarySlots())
		a.boundary = make([]boundaryCell, c.boundarySlots())
	}
	return a.boundary
}

// refuteCase checks the steps of one case, from the step in hand on, and stops at the last of them.
func (c *checker) refuteCase() error {
	if c.step >= len(c.cert.Steps) {
		return errors.New("it is missing, so a case is left open")
	}
	var err error
	switch s := c.cert.Steps[c.step]; {
	case !c.spend(arcWork * (1 + len(c.path))):
	case s.Split != nil && s == Step{Split: s.Split}:
		err = c.split(s.Split)
	case s.Prices != nil && s == Step{Prices: s.Prices}:
		err = c.refuteByPrices(s.Prices)
	case s.Search != nil && s == Step{Search: s.Search}:
		err = c.refuteBySearch(s.Search)
	default:
		err = errors.New("it must have exactly one of split, prices and search")
	}
	return cmp.Or(c.err, err)
}

func (c *checker) split(s *Split) error {
	a, err := c.arc(int64(s.Arc[0]), int64(s.Arc[1]))
	switch {
	case err != nil:
		return err
	case len(c.path) == maxDepth:
		return overLimit(maxDepth, "nested splits")
	case s.AtMost < 0 || s.AtMost > mesh.MaxTransmissions || s.Slot != 0 && s.AtMost != 0:
		return fmt.Errorf("it splits at %d, but a load splits at 0 to %d, and a slot at 0", s.AtMost, mesh.MaxTransmissions)
	}
	var fixed *[2]int32
	if s.Slot != 0 {
		t, err := c.boundaryIndex(int64(s.Slot))
		if err != nil {
			return err
		}
		fixed = &c.boundary(a)[t].fixed
	}
	c.path = append(c.path, a)
	lo, hi := a.lo, a.hi
	for side := range 2 {
		switch {
		case fixed != nil:
			fixed[side]++
		case side == 0:
			a.hi = min(hi, int64(s.AtMost))
		default:
			a.lo = max(lo, int64(s.AtMost)+1)
		}
		c.step++
		if err := c.refuteCase(); err != nil {
			return err
		}
		if a.lo, a.hi = lo, hi; fixed != nil {
			fixed[side]--
		}
	}
	c.path = c.path[:len(c.path)-1]
	return nil
}
