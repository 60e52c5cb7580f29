package branch

import (
	"math"

	"github.com/rps/rps/core/internal/bound"
	"github.com/rps/rps/core/internal/instance"
)

// dual is a proof of a bound, made from numbers that the backend only suggests.
//
// Add up the LP's rows with any multipliers of the right signs. Every real schedule
// satisfies the sum, so it has
//
//	scale·T ≥ constant + Σ prices·(cells, packets and boundary cells),
//
// and each node can do no better than its cheapest choice. This is weak duality. A wrong
// or imprecise answer from a backend can weaken the bound, but never make it false.
type dual struct {
	*boundary
	*bound.Multipliers
	scale int64
	// total is the least right side when nothing is decided, and free each sender's part in it.
	total int64
	free  []int64
	// cellPrice and packetPrice are parallel to the region's arcs.
	cellPrice, packetPrice, boundaryPrice []int64
}

func newDual(b *boundary) *dual {
	return &dual{boundary: b, free: make([]int64, len(b.senders)),
		cellPrice: make([]int64, len(b.arcs)), packetPrice: make([]int64, len(b.arcs)), boundaryPrice: make([]int64, b.cells())}
}

// multipliers rounds the LP's duals to integers. Those of upper limits are negative.
func (l *layout) multipliers(duals []float64) *bound.Multipliers {
	potentials, rows := duals[:len(l.supply)-1], duals[l.firstRow():]
	largest, sum := 0.0, 0.0
	for _, y := range potentials {
		largest = max(largest, math.Abs(y)/float64(l.Unit))
	}
	for i, y := range rows {
		weight := 1.0
		if l.rows[i].Kind == bound.QueueRow {
			weight = l.MaxRate
		}
		sum += weight * max(0, -y)
	}
	m := &bound.Multipliers{Potentials: make([]int64, len(l.supply))}
	if largest += sum; !(largest < math.Inf(1)) {
		return m
	}
	resolution := bound.Resolution(l.Instance, largest, len(l.senders)+l.cells()/(l.MaxCells+1))
	for group, y := range potentials {
		m.Potentials[group+1] = int64(math.Round(y / float64(l.Unit) * resolution))
	}
	for i, y := range rows {
		if price := int64(math.Round(-y * resolution)); y < -negligible && price > 0 {
			m.Rows = append(m.Rows, bound.PricedRow{Row: l.rows[i], Price: price})
		}
	}
	return m
}

// negligible is the dual that counts as rounding noise.
const negligible = 1e-10

// set adds up the rows. root is a domain without decisions.
func (d *dual) set(m *bound.Multipliers, root *domain) {
	d.Multipliers, d.scale, d.total = m, m.Scale(), 0
	clear(d.cellPrice)
	clear(d.packetPrice)
	clear(d.boundaryPrice)
	for group, potential := range m.Potentials {
		d.total += potential * int64(d.supply[group])
	}
	for j, a := range d.arcs {
		d.packetPrice[j] = m.Potentials[d.group[d.To[a]]] - m.Potentials[d.group[d.From[a]]]
	}
	for _, row := range m.Rows {
		d.total -= row.Price * int64(d.limit(row.Row))
		d.add(row)
	}
	for _, price := range d.boundaryPrice {
		d.total += min(price, 0)
	}
	for k, v := range d.senders {
		d.free[k] = d.cheapest(v, root)
		d.total += d.free[k]
	}
}

func (d *dual) add(row bound.PricedRow) {
	addBoundary := func(j int32, price int64) {
		for cell := d.start[j]; cell < d.start[j+1]; cell++ {
			d.boundaryPrice[cell] += price
		}
	}
	switch row.Kind {
	case bound.WholeRow, bound.MiddleRow:
		for i, a := range row.Cut.Arcs {
			if j := d.index[a]; j >= 0 {
				price := bound.CellPrice(row.Cut, i, row.Price)
				if d.cellPrice[j] += price; row.Kind == bound.MiddleRow {
					addBoundary(j, -price)
				}
			}
		}
	case bound.SlotRow:
		for i, a := range row.Cut.Arcs {
			if cell := d.cell(a, row.Slot); cell >= 0 {
				d.boundaryPrice[cell] += bound.CellPrice(row.Cut, i, row.Price)
			}
		}
	case bound.CellsRow:
		addBoundary(d.index[row.Index], row.Price)
		d.cellPrice[d.index[row.Index]] -= row.Price
	case bound.PacketsRow:
		addBoundary(d.index[row.Index], row.Price)
		d.packetPrice[d.index[row.Index]] -= row.Price * int64(d.Cells(instance.Arc(row.Index), 1))
	case bound.QueueRow:
		d.queueTerms(row.Row, func(cell int32, rate instance.Rate, owed bool) {
			if owed {
				d.boundaryPrice[cell] += row.Price / int64(rate.Cells(1))
			} else {
				d.boundaryPrice[cell] -= bound.MulDivUp(row.Price, rate.Num, rate.Den)
			}
		})
	}
}

// cheapest is the least that v's parent and load cost within the domain, or bound.Impossible.
func (d *dual) cheapest(v int32, within *domain) int64 {
	best := int64(bound.Impossible)
	if within.mayIdle(v) {
		best = 0
	}
	for _, a := range d.Out(int(v)) {
		if j := d.index[a]; j >= 0 {
			if within.spans[j].most == 0 {
				continue
			}
			s := within.ifUsed(j)
			best = min(best, bound.ArcCost(d.Instance, a, d.cellPrice[j], d.packetPrice[j], int(s.least), int(s.most)))
		}
	}
	return best
}

// value is the least right side within the domain, or bound.Impossible.
func (d *dual) value(within *domain) int64 {
	value := d.total
	for _, v := range within.narrowed {
		cost := d.cheapest(v, within)
		if cost == bound.Impossible {
			return cost
		}
		value += cost - d.free[d.sender[v]]
	}
	for _, step := range within.cells {
		price := d.boundaryPrice[d.cell(step.Arc, step.Slot)]
		if value -= min(price, 0); step.above {
			value += price
		}
	}
	return value
}

// slots is the bound within the domain, before it is rounded up.
func (d *dual) slots(within *domain) float64 {
	value := d.value(within)
	if value <= 0 {
		return 0
	}
	return min(float64(value)/float64(d.scale), math.MaxInt32)
}

// cost is the slots that a cell of a adds to the bound.
func (d *dual) cost(a instance.Arc) float64 {
	return max(0, float64(d.cellPrice[d.index[a]])/float64(d.scale+1))
}
