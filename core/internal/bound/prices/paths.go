package prices

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
)

type path struct {
	arcs    []instance.Arc
	packets float64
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
