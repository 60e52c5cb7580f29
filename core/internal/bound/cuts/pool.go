package cuts

import "github.com/rps/rps/core/internal/instance"

// Pool holds distinct cuts, each with some state, and knows the cuts of each arc.
type Pool[State any] struct {
	Cuts   []*Cut
	States []State
	ByArc  [][]Member
	known  map[uint64]int
}

// Member is an arc's place in a cut of a Pool.
type Member struct {
	Cut   int32
	Share float32
}

// NewPool returns an empty pool.
func NewPool[State any](inst *instance.Instance) Pool[State] {
	return Pool[State]{ByArc: make([][]Member, inst.Arcs()), known: map[uint64]int{}}
}

// Add puts c in the pool with the state, unless it is there, and returns its position.
func (p *Pool[State]) Add(c *Cut, state State) int {
	if k, found := p.known[c.ID]; found {
		return k
	}
	k := len(p.Cuts)
	p.known[c.ID], p.Cuts, p.States = k, append(p.Cuts, c), append(p.States, state)
	for i, a := range c.Arcs {
		p.ByArc[a] = append(p.ByArc[a], Member{int32(k), float32(c.Share(i))})
	}
	return k
}

// Prune drops the stale cuts, once they are a quarter of the pool and so pay for
// rebuilding the index.
func (p *Pool[State]) Prune(stale func(State) bool) {
	count := 0
	for _, s := range p.States {
		if stale(s) {
			count++
		}
	}
	if 4*count <= len(p.Cuts) {
		return
	}
	old, states := p.Cuts, p.States
	p.Cuts, p.States = nil, nil
	clear(p.known)
	for _, c := range old {
		for _, a := range c.Arcs {
			p.ByArc[a] = p.ByArc[a][:0]
		}
	}
	for k, c := range old {
		if !stale(states[k]) {
			p.Add(c, states[k])
		}
	}
}
