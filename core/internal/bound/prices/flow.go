package prices

import (
	"math"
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
	// These are indexed by arc. cost is the cells that a packet needs.
	price, loads, cells, cost []float64
	used                      []instance.Arc
	touched                   []int32
	scratch                   []instance.Arc
	// latest are the last prices, and level the T that goes with them.
	latest                   []cuts.Priced
	level                    float64
	iterations, weightedWork int

	// Bound is about the best bound so far, and Priced the cuts that it rests on, for Prove.
	Bound  float64
	Priced []cuts.Priced
	// Need is the slots that the flow's worst cut needs.
	Need float64
	// Work is the effort spent so far, in steps of some ten nanoseconds.
	Work int
}

type flowCut struct {
	// excess is multiplier + slots − level, which is the price where it is positive.
	excess, multiplier float64
	// shift is the change of slots for each packet moved, in the move being tried.
	shift float64
	// quiet counts the iterations since it last had a price.
	quiet int
}

const (
	// Settling is about the iterations after which the prices are good.
	Settling = 80
	// The prices add up to stiffness times the bound, for each gateway and two more.
	stiffness = 0.4
	// Each iteration moves the multipliers this share of the way to the prices.
	damping = 0.15
	// Every cell costs hopPrice of a packet's mean price at first, and hopDecay times as much
	// in each further iteration. That keeps routes straight while few cuts are known.
	hopPrice, hopDecay = 0.3, 0.92
	// Every other iteration adds up to cliquesPerGateway cliques.
	cliquesPerGateway = 4
	// From weightedFrom iterations on, weightedShare of the work goes into weighted cuts.
	weightedFrom, weightedShare = 30, 0.25
	// A cut leaves the pool after quietIterations in which it is more than nearShare below the level.
	quietIterations, nearShare = 12, 0.1
	// Sources are merged up to this share of the bound, which keeps their number moderate.
	sourceShare = 0.004
	// sourceBlock is how many neighbouring sources move their packets in a row.
	sourceBlock = 64
	// trickle is the flow that counts as rounding noise.
	trickle = 1e-3
)

// NewFlow returns a flow that is set up by its first step.
func NewFlow(separator *cuts.Separator, rng *rand.Rand) *Flow {
	return &Flow{separator: separator, rng: rng}
}

// start routes along the cheapest tree. lower is a proven bound.
func (f *Flow) start(lower int) {
	inst, arcs := f.separator.Instance, f.separator.Arcs()
	f.Router, f.pool, f.level, f.Bound = NewRouter(inst), cuts.NewPool[flowCut](inst), float64(lower), float64(lower)
	f.price, f.cells, f.cost = make([]float64, arcs), make([]float64, arcs), make([]float64, arcs)
	f.loads = make([]float64, arcs)
	for a := range f.cost {
		f.cost[a] = inst.RelayRate(instance.Arc(a)).Cost()
	}
	for _, c := range GatewayCuts(inst, f.separator.Proven()) {
		f.pool.Add(c.Cut, flowCut{})
	}
	tree := inst.Problem.CheapestTree()
	packets := make([]float64, len(tree))
	for _, v := range slices.Backward(instance.DepthFirst(tree)) {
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
}

// Iterations counts the steps.
func (f *Flow) Iterations() int { return f.iterations }

// Step is one iteration. lower is a proven bound above 0, and known are cuts to watch if the flow breaks them.
func (f *Flow) Step(lower int, known []cuts.Priced) {
	if f.Router == nil {
		f.start(lower)
	}
	before := f.separator.Work()
	f.measure()
	f.separate(known)
	priced, sum := f.setPrices()
	idle := f.pricePackets(f.price, priced)
	if f.latest = priced; f.iterations%2 == 1 {
		if bound := (f.Route(f.price) + idle) / sum; bound > f.Bound {
			f.Bound, f.Priced = bound, priced
		}
	}
	hop := hopPrice * math.Pow(hopDecay, float64(f.iterations)) * sum * f.Bound / float64(f.Net.Packets())
	for a := range f.price {
		f.price[a] += hop * f.cost[a]
	}
	f.Route(f.price)
	// Sources take their turns at random, but in blocks of neighbours.
	for _, block := range f.rng.Perm((len(f.sources) + sourceBlock - 1) / sourceBlock) {
		first := block * sourceBlock
		for _, k := range f.rng.Perm(min(sourceBlock, len(f.sources)-first)) {
			f.balance(first+k, hop)
		}
	}
	f.iterations++
	f.Work += f.separator.Work() - before + 3*f.Arcs()
}

// measure adds up the flow.
func (f *Flow) measure() {
	clear(f.loads)
	for _, paths := range f.sources {
		for _, p := range paths {
			for _, a := range p.arcs {
				f.loads[a] += p.packets
			}
			f.Work += len(p.arcs) / 2
		}
	}
	f.used = f.used[:0]
	for a, load := range f.loads {
		f.cells[a] = load * f.cost[a]
		if f.cells[a] > faint*f.level || load > 0 && f.Wired(instance.Arc(a)) {
			f.used = append(f.used, instance.Arc(a))
		}
	}
}

// separate takes in the cuts that the flow overloads.
func (f *Flow) separate(known []cuts.Priced) {
	var found []*cuts.Cut
	gateways := len(f.Net.Gateways())
	if f.iterations%2 == 0 {
		f.pool.Prune(func(c flowCut) bool { return c.quiet > quietIterations })
		found, _ = f.separator.Cliques(f.used, f.cells, f.Level(), cliquesPerGateway*(2+gateways))
		for _, c := range known {
			if c.Slots(f.cells) > f.Level() {
				found = append(found, c.Cut)
			}
		}
	}
	if f.iterations >= weightedFrom && float64(f.weightedWork) < weightedShare*float64(f.Work) {
		before := f.separator.Work()
		found = append(found, f.separator.Weighted(f.used, f.cells, f.Level(), gateways)...)
		f.weightedWork += f.separator.Work() - before
	}
	for _, c := range found {
		f.pool.Add(c, flowCut{})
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
	f.level = cuts.WaterLevel(heights, sum)
	var priced []cuts.Priced
	for k, c := range f.pool.Cuts {
		states[k].quiet++
		if states[k].excess -= f.level; states[k].excess > 0 {
			priced = append(priced, cuts.Priced{Cut: c, Price: states[k].excess})
		}
		if states[k].excess > -nearShare*f.level {
			states[k].quiet = 0
		}
	}
	return cuts.ByPrice(priced), sum
}

// Routing returns the flow at the start of the last step.
func (f *Flow) Routing() Routing {
	return NewRouting(f.Instance, f.used, f.loads, nil, cuts.Whole(f.Level()), f.latest)
}

// Level is about the slots that the best flow needs.
func (f *Flow) Level() float64 { return max(f.level, f.Bound) }
