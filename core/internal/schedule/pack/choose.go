package pack

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/rps/rps/core/internal/instance"
)

// contenders is how many links enter one choice: a word of bits.
const contenders = 64

// takePriced gives the slot a heavy set of the priced links that are ready. Those of each
// gateway are chosen together, starting with the gateway that has the highest price.
func (p *pass) takePriced(st style) {
	p.ready = p.ready[:0]
	for _, i := range p.priced {
		if p.canSend(i) && p.fills(i) {
			p.price[i] *= 1 + st.noise*p.rng.Float64()
			p.ready = append(p.ready, i)
		}
	}
	slices.SortFunc(p.ready, func(a, b int32) int { return cmp.Compare(p.price[b], p.price[a]) })
	p.work += 10 * len(p.ready)
	if len(p.ready) > contenders && p.job.roots > 1 {
		p.groupByRoot()
	}
	c := &p.chooser
	for rest := p.ready; len(rest) > 0; {
		c.reset(min(p.Graphs[0].Capacity, instance.MaxChannels))
		for ; len(rest) > 0 && len(c.links) < contenders; rest = rest[1:] {
			if len(p.ready) > contenders && len(c.links) > 0 && p.job.roots > 1 && p.root[rest[0]] != p.root[c.links[0]] {
				break
			}
			p.enter(rest[0])
		}
		for _, k := range c.choose() {
			p.take(c.links[k])
		}
		p.work += len(c.links) * (5 + len(c.links)/4)
	}
}

// groupByRoot keeps the order within each root, and that of the roots' first links.
func (p *pass) groupByRoot() {
	c := &p.chooser
	c.rank = append(c.rank[:0], make([]int32, p.links.roots)...)
	for k, i := range slices.Backward(p.ready) {
		c.rank[p.root[i]] = int32(k)
	}
	slices.SortStableFunc(p.ready, func(a, b int32) int { return int(c.rank[p.root[a]] - c.rank[p.root[b]]) })
}

// enter makes link i a contender, if it still fits.
func (p *pass) enter(i int32) {
	c, ends := &p.chooser, p.ends[i]
	free := p.filler.Free(ends[0], ends[1])
	if free == 0 {
		return
	}
	k := len(c.links)
	bit := uint64(1) << k
	for channel := range c.channels {
		c.free[channel] |= uint64(free>>channel&1) << k
	}
	c.weight[k], c.interferes[k], c.sharesNode[k] = p.price[i], bit, bit
	f := p.finders[0]
	f.Focus(p.arcs[i])
	for l, j := range c.links {
		if !f.Hits(p.arcs[j]) {
			continue
		}
		c.interferes[k], c.interferes[l] = c.interferes[k]|1<<l, c.interferes[l]|bit
		if other := p.ends[j]; other[1] == ends[1] || other[1] == ends[0] || other[0] == ends[1] {
			c.sharesNode[k], c.sharesNode[l] = c.sharesNode[k]|1<<l, c.sharesNode[l]|bit
		}
	}
	c.links = append(c.links, i)
}

// chooser looks for a maximum-weight set of contenders that fits in a slot, each on the first
// channel that is free. It starts greedily, and then tries each loser in first place.
type chooser struct {
	// links are in order of falling weight, and the sets below hold their positions.
	links                  []int32
	weight                 [contenders]float64
	interferes, sharesNode [contenders]uint64
	// free holds the contenders that fit on each channel.
	free     [instance.MaxChannels]uint64
	channels int

	best, trial []int
	rank        []int32
}

func (c *chooser) reset(channels int) {
	c.links, c.channels = c.links[:0], channels
	clear(c.free[:channels])
}

// choose returns positions, in the order in which to take them.
func (c *chooser) choose() []int {
	if c.best = c.best[:0]; len(c.links) == 0 {
		return nil
	}
	record, members := 0.0, uint64(0)
	for k, stale := 0, 0; stale < len(c.links); k, stale = (k+1)%len(c.links), stale+1 {
		if members>>k&1 == 1 {
			continue
		}
		if weight, set := c.greedy(k, members); weight > record*(1+1e-9) {
			record, members, stale = weight, set, 0
			c.best, c.trial = c.trial, c.best
		}
	}
	return c.best
}

// greedy takes first, then what it can of preferred, and then the heaviest that fit.
func (c *chooser) greedy(first int, preferred uint64) (weight float64, set uint64) {
	var storage [instance.MaxChannels]uint64
	free := storage[:c.channels]
	copy(free, c.free[:])
	c.trial = c.trial[:0]
	for k := first; k < contenders; {
		c.trial, weight, set = append(c.trial, k), weight+c.weight[k], set|1<<k
		placed, candidates := false, uint64(0)
		for channel, fitting := range free {
			if !placed && fitting>>k&1 == 1 {
				placed, fitting = true, fitting&^c.interferes[k]
			}
			free[channel] = fitting &^ c.sharesNode[k]
			candidates |= free[channel]
		}
		k = bits.TrailingZeros64(cmp.Or(candidates&preferred, candidates))
	}
	return weight, set
}
