package prices

import (
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/internal/bound/cuts"
	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Flow solves the flow LP of the whole network approximately, and without a backend.
//
// It is the method of multipliers (Hestenes, 1969) on the rows slots(K) ≤ T. A cut's price
// is max(0, multiplier + slots − level), and the level, which plays T, keeps the prices'
// sum fixed. The flows follow the prices by gradient projection on paths (Bertsekas and
// Gafni, 1983), as in traffic assignment. When all paths in use are cheapest, the prices
// prove what the flow needs.
type Flow struct {
	*Router
	separator *cuts.Separator
	rng       *rand.Rand
	pool      cuts.Pool[flowCut]
	// sources holds the paths of each node that has packets.
	sources [][]path
	// price, cells and cost are indexed by arc. cost is the cells that a packet needs.
	price, cells, cost []float64
	used               []instance.Arc
	touched            []int32
	scratch            []instance.Arc
	latest             []cuts.Priced
	level              float64
	iterations         int

	// Bound is about the best bound so far, and Priced the cuts that it rests on, for Prove.
	Bound  float64
	Priced []cuts.Priced
	// Need is the slots that the flow's worst cut needs.
	Need float64
	// Work is the effort spent so far, in steps of some ten nanoseconds.
	Work int
}

type path struct {
	arcs    []instance.Arc
	packets float64
}

type flowCut struct {
	// excess is multiplier + slots − level, which is the price where it is positive.
	excess, multiplier float64
	// shift is the change of slots for each packet moved, in the move being tried.
	shift float64
	// quiet counts the iterations since it last had a price.
	quiet int
}

var (
	// A cut's multiplier is on average about stiffness of the level.
	stiffness = 0.05
	// Each iteration moves the multipliers this share of the way to the prices.
	damping = 0.3
	// hopPrice is the price of a cell anywhere, as a share of the mean price of a packet.
	hopPrice = 0.002
	sepEvery = int(2)
	sepMost  = 4.0
)

const (
	// quietIterations is how long a cut stays in the pool without a price.
	quietIterations = 12
	// Sources are merged up to this share of the bound, which keeps their number moderate.
	sourceShare = 0.004
	// trickle is the flow that counts as rounding noise.
	trickle = 1e-3
)

// NewFlow starts from a tree. lower is a proven bound.
func NewFlow(separator *cuts.Separator, tree mesh.Tree, lower int, rng *rand.Rand) *Flow {
	inst, arcs := separator.Instance, separator.Arcs()
	f := &Flow{Router: NewRouter(inst), separator: separator, rng: rng, pool: cuts.NewPool[flowCut](inst),
		price: make([]float64, arcs), cells: make([]float64, arcs), cost: make([]float64, arcs), level: float64(lower), Bound: float64(lower)}
	for a := range f.cost {
		f.cost[a] = inst.Rate(instance.Arc(a)).Cost()
	}
	for _, c := range GatewayCuts(inst, lower) {
		f.pool.Add(c.Cut, flowCut{})
	}
	packets := make([]float64, len(tree))
	for _, v := range slices.Backward(instance.TopDown(tree)) {
		packets[v] += f.packets(int32(v))
		switch parent := tree[v]; {
		case parent == mesh.NoParent || packets[v] == 0:
		case packets[v] < sourceShare*float64(lower) && inst.Net.Hops(parent) > 2:
			packets[parent] += packets[v]
		default:
			first := path{packets: packets[v]}
			for u := v; tree[u] != mesh.NoParent; u = tree[u] {
				first.arcs = append(first.arcs, inst.Arc(u, tree[u]))
			}
			f.sources = append(f.sources, []path{first})
		}
	}
	return f
}

// Step is one iteration.
func (f *Flow) Step() {
	before := f.separator.Work()
	f.measure()
	priced, sum := f.setPrices()
	f.latest = priced
	idle := f.pricePackets(f.price, priced)
	bound := (f.Route(f.price) + idle) / sum
	if bound > f.Bound {
		f.Bound, f.Priced = bound, priced
	}
	hop := hopPrice * sum * f.Bound / float64(f.Net.Packets()) * min(1, 10*(f.Need/f.Bound-1))
	if hop > 0 {
		for a := range f.price {
			f.price[a] += hop * f.cost[a]
		}
		f.Route(f.price)
	}
	f.rng.Shuffle(len(f.sources), func(i, j int) { f.sources[i], f.sources[j] = f.sources[j], f.sources[i] })
	for s := range f.sources {
		f.balance(s, hop)
	}
	f.iterations++
	f.Work += f.separator.Work() - before + 3*f.Arcs()
}

// measure adds up the flow, and takes in the cliques that it overloads.
func (f *Flow) measure() {
	clear(f.cells)
	for _, paths := range f.sources {
		for _, p := range paths {
			for _, a := range p.arcs {
				f.cells[a] += p.packets * f.cost[a]
			}
			f.Work += len(p.arcs) / 2
		}
	}
	f.used = f.used[:0]
	for a, cells := range f.cells {
		if cells > faint*f.level {
			f.used = append(f.used, instance.Arc(a))
		}
	}
	if f.iterations%sepEvery == 0 {
		f.pool.Prune(func(c flowCut) bool { return c.quiet > quietIterations })
		found, _ := f.separator.Cliques(f.used, f.cells, max(f.level, f.Bound), int(sepMost*float64(2+len(f.Net.Gateways()))))
		for _, c := range found {
			f.pool.Add(c, flowCut{})
		}
	}
}

// setPrices moves the level and the multipliers, and returns the prices and their sum.
func (f *Flow) setPrices() ([]cuts.Priced, float64) {
	heights, states := make([]float64, len(f.pool.Cuts)), f.pool.States
	f.Need = 0
	for k, c := range f.pool.Cuts {
		slots := c.Slots(f.cells)
		f.Need, f.Work = max(f.Need, slots), f.Work+len(c.Arcs)/2
		states[k].multiplier += damping * (max(0, states[k].excess) - states[k].multiplier)
		states[k].excess = states[k].multiplier + slots
		heights[k] = states[k].excess
	}
	sum := stiffness * f.Bound * float64(2+len(f.Net.Gateways()))
	f.level = waterLevel(heights, sum)
	var priced []cuts.Priced
	for k, c := range f.pool.Cuts {
		states[k].quiet++
		if states[k].excess -= f.level; states[k].excess > 0 {
			states[k].quiet, priced = 0, append(priced, cuts.Priced{Cut: c, Price: states[k].excess})
		}
	}
	return cuts.ByPrice(priced), sum
}

// waterLevel returns the level above which the heights add up to sum. It reorders them.
func waterLevel(heights []float64, sum float64) float64 {
	slices.Sort(heights)
	level, total := 0.0, -sum
	for k, height := range slices.Backward(heights) {
		total += height
		if level = total / float64(len(heights)-k); k == 0 || heights[k-1] <= level {
			break
		}
	}
	return level
}

// balance moves a source's packets from its other paths to the one in the router's tree.
func (f *Flow) balance(s int, hop float64) {
	paths := f.sources[s]
	f.scratch = f.scratch[:0]
	for a := f.next[f.From[paths[0].arcs[0]]]; a != instance.NoArc; a = f.next[f.To[a]] {
		f.scratch = append(f.scratch, a)
	}
	f.Work += len(f.scratch)
	k := slices.IndexFunc(paths, func(p path) bool { return slices.Equal(p.arcs, f.scratch) })
	fresh := k < 0
	if fresh {
		k, paths = len(paths), append(paths, path{arcs: f.scratch})
	}
	for i := range paths {
		if i != k {
			f.shift(&paths[i], &paths[k], hop)
		}
	}
	if fresh && paths[k].packets > 0 {
		paths[k].arcs = slices.Clone(f.scratch)
	}
	f.sources[s] = slices.DeleteFunc(paths, func(p path) bool { return p.packets == 0 })
}

// shift moves packets between two paths, in whichever direction lowers the cost.
func (f *Flow) shift(from, to *path, hop float64) {
	leaving, joining := from.arcs, to.arcs
	for len(leaving) > 0 && len(joining) > 0 && leaving[len(leaving)-1] == joining[len(joining)-1] {
		leaving, joining = leaving[:len(leaving)-1], joining[:len(joining)-1]
	}
	detour := hop * (f.note(joining, 1) + f.note(leaving, -1))
	states := f.pool.States
	// A cut whose shift came back to 0 on the way may be listed twice.
	slices.Sort(f.touched)
	f.touched = slices.DeleteFunc(slices.Compact(f.touched), func(k int32) bool { return states[k].shift == 0 })
	slope := func(moved float64) (first, second float64) {
		first = detour
		for _, k := range f.touched {
			if c := &states[k]; c.excess+moved*c.shift > 0 {
				first, second = first+(c.excess+moved*c.shift)*c.shift, second+c.shift*c.shift
			}
		}
		return first, second + 1e-9
	}
	moved := 0.0
	for range 2 { // Newton's method
		first, second := slope(moved)
		moved = min(max(moved-first/second, -to.packets), from.packets)
	}
	if from.packets-moved < trickle {
		moved = from.packets
	} else if to.packets+moved < trickle {
		moved = -to.packets
	}
	from.packets, to.packets = from.packets-moved, to.packets+moved
	for _, k := range f.touched {
		states[k].excess, states[k].shift = states[k].excess+moved*states[k].shift, 0
	}
	f.Work += 10 + 2*len(f.touched)
	f.touched = f.touched[:0]
}

// note adds a packet on the arcs, times sign, to the move being tried, and returns its cells.
func (f *Flow) note(arcs []instance.Arc, sign float64) (cells float64) {
	for _, a := range arcs {
		cost := sign * f.cost[a]
		for _, m := range f.pool.ByArc[a] {
			c := &f.pool.States[m.Cut]
			if c.shift == 0 {
				f.touched = append(f.touched, m.Cut)
			}
			c.shift += cost * float64(m.Share)
		}
		cells, f.Work = cells+cost, f.Work+1+len(f.pool.ByArc[a])/4
	}
	return cells
}

// Routing returns the flow at the start of the last step.
func (f *Flow) Routing() Routing {
	packets := slices.Clone(f.cells)
	for a := range packets {
		packets[a] /= f.cost[a]
	}
	return NewRouting(f.Instance, f.used, packets, nil, cuts.Whole(f.Bound), f.latest)
}
