package meshio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

// assembly applies the options to what the file states.
type assembly struct {
	*netgraph.Graph
	opts Spec
	// drops says to leave out the nodes that cannot reach a gateway.
	drops bool
	// radio is opts.Radio with its defaults.
	radio RadioOptions
	sites []site
	// nodes and pairs are numbered as in the file, and index says where they are in net.
	nodes []mesh.Node
	loads []nodeLoads
	pairs pairs
	index renumbering
	net   *mesh.Network
	// provisional are the gateways that were made up for lack of any.
	provisional []int
}

func (a *assembly) problem(ctx context.Context) (*mesh.Problem, error) {
	if err := a.checkKeys(); err != nil {
		return nil, err
	}
	if err := a.findPairs(ctx); err != nil {
		return nil, err
	}
	if err := a.readLoads(); err != nil {
		return nil, err
	}
	if err := a.connect(); err != nil {
		return nil, a.explainWeakLinks(err)
	}
	radio, err := a.buildRadio(ctx)
	if err != nil {
		return nil, err
	}
	problem, err := mesh.NewProblem(ctx, a.net, radio)
	if err != nil {
		return nil, err
	}
	a.warnOfIdleFlags(problem)
	return a.withLoads(ctx, problem)
}

func (a *assembly) findPairs(ctx context.Context) (err error) {
	a.sites = locate(a.Graph)
	if distance := cmp.Or(a.opts.Range, a.radio.InterferenceRange); distance > 0 {
		settleMissingHeights(a.Graph, a.sites, distance)
	}
	var near []mesh.Link
	switch {
	case a.opts.Range > 0 && !a.RangeApplied:
		if near, err = (reach{"--range", a.opts.Range, netgraph.MaxLinks}).pairs(ctx, a.Graph, a.sites); err != nil {
			return err
		}
		if len(a.Links) > 0 {
			a.Warnf("--range adds its links to the %d that the file lists", len(a.Links))
		}
	case len(a.Wires) > 0:
	case len(a.Links) == 0 && len(a.Nodes) > 1 && hasPositions(a.sites):
		return errors.New("the file has positions but no links; " +
			"add --range R to link the nodes that are at most R apart")
	case len(a.Links) == 0 && len(a.Nodes) > 1:
		a.Warnf("the file has no links")
	}
	a.sortPairs(near)
	return ctx.Err()
}

// connect builds the network of the nodes that can reach a gateway.
func (a *assembly) connect() (err error) {
	a.nodes = make([]mesh.Node, len(a.Nodes))
	for i := range a.Nodes {
		n := &a.Nodes[i]
		a.nodes[i] = mesh.Node{ID: n.ID, Packets: a.loads[i].up, Position: a.sites[i].drawn}
		mark, _ := n.Get(netgraph.Gateway)
		a.nodes[i].Gateway = mark == 1 && len(a.opts.Gateways) == 0
	}
	if err := a.markGateways(); err != nil {
		return err
	}
	a.makeProvisionalGateways()
	a.net, err = mesh.New(a.nodes, a.pairs.links)
	if errors.Is(err, mesh.ErrNoGateway) {
		return fmt.Errorf("%w; %s", err, a.suggestGateways())
	}
	if lost, ok := errors.AsType[*mesh.UnreachableError](err); ok {
		err = a.dropUnreachable(lost)
	}
	if err != nil {
		return err
	}
	a.warnOfIdleGateways()
	return nil
}

func (a *assembly) dropUnreachable(lost *mesh.UnreachableError) (err error) {
	kept, index := without(a.nodes, lost.Nodes)
	sends := func(n mesh.Node) bool { return !n.Gateway && (n.Packets > 0 || a.opts.Downlink) }
	switch {
	case !slices.ContainsFunc(kept, sends) && slices.ContainsFunc(a.nodes, sends):
		return fmt.Errorf("%w, which leaves nothing to solve; %s, or %s",
			lost, a.reconnectHint(lost.Nodes), a.suggestGateways())
	case !a.drops && !a.allDead(lost.Nodes):
		return fmt.Errorf("%w; %s, or leave such nodes out with --drop-unreachable", lost, a.reconnectHint(lost.Nodes))
	}
	a.Warnf("left out %s that cannot reach a gateway: %s",
		message.Count(len(lost.Nodes), "node"), listIDs(a.Graph, lost.Nodes))
	a.index = index
	a.net, err = mesh.New(kept, index.links(a.pairs.links))
	return err
}

func (a *assembly) buildRadio(ctx context.Context) (radio mesh.Radio, err error) {
	radio = mesh.Radio{
		Interference: a.radio.Interference, Channels: a.radio.Channels, QueueLimit: max(a.radio.QueueLimit, 0),
		Headroom: a.radio.Headroom, InterferenceHops: a.radio.InterferenceHops, Hearing: a.index.links(a.pairs.weak),
		Wires: a.index.links(a.pairs.wires),
	}
	if radio.Parents, err = a.fixedParents(); err != nil {
		return radio, err
	}
	if distance := cmp.Or(a.radio.InterferenceRange, a.InterferenceRange); distance > 0 {
		near, err := reach{"--interference-range", distance, mesh.MaxHearingPairs + len(a.pairs.links)}.pairs(ctx,
			a.Graph, a.sites)
		if err != nil {
			return radio, err
		}
		near = a.index.links(near)
		if len(radio.Wires) == 0 { // The ends of a wire hear each other only if this says so.
			near = slices.DeleteFunc(near, func(l mesh.Link) bool { return a.net.Linked(l.A, l.B) })
		}
		radio.Hearing = slices.Concat(near, radio.Hearing)
		if len(near) == 0 && a.radio.InterferenceRange > 0 {
			a.Warnf("--interference-range has no effect here; all nodes within %g of each other are linked already",
				distance)
		}
	}
	var rate func(float64) mesh.Fraction
	if a.opts.Traffic.Capacity != "" {
		rate = a.relativeRate()
	}
	radio.Links = a.linkQualities(rate)
	return radio, nil
}

// fixedParents finds the parents that the kept nodes state.
func (a *assembly) fixedParents() (map[int]int, error) {
	parents := map[int]int{}
	var rooted []int
	for k := range a.Nodes {
		n := &a.Nodes[k]
		i := a.index.node(k)
		name := n.Text(netgraph.Parent)
		if name == "" || i < 0 {
			continue
		}
		found := a.Find(name)
		fault := ""
		switch {
		case a.nodes[k].Gateway:
			if len(found) == 1 && found[0] != k {
				rooted = append(rooted, k)
			}
		case len(found) != 1:
			fault = "which is no node's id; give it a neighbour as parent, or none"
		case a.index.node(found[0]) >= 0 && a.net.Linked(i, a.index.node(found[0])):
			parents[i] = a.index.node(found[0])
		default:
			fault = "but no link joins them; give it a neighbour as parent, or none"
			if q, weak := a.pairs.qualities[netgraph.Ordered(mesh.Link{A: k, B: found[0]})]; weak && carries(q) {
				fault = fmt.Sprintf("but their delivery ratio is too low for a link; "+
					"give it another parent, or allow it with --min-pdr %v", q.PDR)
			}
		}
		if fault != "" {
			return nil, n.AtParent(fmt.Errorf("node %s has the fixed parent %s, %s",
				message.Quote(n.ID), message.Quote(name), fault))
		}
	}
	if len(rooted) > 0 {
		a.Warnf("ignored the parent of %s, since a gateway never sends: %s",
			message.Count(len(rooted), "gateway"), listIDs(a.Graph, rooted))
	}
	return parents, nil
}
