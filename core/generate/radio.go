package generate

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// RadioOptions describe the links' qualities and the fixed parents. The zero value draws none.
type RadioOptions struct {
	Seed int64
	// Delivery ratios are spread evenly from MinPDR to MaxPDR, in hundredths. If both are 0,
	// the links have none.
	MinPDR, MaxPDR float64
	// Rates are in packets a slot. Each goes to an equal share of the links.
	Rates []mesh.Fraction
	// FixedParents is the chance, from 0 to 1, that a node's parent is fixed. It is then a
	// neighbour that is one hop nearer to a gateway.
	FixedParents float64
}

// Each draw has a random stream of its own, so that asking for one does not change the other.
const (
	qualityStream = 1<<63 + iota
	parentStream
)

// Radio draws the Links and Parents of a radio for net. Where nodes have positions,
// longer links tend to be slower and to lose more.
func Radio(net *mesh.Network, o RadioOptions) (mesh.Radio, error) {
	if err := o.validate(); err != nil {
		return mesh.Radio{}, err
	}
	var radio mesh.Radio
	if o.MaxPDR > 0 || len(o.Rates) > 0 {
		radio.Links = o.qualities(net)
	}
	if o.FixedParents > 0 {
		radio.Parents = o.parents(net)
	}
	return radio, nil
}

func (o RadioOptions) validate() error {
	switch {
	case (o.MinPDR != 0 || o.MaxPDR != 0) && !(0.01 <= o.MinPDR && o.MinPDR <= o.MaxPDR && o.MaxPDR <= 1):
		return fmt.Errorf("cannot draw delivery ratios from %v to %v; use a rising range within 0.01 to 1", o.MinPDR, o.MaxPDR)
	case slices.ContainsFunc(o.Rates, func(rate mesh.Fraction) bool { return rate.Float() <= 0 }):
		return fmt.Errorf("cannot draw rates from %v; use numbers above 0", o.Rates)
	case !(o.FixedParents >= 0 && o.FixedParents <= 1):
		return fmt.Errorf("the share of fixed parents is %v; use 0 to 1", o.FixedParents)
	}
	return nil
}

func (o RadioOptions) qualities(net *mesh.Network) map[mesh.Link]mesh.Quality {
	links := o.weakestFirst(net)
	rates := slices.SortedFunc(slices.Values(o.Rates), func(a, b mesh.Fraction) int { return cmp.Compare(a.Float(), b.Float()) })
	low, high := int64(math.Round(100*o.MinPDR)), int64(math.Round(100*o.MaxPDR))
	qualities := make(map[mesh.Link]mesh.Quality, len(links))
	for rank, l := range links {
		// class parts the ranks into n equal classes.
		class := func(n int64) int64 { return (2*int64(rank) + 1) * n / (2 * int64(len(links))) }
		var q mesh.Quality
		if len(rates) > 0 {
			q.Rate = rates[class(int64(len(rates)))]
		}
		if high > 0 {
			q.PDR = mesh.Fraction{Num: low + class(high-low+1), Den: 100}
		}
		qualities[l] = q
	}
	return qualities
}

// weakestFirst sorts the links by path loss: the square of the length, times a random
// factor from 0.5 to 1.5 for what stands in the way.
func (o RadioOptions) weakestFirst(net *mesh.Network) []mesh.Link {
	type lossyLink struct {
		mesh.Link
		loss float64
	}
	rng, links := rand.New(rand.NewPCG(uint64(o.Seed), qualityStream)), net.Links()
	ranked := make([]lossyLink, len(links))
	for k, l := range links {
		ranked[k] = lossyLink{l, 0.5 + rng.Float64()}
		if a, b := net.Node(l.A).Position, net.Node(l.B).Position; a != nil && b != nil {
			// The conversions forbid a fused multiply-add, so that all machines agree.
			ranked[k].loss *= float64((a.X-b.X)*(a.X-b.X)) + float64((a.Y-b.Y)*(a.Y-b.Y))
		}
	}
	slices.SortFunc(ranked, func(a, b lossyLink) int { return cmp.Or(cmp.Compare(b.loss, a.loss), a.A-b.A, a.B-b.B) })
	for k := range ranked {
		links[k] = ranked[k].Link
	}
	return links
}

func (o RadioOptions) parents(net *mesh.Network) map[int]int {
	rng, parents := rand.New(rand.NewPCG(uint64(o.Seed), parentStream)), map[int]int{}
	for i := range net.Len() {
		nearer := slices.DeleteFunc(slices.Clone(net.Neighbours(i)), func(j int) bool { return net.Hops(j) >= net.Hops(i) })
		if len(nearer) == 0 {
			continue
		}
		if parent := nearer[rng.IntN(len(nearer))]; rng.Float64() < o.FixedParents {
			parents[i] = parent
		}
	}
	return parents
}
