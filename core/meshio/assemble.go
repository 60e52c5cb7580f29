package meshio

import (
	"context"
	"errors"
	"fmt"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/netfile"
)

// assemble applies the options to what the file states.
func assemble(ctx context.Context, g *netfile.Graph, opts ReadOptions) (*mesh.Problem, error) {
	if err := opts.Radio.checkKeys(g); err != nil {
		return nil, err
	}
	radio := opts.Radio.withDefaults()
	sites := locate(g, opts.measured())
	if opts.Range > 0 {
		near, err := pairsInRange(ctx, g, sites, "--range", opts.Range, netfile.MaxLinks-len(g.Links))
		if err != nil {
			return nil, err
		}
		if len(g.Links) > 0 {
			g.Warnf("--range adds its links to the %d that the file lists", len(g.Links))
		}
		g.Links = append(g.Links, near...)
	}
	p := sortPairs(g, radio.MinPDR)
	net, index, err := connect(g, sites, p, opts)
	if err != nil {
		return nil, err
	}
	if radio.InterferenceRange > 0 {
		near, err := pairsInRange(ctx, g, sites, "--interference-range", radio.InterferenceRange, mesh.MaxHearingPairs+len(p.links))
		if err != nil {
			return nil, err
		}
		p.weak = append(near, p.weak...)
	}
	parents, err := fixedParents(g, net)
	if err != nil {
		return nil, err
	}
	qualities := make(map[mesh.Link]mesh.Quality, len(p.qualities))
	for l, q := range p.qualities {
		if l, kept := index.link(l); kept {
			qualities[l] = q
		}
	}
	return mesh.NewProblem(ctx, net, mesh.Radio{
		Interference: radio.Interference, Channels: radio.Channels, QueueLimit: max(radio.QueueLimit, 0), Headroom: radio.Headroom,
		Links: qualities, Hearing: index.links(p.weak), InterferenceHops: radio.InterferenceHops, Parents: parents,
	})
}

// connect builds the network, and says where the file's nodes are in it.
func connect(g *netfile.Graph, sites []site, p pairs, opts ReadOptions) (*mesh.Network, renumbering, error) {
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
			return nil, nil, errors.New("the file has positions but no links; add --range R to link the nodes that are at most R apart")
		}
		g.Warnf("the file has no links")
	}
	if err := markGateways(nodes, opts.Gateways); err != nil {
		return nil, nil, err
	}

	var index renumbering
	net, err := mesh.New(nodes, p.links)
	if errors.Is(err, mesh.ErrNoGateway) {
		return nil, nil, fmt.Errorf("%w; %s", err, suggestGateways(nodes, p.links))
	}
	if lost, ok := errors.AsType[*mesh.UnreachableError](err); ok {
		if !opts.DropUnreachable {
			return nil, nil, fmt.Errorf("%w; %s, or leave such nodes out with --drop-unreachable",
				err, reconnectHint(nodes[lost.Nodes[0]], opts))
		}
		g.Warnf("left out %s that cannot reach a gateway: %s",
			netfile.Count(len(lost.Nodes), "node"), listIDs(nodes, lost.Nodes))
		nodes, index = without(nodes, lost.Nodes)
		net, err = mesh.New(nodes, index.links(p.links))
	}
	if err != nil {
		return nil, nil, err
	}
	warnOfIdleGateways(g, net)
	return net, index, nil
}

func reconnectHint(lost mesh.Node, opts ReadOptions) string {
	switch {
	case opts.Range > 0 && lost.Position == nil:
		return "give it a position"
	case opts.Range > 0:
		return "raise --range"
	case len(opts.linkTypes()) > 0:
		return "keep all links by omitting --link-type"
	default:
		return "add links or gateways"
	}
}

// renumbering gives each node's new index, or -1 if it is left out. nil changes nothing.
type renumbering []int

// without removes the given nodes.
func without(nodes []mesh.Node, gone []int) (kept []mesh.Node, index renumbering) {
	index = make(renumbering, len(nodes))
	for _, i := range gone {
		index[i] = -1
	}
	for i, n := range nodes {
		if index[i] == 0 {
			index[i] = len(kept)
			kept = append(kept, n)
		}
	}
	return kept, index
}

func (r renumbering) link(l mesh.Link) (_ mesh.Link, kept bool) {
	if r == nil {
		return l, true
	}
	return mesh.Link{A: r[l.A], B: r[l.B]}, r[l.A] >= 0 && r[l.B] >= 0
}

// links renumbers in place.
func (r renumbering) links(links []mesh.Link) []mesh.Link {
	kept := links[:0]
	for _, l := range links {
		if l, ok := r.link(l); ok {
			kept = append(kept, l)
		}
	}
	return kept
}

func listIDs(nodes []mesh.Node, indices []int) string {
	ids := make([]string, len(indices))
	for k, i := range indices {
		ids[k] = nodes[i].ID
	}
	return netfile.List(ids)
}
