package demand

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/rps/rps/core/mesh"
)

// Units turn traffic into packets and slots.
type Units struct {
	// Demand is what one packet a frame stands for.
	Demand mesh.Fraction
	// Capacity is that of a link that moves one packet in a cell.
	Capacity mesh.Fraction
}

// Packets is a demand's load, rounded up.
func (u Units) Packets(demand float64) int { return int(packets(demand, u.Demand.Float())) }

func packets(demand, unit float64) float64 {
	const noise = 1e-12 // keeps 0.3 / 0.1 at 3
	return min(math.Ceil(demand/unit*(1-noise)), mesh.MaxTransmissions+1)
}

// Rate is a capacity's packets a cell. It is exact if that fits a fraction.
func (u Units) Rate(capacity float64) mesh.Fraction {
	rate := exact(capacity)
	return fraction(rate.Quo(rate, big.NewRat(u.Capacity.Num, u.Capacity.Den)))
}

// Finer returns the units whose frame is so many times as long, with as many times the packets.
func (u Units) Finer(times float64) Units {
	demand := big.NewRat(u.Demand.Num, u.Demand.Den)
	return Units{Demand: fraction(demand.Quo(demand, exact(times))), Capacity: u.Capacity}
}

// The shares of the frame that rounding may take. Together they make 2%.
const (
	// slotShare is for whole cells, and for the slots in which packets are still on their way.
	slotShare = 0.015
	// packetShare is for whole packets.
	packetShare = 0.005
	// RoundingShare is their sum.
	RoundingShare = slotShare + packetShare
)

// mostPackets keeps the packets' hops well within [mesh.MaxTransmissions], on any likely tree.
const mostPackets = mesh.MaxTransmissions / 4

// Units chooses the coarsest units at which rounding lengthens the frame by at most 2%.
// The plan is not known yet, so it judges by the problem's cheapest tree.
//
// A frame is longer than its traffic needs for three reasons. Each link at the bottleneck may leave a part
// of its last cell unused. The bottleneck is idle until the first packet reaches it, and after the last one
// has left. And a node's demand is rounded up to whole packets.
func (t *Traffic) Units() Units {
	e := newEstimate(t)
	if e.airtime == 0 {
		return Units{Demand: significant(max(slices.Max(t.Up), 1), math.Ceil), Capacity: mesh.Fraction{Num: 1, Den: 1}}
	}
	units := e.roundedUnits()
	if exact, ok := e.exactUnits(); ok && e.slots(exact) <= e.slots(units) {
		return exact
	}
	return units
}

// estimate describes the traffic on one tree. Times are in frames: a demand of 1 on a link of speed 4 takes 1/4.
type estimate struct {
	*Traffic
	tree  mesh.Tree
	order []int
	// airtime is how long the busiest node sends and receives, and crowd how many nodes it hears.
	airtime float64
	crowd   int
	// depth is the most radio links between a node and its gateway. crossing is the longest that a demand
	// of 1 takes to get there, and waiting the same without the path's slowest link.
	depth             int
	crossing, waiting float64
	// hopTraffic is the sum of all demands times their hops.
	hopTraffic float64
}

func newEstimate(t *Traffic) *estimate {
	e := &estimate{Traffic: t, tree: t.Problem.CheapestTree()}
	e.order = rootsFirst(e.tree)
	e.airtime, e.crowd = e.busiest(func(demand float64) float64 { return demand })
	type path struct {
		hops, radioHops int
		time, slowest   float64
	}
	paths := make([]path, len(e.tree))
	for _, i := range e.order {
		parent := e.tree[i]
		if parent == mesh.NoParent {
			continue
		}
		p := paths[parent]
		p.hops++
		if time := 1 / t.speed(i, parent); time > 0 {
			p = path{p.hops, p.radioHops + 1, p.time + time, max(p.slowest, time)}
		}
		paths[i] = p
		for _, demands := range t.directions() {
			if demands[i] > 0 {
				e.hopTraffic += demands[i] * float64(p.hops)
				e.depth = max(e.depth, p.radioHops)
				e.crossing = max(e.crossing, p.time)
				e.waiting = max(e.waiting, p.time-p.slowest)
			}
		}
	}
	return e
}

// busiest gives the airtime of each direction's busiest node, added up, and the nodes that those hear.
func (e *estimate) busiest(round func(demand float64) float64) (airtime float64, crowd int) {
	for _, demands := range e.directions() {
		rounded := make([]float64, len(demands))
		for i, demand := range demands {
			rounded[i] = round(demand)
		}
		busy := make([]float64, len(demands))
		for i, through := range subtreeSums(e.tree, e.order, rounded) {
			if parent := e.tree[i]; parent != mesh.NoParent {
				busy[i] += through / e.speed(i, parent)
				busy[parent] += through / e.speed(i, parent)
			}
		}
		most := slices.Max(busy)
		airtime += most
		crowd += len(e.Problem.Heard(slices.Index(busy, most)))
	}
	return airtime, crowd
}

func (e *estimate) slots(u Units) float64 { return e.airtime * u.Capacity.Float() / u.Demand.Float() }

// roundedUnits suit any numbers. Packets are small enough to cross a link in about a slot.
func (e *estimate) roundedUnits() Units {
	lostSlots := float64(e.crowd + e.depth*len(e.directions()))
	slotsPerTime := lostSlots / slotShare / e.airtime
	smallest := e.hopTraffic / mostPackets
	size := max(float64(e.depth)/(e.crossing*slotsPerTime), smallest)
	packet := significant(size, math.Floor)
	if common := e.commonDemand(); common >= size/4 && common >= smallest {
		packet = divided(common, math.Ceil(common/size))
	}
	for e.roundingShare(packet.Float()) > packetShare && packet.Float() > smallest {
		const shrink = 0.8
		packet = significant(packet.Float()*shrink, math.Floor)
	}
	return Units{Demand: packet, Capacity: significant(packet.Float()*slotsPerTime, math.Ceil)}
}

// roundingShare is how much whole packets of this size add to the airtime.
func (e *estimate) roundingShare(size float64) float64 {
	rounded, _ := e.busiest(func(demand float64) float64 { return packets(demand, size) * size })
	return rounded/e.airtime - 1
}

// exactUnits give every node whole packets, and every packet whole cells on each link, if the numbers allow.
func (e *estimate) exactUnits() (_ Units, ok bool) {
	common := e.commonDemand()
	multiple, ok := e.commonCapacity()
	if common == 0 || !ok {
		return Units{}, false
	}
	waiting := e.waiting * float64(len(e.directions()))
	parts := max(1, math.Ceil(waiting*common/e.airtime/RoundingShare))
	return Units{Demand: divided(common, parts), Capacity: fraction(multiple)}, e.hopTraffic*parts/common <= mostPackets
}

// commonDemand is the greatest number of which all demands are whole multiples.
func (e *estimate) commonDemand() float64 {
	common := new(big.Rat)
	for _, demand := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(e.Up, e.Down)))) {
		common = gcd(common, exact(demand))
	}
	value, _ := common.Float64()
	return value
}

// commonCapacity is the least multiple of all radio links' capacities, unless it is huge or links lose packets.
func (e *estimate) commonCapacity() (multiple *big.Rat, ok bool) {
	const mostBits = 30
	seen := map[float64]bool{}
	for _, l := range e.Problem.Network().Links() {
		capacity := e.Capacity(l.A, l.B)
		switch {
		case e.Problem.Wired(l.A, l.B):
			continue
		case e.speed(l.A, l.B) != capacity:
			return nil, false
		case seen[capacity]:
			continue
		}
		seen[capacity] = true
		next := exact(capacity)
		if multiple != nil {
			divisor := gcd(multiple, next)
			next.Quo(next.Mul(next, multiple), divisor)
		}
		multiple = next
		if multiple.Num().BitLen() > mostBits {
			return nil, false
		}
	}
	return multiple, multiple != nil
}

func gcd(a, b *big.Rat) *big.Rat {
	num := new(big.Int).GCD(nil, nil, new(big.Int).Mul(a.Num(), b.Denom()), new(big.Int).Mul(b.Num(), a.Denom()))
	return new(big.Rat).SetFrac(num, new(big.Int).Mul(a.Denom(), b.Denom()))
}

// exact is the shortest decimal that stands for x.
func exact(x float64) *big.Rat {
	r, ok := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	if !ok {
		return new(big.Rat)
	}
	return r
}

func divided(x, parts float64) mesh.Fraction {
	r := exact(x)
	return fraction(r.Quo(r, exact(parts)))
}

// significant rounds x to three digits.
func significant(x float64, round func(float64) float64) mesh.Fraction {
	exponent := int(math.Floor(math.Log10(x))) - 2
	digits := exact(round(x / math.Pow10(exponent)))
	return fraction(digits.Mul(digits, exact(math.Pow10(exponent))))
}

// fraction is r, or close to it if its terms are too large.
func fraction(r *big.Rat) mesh.Fraction {
	const mostBits = 62
	excess := uint(max(r.Num().BitLen()-mostBits, r.Denom().BitLen()-mostBits, 0))
	return mesh.Fraction{
		Num: max(new(big.Int).Rsh(r.Num(), excess).Int64(), 1),
		Den: max(new(big.Int).Rsh(r.Denom(), excess).Int64(), 1),
	}
}
