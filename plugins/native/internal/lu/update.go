package lu

import "github.com/rps/rps/plugins/native/internal/sparse"

const (
	// maxMoves is how many updates and added rows there may be between two
	// factorisations. It bounds the error that builds up.
	maxMoves = 400
	// buildWorkPerEntry is the cost of factorising, for each entry of the factors,
	// and workPerGrowth what an update's entry costs in the solves of one iteration.
	buildWorkPerEntry, workPerGrowth = 16, 3
	// eliminationWork is the cost of changing one entry of a sparse kernel.
	eliminationWork = 2
)

// Update replaces column r of the basis. It follows SolveLeaving(r) and
// SolveEntering, whose result is column. The factors must not be [Factor.Stale].
func (f *Factor) Update(r int, column *sparse.Vector) {
	if f.frozen {
		f.trialEtas.entries = column.Pack(f.trialEtas.entries)
		f.trialEtas.close(r, column.Values[r])
		return
	}
	for _, e := range f.upper.lists[r] {
		f.upperT.lists[e.Index] = sparse.Remove(f.upperT.lists[e.Index], r)
	}
	for _, e := range f.upperT.lists[r] {
		f.upper.lists[e.Index] = sparse.Remove(f.upper.lists[e.Index], r)
	}
	f.upperT.lists[r] = f.upperT.lists[r][:0]

	spike := f.arena.Take(len(f.spike))
	for _, e := range f.spike {
		if e.Index != r {
			spike = append(spike, e)
			f.upperT.push(e.Index, sparse.Entry{Index: r, Value: e.Value}, &f.arena)
		}
	}
	f.upper.lists[r] = spike
	f.moves++
	f.upper.moveToFront(r)
	f.upperT.moveToEnd(r)

	pivot := 1 / f.inverse[r]
	for _, e := range f.leavingRow {
		f.rowEtas.entries = append(f.rowEtas.entries, sparse.Entry{Index: e.Index, Value: e.Value * pivot})
	}
	f.rowEtas.close(r, 1)
	f.inverse[r] /= column.Values[r]

	f.growth += 1 + len(f.leavingRow) + len(spike)/2
	f.updateWork += workPerGrowth * f.growth
}

// AddRow borders the basis with a row and a unit column that pivots in it. The
// row's entries are indexed by the pivot rows of their columns. It reports false,
// and does nothing, if it is time to factorise instead.
func (f *Factor) AddRow(entries []sparse.Entry) bool {
	if f.moves >= maxMoves {
		return false
	}
	f.moves++
	r := len(f.inverse)
	f.inverse = append(f.inverse, 1)
	f.upper.inverse, f.upperT.inverse = f.inverse, f.inverse
	for _, e := range entries {
		f.upper.push(e.Index, sparse.Entry{Index: r, Value: e.Value}, &f.arena)
	}
	f.lower.addLast()
	f.lowerT.addFirst(nil)
	f.upper.addLast()
	f.upperT.addFirst(append(f.arena.Take(len(entries)), entries...))
	f.buildWork += buildWorkPerEntry * (2 + len(entries))
	return true
}

// Updates counts the updates and added rows since the last factorisation.
func (f *Factor) Updates() int { return f.moves + len(f.trialEtas.etas) }

// Stale reports whether it is time to factorise again: the updates have cost
// more than that would, with the caller's own extra work included.
func (f *Factor) Stale(extraWork int) bool {
	return !f.frozen && (f.moves >= maxMoves || f.updateWork > f.buildWork+extraWork)
}

// Freeze makes the updates that follow undoable by [Factor.Thaw]. They are
// costlier to solve with than ordinary ones, so it suits a few trial pivots.
func (f *Factor) Freeze() { f.frozen = true }

// Thaw undoes the updates since [Factor.Freeze].
func (f *Factor) Thaw() {
	f.frozen = false
	f.trialEtas.reset()
}

// etaFile is a product of matrices that each differ from the identity in one
// row or column.
type etaFile struct {
	etas    []eta
	entries []sparse.Entry
	closed  int // entries that belong to an eta
}

type eta struct {
	row        int
	pivot      float64
	start, end int
}

func (f *etaFile) reset() { f.etas, f.entries, f.closed = f.etas[:0], f.entries[:0], 0 }

// close makes an eta of the entries appended since the last one, without the
// entry on the diagonal.
func (f *etaFile) close(row int, pivot float64) {
	end := f.closed + len(sparse.Remove(f.entries[f.closed:], row))
	f.etas = append(f.etas, eta{row: row, pivot: pivot, start: f.closed, end: end})
	f.entries, f.closed = f.entries[:end], end
}

// gather applies row operations, oldest first.
func (f *etaFile) gather(v *sparse.Vector) {
	for _, e := range f.etas {
		if x := sparse.Dot(f.entries[e.start:e.end], v.Values); x != 0 {
			v.Add(e.row, x)
		}
	}
}

// scatter is the transpose of gather.
func (f *etaFile) scatter(v *sparse.Vector) {
	for k := len(f.etas) - 1; k >= 0; k-- {
		e := &f.etas[k]
		if x := v.Values[e.row]; !sparse.Negligible(x) {
			v.AddScaled(x, f.entries[e.start:e.end])
		}
	}
}

// divideAndScatter solves with product-form columns, oldest first.
func (f *etaFile) divideAndScatter(v *sparse.Vector) {
	for _, e := range f.etas {
		if x := v.Values[e.row]; !sparse.Negligible(x) {
			x /= e.pivot
			v.Values[e.row] = x
			v.AddScaled(-x, f.entries[e.start:e.end])
		}
	}
}

// gatherAndDivide is the transpose of divideAndScatter.
func (f *etaFile) gatherAndDivide(v *sparse.Vector) {
	for k := len(f.etas) - 1; k >= 0; k-- {
		e := &f.etas[k]
		old := v.Values[e.row]
		if x := (old - sparse.Dot(f.entries[e.start:e.end], v.Values)) / e.pivot; x != old {
			v.Add(e.row, x-old)
		}
	}
}
