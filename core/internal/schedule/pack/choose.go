package pack

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/rps/rps/core/internal/instance"
)

const (
	// blockSize is how many links enter one choice: a word of bits.
	blockSize = 64
	// The first blockCore links of a block start no other.
	blockCore = 32
	// slotWork caps the work on one slot's blocks, and maxRivals the rivals kept. Only hubs reach them.
	slotWork, maxRivals = 5_000_000, 20_000_000
)

// contender is a link's part in the choice for one slot.
type contender struct {
	// rank is its place by price, from 1, or 0 if it takes no part; seat is its place in the block, likewise.
	rank, seat int32
	// channel is -1 unless it is chosen, and free are those that fixed cells leave it.
	channel int32
	free    uint32
	covered bool
}

// takePriced gives the slot a maximum-weight set of the priced links that are ready, or nearly.
// Where they are many, it starts greedily and improves overlapping blocks of neighbours in turn.
func (p *pass) takePriced(t int, st style) {
	p.ready = p.ready[:0]
	p.startSlot(t)
	for _, i := range p.priced {
		if p.canSend(i) && p.fills(i) {
			if free := p.filler.Free(p.ends[i][0], p.ends[i][1]); free != 0 {
				p.price[i] *= 1 + st.noise*p.rng.Float64()
				p.ready, p.contenders[i] = append(p.ready, i), contender{channel: -1, free: free}
			}
		}
	}
	slices.SortFunc(p.ready, func(a, b int32) int { return cmp.Compare(p.price[b], p.price[a]) })
	for k, i := range p.ready {
		p.contenders[i].rank = int32(k + 1)
	}
	if p.work += 10 * len(p.ready); len(p.ready) <= blockSize {
		p.improve(p.ready)
	} else {
		p.improveByBlocks()
		p.startSlot(t)
	}
	for _, i := range p.ready {
		c := &p.contenders[i]
		if c.rank = 0; c.channel >= 0 {
			p.filler.Take(p.ends[i][0], p.ends[i][1], int(c.channel))
			p.cells = append(p.cells, newCell(i, int(c.channel)))
		}
	}
}

func (p *pass) startSlot(t int) {
	p.filler.NextSlot()
	for _, c := range p.fixed.slot(t) {
		p.filler.Take(p.ends[c.link()][0], p.ends[c.link()][1], c.channel())
	}
	p.work += 3 * len(p.fixed.slot(t))
}

func (p *pass) improveByBlocks() {
	for _, i := range p.ready {
		p.contenders[i].channel = int32(p.filler.Fit(p.ends[i][0], p.ends[i][1]))
	}
	limit := p.work + slotWork
	for _, seed := range p.ready {
		if p.contenders[seed].covered || p.work > limit {
			continue
		}
		block := p.block[:0]
		block = append(block, seed)
		p.contenders[seed].seat = 1
		for head := 0; head < len(block) && len(block) < blockSize; head++ {
			for _, r := range p.rivalsOf(block[head]) {
				if c := &p.contenders[r.link()]; c.rank > 0 && c.seat == 0 && len(block) < blockSize {
					c.seat, block = 1, append(block, r.link())
				}
			}
		}
		for k, i := range block {
			c := &p.contenders[i]
			c.seat, c.covered = 0, c.covered || k < blockCore || len(block) < blockSize
		}
		slices.SortFunc(block, func(a, b int32) int { return int(p.contenders[a].rank - p.contenders[b].rank) })
		p.improve(block)
		p.block = block
	}
}

// improve chooses again among the block's links, which come by falling price, around those chosen outside it.
func (p *pass) improve(block []int32) {
	c := &p.chooser
	c.size, c.channels = len(block), min(p.Graphs[0].Capacity, instance.MaxChannels)
	clear(c.free[:c.channels])
	record, members := 0.0, uint64(0)
	for k, i := range block {
		if p.contenders[i].seat, c.weight[k] = int32(k+1), p.price[i]; p.contenders[i].channel >= 0 {
			record, members = record+p.price[i], members|1<<k
		}
	}
	for k, i := range block {
		free := p.seat(k, i)
		for channel := range c.channels {
			c.free[channel] |= uint64(free>>channel&1) << k
		}
	}
	better := c.choose(record, members)
	for _, i := range block {
		if p.contenders[i].seat = 0; better != nil {
			p.contenders[i].channel = -1
		}
	}
	for _, pick := range better {
		p.contenders[block[pick.link()]].channel = int32(pick.channel())
	}
	p.work += 10 * len(block)
}

// seat notes the conflicts of the block's k-th link i, and returns the channels on which it fits.
func (p *pass) seat(k int, i int32) uint32 {
	free, interferes, sharesNode := p.contenders[i].free, uint64(1)<<k, uint64(1)<<k
	rivals := p.rivalsOf(i)
	for _, r := range rivals {
		switch other := &p.contenders[r.link()]; {
		case other.seat > 0:
			interferes |= 1 << (other.seat - 1)
			sharesNode |= uint64(r&1) << (other.seat - 1)
		case other.rank == 0 || other.channel < 0:
		case r&1 == 1:
			free = 0
		default:
			free &^= 1 << other.channel
		}
	}
	p.chooser.interferes[k], p.chooser.sharesNode[k] = interferes, sharesNode
	p.work += len(rivals) / 4
	return free
}

// rival is a link that conflicts with another. Its last bit says that they share a node.
type rival int32

func (r rival) link() int32 { return int32(r >> 1) }

func (p *pass) rivalsOf(i int32) []rival {
	if p.rivals[i] != nil {
		return p.rivals[i]
	}
	rivals, ends := []rival{}, p.ends[i]
	p.conflicts = p.finders[0].ConflictsAmong(p.conflicts[:0], p.arcs[i], p.outOf, p.into)
	p.conflicting = p.appendLinks(p.conflicting[:0], p.arcs[i])
	for _, b := range p.conflicts {
		p.conflicting = p.appendLinks(p.conflicting, b)
	}
	rivals = slices.Grow(rivals, len(p.conflicting))
	for _, j := range p.conflicting {
		if j == i {
			continue
		}
		r := rival(j << 1)
		if other := p.ends[j]; slices.Contains(ends[:], other[0]) || slices.Contains(ends[:], other[1]) {
			r |= 1
		}
		rivals = append(rivals, r)
	}
	if p.work += len(rivals) + len(p.finders[0].Heard(ends[1])); p.rivalsKept < maxRivals {
		p.rivals[i], p.rivalsKept = rivals, p.rivalsKept+len(rivals)
	}
	return rivals
}

// chooser looks for a maximum-weight set of a block's links that fits in a slot, each on the
// first channel that is free. It tries each loser in first place, and fills up greedily.
type chooser struct {
	// The links are known by their positions, in order of falling weight.
	weight                 [blockSize]float64
	interferes, sharesNode [blockSize]uint64
	// free holds the links that fit on each channel.
	free           [instance.MaxChannels]uint64
	size, channels int

	best, trial []cell
}

// choose returns a set that weighs more than the given members, or nil.
func (c *chooser) choose(record float64, members uint64) (better []cell) {
	fitting := uint64(0)
	for _, free := range c.free[:c.channels] {
		fitting |= free
	}
	for k, stale := 0, 0; stale < c.size; k, stale = (k+1)%c.size, stale+1 {
		if (fitting&^members)>>k&1 == 0 {
			continue
		}
		if weight, set := c.greedy(k, members); weight > record*(1+1e-9) {
			record, members, stale = weight, set, 0
			c.best, c.trial = c.trial, c.best
			better = c.best
		}
	}
	return better
}

// greedy takes first, then what it can of preferred, and then the heaviest that fit.
func (c *chooser) greedy(first int, preferred uint64) (weight float64, set uint64) {
	var storage [instance.MaxChannels]uint64
	free := storage[:c.channels]
	copy(free, c.free[:])
	c.trial = c.trial[:0]
	for k := first; k < blockSize; {
		placed, candidates := -1, uint64(0)
		for channel, fitting := range free {
			if placed < 0 && fitting>>k&1 == 1 {
				placed, fitting = channel, fitting&^c.interferes[k]
			}
			free[channel] = fitting &^ c.sharesNode[k]
			candidates |= free[channel]
		}
		c.trial, weight, set = append(c.trial, newCell(int32(k), placed)), weight+c.weight[k], set|1<<k
		if candidates&preferred != 0 {
			candidates &= preferred
		}
		k = bits.TrailingZeros64(candidates)
	}
	return weight, set
}
