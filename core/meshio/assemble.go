package meshio

import (
	"context"
	"errors"
	"fmt"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/netfile"
)

// assemble applies the options to what the file states.
func assemble(ctx context.Context, g *netfile.Graph, opts ReadOptions) (*mesh.Network, error) {
	sites := locate(g, opts.Range > 0)
	if opts.Range > 0 {
		if err := linkInRange(ctx, g, sites, opts.Range); err != nil {
			return nil, err
		}
	}
	nodes := make([]mesh.Node, len(g.Nodes))
	for i, n := range g.Nodes {
		nodes[i] = mesh.Node{ID: n.ID, Packets: 1, Position: sites[i].drawn}
		if packets, stated := n.Get(netfile.Packets); stated {
			nodes[i].Packets = int(packets)
		} else if opts.Packets != nil {
			nodes[i].Packets = *opts.Packets
		}
		mark, _ := n.Get(netfile.Gateway)
		nodes[i].Gateway = mark == 1 && len(opts.Gateways) == 0
	}
	if len(g.Links) == 0 && len(nodes) > 1 && opts.Range == 0 {
		if hasPositions(sites) {
			return nil, errors.New("the file has positions but no links; add --range R to link the nodes that are at most R apart")
		}
		g.Warnf("the file has no links")
	}
	if err := markGateways(nodes, opts.Gateways); err != nil {
		return nil, err
	}

	net, err := mesh.New(nodes, g.Links)
	if errors.Is(err, mesh.ErrNoGateway) {
		return nil, fmt.Errorf("%w; %s", err, suggestGateways(nodes, g.Links))
	}
	if lost, ok := errors.AsType[*mesh.UnreachableError](err); ok {
		if !opts.DropUnreachable {
			return nil, fmt.Errorf("%w; %s, or leave such nodes out with --drop-unreachable",
				err, reconnectHint(nodes[lost.Nodes[0]], opts))
		}
		g.Warnf("left out %s that cannot reach a gateway: %s",
			netfile.Count(len(lost.Nodes), "node"), listIDs(nodes, lost.Nodes))
		net, err = mesh.New(without(nodes, g.Links, lost.Nodes))
	}
	if err != nil {
		return nil, err
	}
	warnOfIdleGateways(g, net)
	return net, nil
}

func reconnectHint(lost mesh.Node, opts ReadOptions) string {
	switch {
	case opts.Range > 0 && lost.Position == nil:
		return "give it a position"
	case opts.Range > 0:
		return "raise --range"
	case opts.LinkType != "":
		return "keep all links by omitting --link-type"
	default:
		return "add links or gateways"
	}
}

// without removes the given nodes and their links, and renumbers the rest.
func without(nodes []mesh.Node, links []mesh.Link, gone []int) ([]mesh.Node, []mesh.Link) {
	index := make([]int, len(nodes))
	for _, i := range gone {
		index[i] = -1
	}
	var keptNodes []mesh.Node
	for i, n := range nodes {
		if index[i] == 0 {
			index[i] = len(keptNodes)
			keptNodes = append(keptNodes, n)
		}
	}
	var keptLinks []mesh.Link
	for _, l := range links {
		if a, b := index[l.A], index[l.B]; a >= 0 && b >= 0 {
			keptLinks = append(keptLinks, mesh.Link{A: a, B: b})
		}
	}
	return keptNodes, keptLinks
}

func listIDs(nodes []mesh.Node, indices []int) string {
	ids := make([]string, len(indices))
	for k, i := range indices {
		ids[k] = nodes[i].ID
	}
	return netfile.List(ids)
}
