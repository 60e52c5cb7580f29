package proof

import (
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
	if p == nil || c == nil {
		return errors.New("a check needs a problem and a certificate")
	}
	if c.Downlink != nil {
		return checkSubframes(ctx, p, c)
	}
	return newChecker(ctx, p, c).check()
}

// checkSubframes checks a bound for each subframe. They follow each other, so their bounds add up.
func checkSubframes(ctx context.Context, p *mesh.Problem, c *Certificate) error {
	switch {
	case c.Version != LatestVersion:
		return fmt.Errorf("a certificate with a downlink must have version %d", LatestVersion)
	case p.Downlink() == nil:
		return errors.New("the certificate has a downlink, and the problem has none")
	case c.Downlink.Bound < 0 || c.Downlink.Bound > c.Bound:
		return fmt.Errorf("the downlink's bound of %d is no part of %d", c.Downlink.Bound, c.Bound)
	}
	if err := Check(ctx, p.Downlink(), c.Downlink); err != nil {
		return fmt.Errorf("downlink: %w", err)
	}
	uplink := *c
	uplink.Bound -= c.Downlink.Bound
	return newChecker(ctx, p, &uplink).check()
}

type checker struct {
	facts
	cert *Certificate
	// slots is T, the length of the schedule that is supposed to exist, and boundarySlots is F + L.
	slots         int64
	boundarySlots int
	// listed has the network's index for each of the certificate's nodes.
	listed []int
	nodes  []node
	// groupPackets has each group's packets. Only border nodes have arcs to a gateway or another group.
	groupPackets []int64
	border       []int
	cuts         []cut
	sums         []loadLimit
	// step is the position of the step in hand, and path has the arcs of the splits above it.
	step int
	path []*arc
	// sides are the cases of the path splits above it.
	sides []pathSide
}

type node struct {
	// arcs is nil, or parallel to the node's parents with nil for the arcs that nothing has named.
	arcs []*arc
	// forced counts its arcs that the case in hand makes carry packets.
	group, forced int32
	// place is its position plus 1 in the list that include is building, or 0.
	place int32
}

type arc struct {
	from, to int
	rate     mesh.Fraction
	// The case in hand gives it a load from lo to hi.
	lo, hi int64
	// perCell and perPacket are the coefficients of its cells and its load in the sum in hand.
	perCell, perPacket int64
	inSum              bool
	// lastCut is the position plus 1 of the last cut that has it.
	lastCut int32
	// boundary is nil, or has the first slots and then the last, in order of time.
	boundary []boundaryCell
}

// boundaryCell is the variable that tells whether an arc has a cell in a boundary slot.
type boundaryCell struct {
	coefficient     int64
	banned, claimed bool
}

func newChecker(ctx context.Context, p *mesh.Problem, c *Certificate) *checker {
	f := facts{Problem: p, net: p.Network(), meter: meter{ctx: ctx, most: maxWork}}
	return &checker{facts: f, cert: c, slots: int64(c.Bound) - 1, boundarySlots: c.FirstSlots + c.LastSlots}
}

func (c *checker) check() error {
	if err := attempt(func() { checkVersion(c.cert) }); err != nil || c.cert.Bound <= 0 {
		return err
	}
	if err := attempt(c.readHeader); err != nil {
		return err
	}
	if err := attempt(c.proveCuts); err != nil {
		return fmt.Errorf("cut %d: %w", len(c.cuts), err)
	}
	if err := attempt(c.addSums); err != nil {
		return fmt.Errorf("sum %d: %w", -1-len(c.sums), err)
	}
	if err := attempt(c.refuteCase); err != nil {
		return fmt.Errorf("step %d: %w", c.step, err)
	}
	if c.step < len(c.cert.Steps) {
		return fmt.Errorf("step %d: it belongs to no case", c.step)
	}
	return nil
}

func checkVersion(c *Certificate) {
	if c.Version < 1 || c.Version > LatestVersion {
		refuse("the certificate has version %d, and this checker reads versions 1 to %d", c.Version, LatestVersion)
	}
}

func (c *checker) readHeader() {
	first, last, ids, groups := c.cert.FirstSlots, c.cert.LastSlots, c.cert.Nodes, c.cert.Groups
	limit(int64(c.cert.Bound), maxBound, "slots in a bound")
	if first < 0 || last < 0 || int64(first) > c.slots-int64(last) {
		refuse("%d first and %d last slots do not fit in %d slots", first, last, c.slots)
	}
	limit(int64(c.boundarySlots), maxBoundarySlots, "boundary slots")
	if len(groups) != len(ids) {
		refuse("there are %d nodes, but groups for %d", len(ids), len(groups))
	}
	c.countLoads()
	c.nodes, c.groupPackets = make([]node, c.net.Len()), make([]int64, len(ids)+1)
	c.groupPackets[0] = int64(c.net.Packets())
	for k, id := range ids {
		v, found := c.net.Index(id)
		switch {
		case !found:
			refuse("the network has no node %.80q", id)
		case c.nodes[v].place != 0:
			refuse("node %q is listed twice", id)
		case groups[k] < 0 || groups[k] > len(ids):
			refuse("node %q is in group %d, but the groups run from 0 to %d", id, groups[k], len(ids))
		}
		c.listed, c.nodes[v].group = c.include(c.listed, v), int32(groups[k])
		c.groupPackets[0] -= c.packets(v)
		c.groupPackets[groups[k]] += c.packets(v)
	}
	c.release(c.listed)
	for _, v := range slices.Concat(c.listed, c.net.Gateways()) {
		for _, u := range c.net.Neighbours(v) {
			if c.gateway(v) || c.nodes[u].group != c.nodes[v].group {
				c.border = c.include(c.include(c.border, u), v)
			}
		}
	}
	c.release(c.border)
}

// include appends v to a list unless it is there. One list is built at a time, until its release.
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

// at returns the item that a certificate names by its position.
func at[T any](items []T, position int64, what string) T {
	if position < 0 || position >= int64(len(items)) {
		refuse("there is no %s %d among the %d listed", what, position, len(items))
	}
	return items[position]
}

// listedArc returns the arc between two positions of the certificate's nodes.
func (c *checker) listedArc(from, to int64) *arc {
	v, u := at(c.listed, from, "node"), at(c.listed, to, "node")
	a := c.arc(v, u)
	if a == nil {
		refuse("node %q cannot send to %q", c.id(v), c.id(u))
	}
	return a
}

// radioArc is listedArc for an arc whose cells are spoken of. A wire has none.
func (c *checker) radioArc(from, to int64) *arc {
	a := c.listedArc(from, to)
	if c.Wired(a.from, a.to) {
		refuse("a wire joins %q and %q, and it has no cells", c.id(a.from), c.id(a.to))
	}
	return a
}

// arc returns the arc from v to u, or nil if there is none.
func (c *checker) arc(v, u int) *arc {
	parents, sender := c.parents(v), &c.nodes[v]
	k, found := slices.BinarySearch(parents, u)
	if !found {
		return nil
	}
	if sender.arcs == nil {
		sender.arcs = make([]*arc, len(parents))
	}
	if sender.arcs[k] == nil {
		sender.arcs[k] = &arc{from: v, to: u, rate: c.Rate(v, u), hi: int64(c.net.Packets())}
	}
	return sender.arcs[k]
}

// boundaryIndex turns the number of a boundary slot into a position in arc.boundary.
func (c *checker) boundaryIndex(slot int64) int {
	if slot == 0 || slot > int64(c.cert.FirstSlots) || slot < -int64(c.cert.LastSlots) {
		refuse("slot %d is not among the %d first and %d last", slot, c.cert.FirstSlots, c.cert.LastSlots)
	}
	if slot < 0 {
		return c.boundarySlots + int(slot)
	}
	return int(slot) - 1
}

func (c *checker) boundary(a *arc) []boundaryCell {
	if a.boundary == nil {
		c.spend(keptWork * 2 * c.boundarySlots)
		a.boundary = make([]boundaryCell, c.boundarySlots)
	}
	return a.boundary
}

// refuteCase checks the steps of one case, from the step in hand on, and moves past them.
func (c *checker) refuteCase() {
	if c.step == len(c.cert.Steps) {
		refuse("it is missing, so a case is left open")
	}
	c.spend(arcWork * (1 + len(c.path)))
	switch s := c.cert.Steps[c.step]; {
	case c.cert.Version < 2 && (s.PathSplit != nil || s.Paths != nil):
		refuse("path_split and paths need version 2")
	case s.Split != nil && s == Step{Split: s.Split}:
		c.split(s.Split)
		return
	case s.PathSplit != nil && s == Step{PathSplit: s.PathSplit}:
		c.splitPath(s.PathSplit)
		return
	case s.Paths != nil && s == Step{Paths: s.Paths}:
		c.refuteByPaths(s.Paths)
	case s.Prices != nil && s == Step{Prices: s.Prices}:
		c.refuteByPrices(s.Prices)
	case s.Search != nil && s == Step{Search: s.Search}:
		c.refuteBySearch(s.Search)
	default:
		refuse("it must have exactly one of split, path_split, prices, search and paths")
	}
	c.step++
}

func (c *checker) split(s *Split) {
	a := c.listedArc(int64(s.Arc[0]), int64(s.Arc[1]))
	if s.AtMost < 0 || s.AtMost > mesh.MaxTransmissions || s.Slot != 0 && s.AtMost != 0 {
		refuse("it splits at %d, but a load splits at 0 to %d, and a slot at 0", s.AtMost, mesh.MaxTransmissions)
	}
	c.path = append(c.path, a)
	limit(int64(len(c.path)+len(c.sides)), maxDepth, "nested splits")
	if s.Slot != 0 {
		cell := &c.boundary(c.radioArc(int64(s.Arc[0]), int64(s.Arc[1])))[c.boundaryIndex(int64(s.Slot))]
		c.step++
		suppose(c, &cell.banned, true)
		suppose(c, &cell.claimed, true)
	} else {
		c.step++
		suppose(c, &a.hi, min(a.hi, int64(s.AtMost)))
		forced := c.nodes[a.from].forced
		if a.lo == 0 {
			c.nodes[a.from].forced++
		}
		suppose(c, &a.lo, max(a.lo, int64(s.AtMost)+1))
		c.nodes[a.from].forced = forced
	}
	c.path = c.path[:len(c.path)-1]
}

// suppose refutes the case in which a variable has that value.
func suppose[T any](c *checker, variable *T, value T) {
	before := *variable
	*variable = value
	c.refuteCase()
	*variable = before
}
