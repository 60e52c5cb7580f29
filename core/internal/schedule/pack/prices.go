package pack

import (
	"slices"
)

// style weighs the parts of a link's price. Passes vary it to explore.
type style struct {
	// A clique with s slots to spare adds 1/(1 + s/reach)² to each of its links.
	reach float64
	// pace is the price of each cell that a link lags behind an even pace.
	pace float64
	// feed is the share of a starving or blocked link's price that goes to the links that can help it.
	feed  float64
	noise float64
	// eager is the price from which a link takes a free cell that it cannot fill.
	eager float64
}

func (p *pass) raise(i int32, price float64) {
	if p.left[i] == 0 {
		return
	}
	if p.price[i] == 0 {
		p.priced = append(p.priced, i)
	}
	p.price[i] += price
}

// setPrices prices the links of tight cliques. Urgency alone would use up the
// links that pair well and leave those that do not, so each link is also held to
// an even pace: what remains then stays a scaled-down copy of the whole.
func (p *pass) setPrices(remaining, total int, st style) {
	for _, c := range p.tight {
		if c.left == 0 {
			continue
		}
		spare := (float64(remaining-int(c.tail)) - float64(c.left)/float64(c.perSlot)) / st.reach
		price := 1 - spare
		if spare > 0 {
			price = 1 / ((1 + spare) * (1 + spare))
		}
		for _, i := range c.links {
			p.raise(i, price/float64(c.perSlot))
		}
		p.work += len(c.links) / 4
	}
	share := float64(max(remaining, 0)) / float64(total)
	for _, i := range p.priced {
		p.price[i] += st.pace * max(0, float64(p.left[i])-share*float64(p.quota[i])+paceLead)
	}
	p.feed(st.feed)
}

// feed passes part of the price of links that are short of packets on to their
// suppliers, working upstream, and of those that are short of room to the next link.
func (p *pass) feed(share float64) {
	const (
		// ample is the stock, in cells, from which a link needs no help.
		ample      = 3
		negligible = 1e-4
	)
	help := func(helpers interval, bonus float64) {
		for j := helpers.from; j < helpers.to && bonus > negligible; j++ {
			p.raise(j, bonus)
		}
	}
	if slices.Sort(p.priced); p.reversed {
		slices.Reverse(p.priced)
	}
	if p.limit > 0 {
		for _, i := range slices.Backward(p.priced) {
			if sink := p.sink[i]; sink != p.gateways() && p.now.held[sink] >= p.limit {
				help(p.takers[sink], p.price[i]*share)
			}
		}
	}
	for k := 0; k < len(p.priced); k++ { //nolint:intrange // The list grows.
		i := p.priced[k]
		if stock, rate := p.stock(i), p.rates[i]; stock < p.owed[i] && stock < ample*rate.Num {
			help(p.givers[p.source[i]], p.price[i]*share/float64(int(1)<<(2*(stock/rate.Num))))
		}
	}
}
