package demand

import (
	"container/heap"
	"math"
	"slices"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// The effort that goes into a bound. Any effort gives a true one.
const (
	// boundWork is the most visits to arcs, about 0.2 s.
	boundWork = 10_000_000
	mostSteps = 4000
	// mostLeaves is how many of a certificate's leaves are tried for their prices.
	mostLeaves = 16
)

// MostServed bounds what any repeating frame can serve, whatever its tree, length and packet size.
// The certificate may be nil, and otherwise must be true of the problem.
//
// The certificate's own bound would not do: it counts whole packets that arrive within one frame, and a
// finer or pipelined frame may beat it. Its cuts hold for any frame, though, as does the limit of one cell
// a slot at each node. Put prices that add up to 1 on these limits. Then the frame's time is worth at
// most 1, and each unit of demand uses up at least the price of its cheapest path. That is weak
// duality for the maximum concurrent flow (Shahrokhi and Matula, 1990).
func (t *Traffic) MostServed(c *proof.Certificate) float64 {
	airtime := 0.0
	for _, p := range t.pricings(c, t.Problem.FixedParent) {
		airtime += p.bestAirtime()
	}
	const roundingErrors = 1 + 1e-9
	return roundingErrors / airtime
}

// AirtimeOn is the share of the time for which the demand keeps a tree's busiest node or cut in use,
// if nothing is rounded. With a downlink it is the sum for both directions.
func (t *Traffic) AirtimeOn(tree mesh.Tree, c *proof.Certificate) float64 {
	airtime := 0.0
	for _, p := range t.pricings(c, func(i int) (int, bool) { return tree[i], true }) {
		_, use := p.route(slices.Repeat([]float64{1}, p.limits))
		airtime += slices.Max(use)
	}
	return airtime
}

// parentRule gives the parent that a node must have, if there is one.
type parentRule func(node int) (parent int, fixed bool)

// pricings has one for each direction.
func (t *Traffic) pricings(c *proof.Certificate, parentOf parentRule) []*pricing {
	certificates := []*proof.Certificate{c, nil}
	if c != nil {
		certificates[1] = c.Downlink
	}
	var pricings []*pricing
	for direction, demands := range t.directions() {
		pricings = append(pricings, newPricing(t, demands, certificates[direction], parentOf))
	}
	return pricings
}

// arc is a link in a direction that a tree may use.
type arc struct {
	from int
	// time is what a unit of demand takes on it.
	time float64
	// shares say what part of each limit it takes up while it is in use.
	shares []share
}

type share struct {
	limit int
	part  float64
}

// pricing looks for prices that prove a long airtime for one direction. Its first limits are
// the nodes', and the certificate's cuts follow.
type pricing struct {
	net     *mesh.Network
	demands []float64
	// into lists the arcs that end at each node, by their senders in ascending order.
	into   [][]arc
	limits int
	// size is the work of pricing all arcs once.
	size   int
	leaves []*proof.Prices
}

func newPricing(t *Traffic, demands []float64, c *proof.Certificate, parentOf parentRule) *pricing {
	net := t.Problem.Network()
	p := &pricing{net: net, demands: demands, into: make([][]arc, net.Len()), limits: net.Len(), size: net.Len()}
	for to := range p.into {
		for _, from := range net.Neighbours(to) {
			parent, fixed := parentOf(from)
			if !net.Node(from).Gateway && (!fixed || parent == to) {
				p.into[to] = append(p.into[to], arc{from, 1 / t.speed(from, to), []share{{from, 1}, {to, 1}}})
				p.size += 2
			}
		}
	}
	if c == nil {
		return p
	}
	for _, cut := range c.Cuts {
		p.addCut(cut, c.Nodes, t.Problem.Channels())
	}
	for _, step := range c.Steps {
		if step.Prices != nil && len(p.leaves) < mostLeaves {
			p.leaves = append(p.leaves, step.Prices)
		}
	}
	return p
}

func (p *pricing) addCut(cut proof.Cut, ids []string, channels int) {
	capacity := float64(cut.Capacity)
	if cut.PerChannel {
		capacity *= float64(channels)
	}
	for k, ends := range cut.Arcs {
		from, _ := p.net.Index(ids[ends[0]])
		to, _ := p.net.Index(ids[ends[1]])
		place, found := slices.BinarySearchFunc(p.into[to], from, func(a arc, from int) int { return a.from - from })
		if !found {
			continue
		}
		weight := 1.0
		if len(cut.Weights) > 0 {
			weight = float64(cut.Weights[k])
		}
		a := &p.into[to][place]
		a.shares = append(a.shares, share{p.limits, weight / capacity})
		p.size++
	}
	p.limits++
}

// bestAirtime tries the certificate's own prices, and improves the best of them by exponentiated
// subgradient steps: a limit gets dearer the more the cheapest paths use it.
func (p *pricing) bestAirtime() float64 {
	prices := slices.Repeat([]float64{1}, p.limits)
	best, use := p.route(prices)
	if best == 0 {
		return 0
	}
	alone := make([]float64, p.limits)
	alone[slices.Index(use, slices.Max(use))] = 1
	for _, candidate := range append(p.leafPrices(), alone) {
		if airtime, _ := p.route(candidate); airtime > best {
			best = airtime
			prices = candidate
		}
	}
	// A price of 0 could never rise.
	const floor = 1e-3
	lowest := floor * slices.Max(prices) / float64(p.limits)
	for k := range prices {
		prices[k] += lowest
	}
	for step := range min(mostSteps, boundWork/p.size) {
		airtime, use := p.route(prices)
		best = max(best, airtime)
		const firstPace = 2
		pace := firstPace / math.Sqrt(float64(step+1)) / slices.Max(use)
		for k := range prices {
			prices[k] *= math.Exp(pace * (use[k] - airtime))
		}
	}
	return best
}

func (p *pricing) leafPrices() (all [][]float64) {
	for _, leaf := range p.leaves {
		prices := make([]float64, p.limits)
		for _, entry := range slices.Concat(leaf.Whole, leaf.Middle) {
			if entry[0] >= 0 { // The others are sums of cuts.
				prices[p.net.Len()+int(entry[0])] += float64(entry[1])
			}
		}
		if slices.Max(prices) > 0 {
			all = append(all, prices)
		}
	}
	return all
}

// route scales the prices to add up to 1, and sends all demand along the cheapest paths (Dijkstra).
// It returns what that costs, which no frame can beat, and how long it keeps each limit in use.
func (p *pricing) route(prices []float64) (airtime float64, use []float64) {
	total := 0.0
	for _, price := range prices {
		total += price
	}
	for k := range prices {
		prices[k] /= total
	}
	n := p.net.Len()
	costs := slices.Repeat([]float64{math.Inf(1)}, n)
	tree := slices.Repeat(mesh.Tree{mesh.NoParent}, n)
	uplinks := make([]*arc, n)
	order := make([]int, 0, n)
	var queue nearestFirst
	for _, gateway := range p.net.Gateways() {
		costs[gateway] = 0
		heap.Push(&queue, reached{gateway, 0})
	}
	for len(queue) > 0 {
		r, _ := heap.Pop(&queue).(reached)
		if r.cost > costs[r.node] {
			continue
		}
		order = append(order, r.node)
		airtime += p.demands[r.node] * r.cost
		for k := range p.into[r.node] {
			a := &p.into[r.node][k]
			if cost := r.cost + a.cost(prices); cost < costs[a.from] {
				costs[a.from] = cost
				tree[a.from] = r.node
				uplinks[a.from] = a
				heap.Push(&queue, reached{a.from, cost})
			}
		}
	}
	use = make([]float64, p.limits)
	for i, through := range subtreeSums(tree, order, p.demands) {
		if a := uplinks[i]; a != nil {
			for _, s := range a.shares {
				use[s.limit] += through * a.time * s.part
			}
		}
	}
	return airtime, use
}

func (a *arc) cost(prices []float64) float64 {
	sum := 0.0
	for _, s := range a.shares {
		sum += prices[s.limit] * s.part
	}
	return sum * a.time
}

type reached struct {
	node int
	cost float64
}

// nearestFirst is a [heap.Interface].
type nearestFirst []reached

func (q *nearestFirst) Len() int           { return len(*q) }
func (q *nearestFirst) Less(i, j int) bool { return (*q)[i].cost < (*q)[j].cost }
func (q *nearestFirst) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }

func (q *nearestFirst) Push(x any) {
	r, _ := x.(reached)
	*q = append(*q, r)
}

func (q *nearestFirst) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
