package meshio

import (
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/netfile"
)

// pairs are the nodes that hear each other, parted by the quality of their link.
type pairs struct {
	links []mesh.Link
	// weak pairs hear each other, but carry no packets.
	weak []mesh.Link
	// qualities has the pairs, weak ones too, that are not perfect.
	qualities map[mesh.Link]mesh.Quality
}

// sortPairs gives each pair the lowest of its values, and keeps as links those good
// enough. near are the links that --range adds, which say nothing against a listed one.
func sortPairs(g *netfile.Graph, near []mesh.Link, minPDR mesh.Fraction) pairs {
	if !g.HasRates && !g.HasPDRs {
		return pairs{links: append(g.Links, near...)}
	}
	lowest := make(map[mesh.Link]netfile.Quality, len(g.Links))
	var distinct []mesh.Link
	for k, l := range g.Links {
		l = netfile.Ordered(l)
		if earlier, repeated := lowest[l]; repeated {
			lowest[l] = earlier.Lower(g.Qualities[k])
		} else {
			lowest[l], distinct = g.Qualities[k], append(distinct, l)
		}
	}
	for _, l := range near {
		if _, listed := lowest[netfile.Ordered(l)]; !listed {
			distinct = append(distinct, netfile.Ordered(l))
		}
	}
	g.WarnOfStrayQualities(distinct)
	p := pairs{qualities: map[mesh.Link]mesh.Quality{}}
	for _, l := range distinct {
		stated := g.Overridden(l, lowest[l])
		q := mesh.Quality{Rate: stated.Rate, PDR: mesh.Fraction{Num: int64(100 - stated.Loss), Den: 100}}
		if q.Rate.Float() != 1 || stated.Loss > 0 {
			p.qualities[l] = q
		}
		if carries(q) && q.PDR.Float() >= minPDR.Float() {
			p.links = append(p.links, l)
		} else {
			p.weak = append(p.weak, l)
		}
	}
	return p
}

// carries reports whether a pair could be a link at some --min-pdr.
func carries(q mesh.Quality) bool { return q.Rate.Float() > 0 && q.PDR.Float() > 0 }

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

func (r renumbering) node(i int) int {
	if r == nil {
		return i
	}
	return r[i]
}

func (r renumbering) link(l mesh.Link) (_ mesh.Link, kept bool) {
	l = mesh.Link{A: r.node(l.A), B: r.node(l.B)}
	return l, min(l.A, l.B) >= 0
}

func (r renumbering) links(links []mesh.Link) (kept []mesh.Link) {
	if r == nil {
		return links
	}
	for _, l := range links {
		if l, ok := r.link(l); ok {
			kept = append(kept, l)
		}
	}
	return kept
}
