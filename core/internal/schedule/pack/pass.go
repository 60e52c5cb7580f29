package pack

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/internal/bitset"
	"github.com/rps/rps/core/internal/instance"
)

// job is a set of cells to put in order: a whole schedule, a stretch of one, or the
// part of a stretch that belongs to some gateways.
type job struct {
	*direction
	// owed is the amount that each link has yet to send, in left cells at best, and quota is left at the start.
	owed        []int64
	quota, left []int32
	// now is the state of the buffers, and last their state at the end.
	now, last buffers
	// live lists the links with cells left at the last survey, ascending.
	live []int32
	// chosen marks the roots whose links the job has, or is nil for all. There are size of them.
	chosen []bool
	size   int
	// fixed are the cells of the other roots that may be in the way.
	fixed timetable
}

func (j *job) includes(root int32) bool { return j.chosen == nil || j.chosen[root] }

const (
	// A clique is followed while its spare time is below watchShare of the time left.
	// The next survey comes when surveyShare of that margin has passed.
	watchShare, surveyShare = 0.3, 0.4
	// paceLead is how many cells ahead of an even pace a link stops being urged on.
	paceLead = 2
	// checkEvery is the work between two looks at the context.
	checkEvery = 1 << 18
)

// pass fills slots one after the other, each with a maximum-weight set of ready links.
type pass struct {
	job
	*pressure
	rng    *rand.Rand
	filler *instance.Filler

	timetable
	// slips are the slots at which the goal had to move one slot later.
	slips []int
	// mayRestart ends a run whose first slip comes from a clique that was found too late.
	// The next run follows that clique from the start.
	mayRestart bool
	// work counts elementary steps, as a clock that is the same on every machine.
	work, maxWork int

	// waiting holds every link that can send, and some that cannot.
	waiting bitset.Set
	// unfinished counts the links with cells left.
	unfinished int
	price      []float64
	priced     []int32
	ready      []int32
	partial    []int32

	contenders []contender
	block      []int32
	chooser    chooser
	// rivals caches the links that conflict with each, rivalsKept in all.
	rivals      [][]rival
	rivalsKept  int
	conflicts   []instance.Arc
	conflicting []int32
}

func newPass(l *links, rng *rand.Rand) *pass {
	n, g := len(l.arcs), l.Graphs[0]
	return &pass{
		job:      job{owed: make([]int64, n), quota: make([]int32, n), left: make([]int32, n), now: newBuffers(n), last: newBuffers(n)},
		pressure: newPressure(l), rng: rng, filler: instance.NewFiller(g, g.Capacity),
		waiting: bitset.New(n), price: make([]float64, n), contenders: make([]contender, n), rivals: make([][]rival, n),
	}
}

// run does the job, aiming for goal slots. It reports false as soon as it would
// need more than limit, or ctx ends.
func (p *pass) run(ctx context.Context, goal, limit int, st style) bool {
	p.begin()
	// Among the cells of other gateways, one that slips is no reason for the rest to relax.
	aim, checked := goal, p.work-checkEvery
	for t, survey := 0, 0; p.unfinished > 0; t++ {
		if p.work-checked >= checkEvery {
			checked = p.work
			if p.mustStop(ctx) {
				return false
			}
		}
		if t == survey {
			p.live = slices.DeleteFunc(p.live, func(i int32) bool { return p.left[i] == 0 })
			spare := int(watchShare*float64(goal-t)) + 4
			p.work += 5*len(p.live) + p.survey(&p.job, goal-t-spare)
			survey += max(1, int(surveyShare*float64(spare)))
			if p.mayRestart && t > 0 && len(p.slips) == 0 && t+p.need() > goal {
				return false
			}
		}
		for need := t + p.need(); goal < need; goal++ {
			if goal >= limit {
				return false
			}
			p.slips = append(p.slips, t)
		}
		if p.chosen == nil {
			aim = goal
		}
		p.setPrices(aim-t, aim, st)
		if !p.fillSlot(t, st) {
			return false
		}
	}
	return true
}

func (p *pass) mustStop(ctx context.Context) bool { return p.work > p.maxWork || ctx.Err() != nil }

func (p *pass) begin() {
	clear(p.waiting)
	p.clear()
	p.live, p.slips = p.live[:0], p.slips[:0]
	for i, owed := range p.owed {
		if p.left[i] = 0; owed > 0 {
			p.left[i] = p.cellsOwed(int32(i))
			p.live = append(p.live, int32(i))
			p.waiting.Add(i)
		}
	}
	copy(p.quota, p.left)
	p.unfinished = len(p.live)
	p.work += len(p.owed) / 4
}

// relaysSingly reports whether each packet that reaches link i's buffer finds it empty.
func (p *pass) relaysSingly(i int32) bool {
	return p.limit == 1 && i < p.firstSpare && !p.UnitRates() && !p.Problem.HasWires()
}

// cellsOwed is the fewest cells in which link i sends what it owes.
func (p *pass) cellsOwed(i int32) int32 {
	rate := p.rates[i]
	if !p.relaysSingly(i) {
		return int32(rate.CellsFor(p.owed[i]))
	}
	relayed := max(0, p.owed[i]-p.stock(i))
	return int32(rate.CellsFor(p.owed[i]-relayed) + int(relayed/rate.Den)*rate.Cells(1) + rate.CellsFor(relayed%rate.Den))
}

func (p *pass) canSend(i int32) bool {
	if p.left[i] == 0 || p.now.held[p.source[i]] == 0 {
		return false
	}
	if !p.reversed {
		return p.fits(p.now, i)
	}
	// Seen forwards, a node may be over the limit only before it first receives.
	return p.limit == 0 || p.now.held[i] < p.limit || !p.hasTakers(i)
}

func (p *pass) hasTakers(buffer int32) bool {
	takers := p.takers[buffer]
	return slices.ContainsFunc(p.left[takers.from:takers.to], func(left int32) bool { return left > 0 })
}

// stock is the amount that link i could send without receiving more.
func (p *pass) stock(i int32) int64 {
	return int64(p.now.held[p.source[i]])*p.rates[i].Den - p.now.begun[i]
}

// fills reports whether a cell of link i now would leave it one cell fewer to go.
// One that finds too few packets may not.
func (p *pass) fills(i int32) bool {
	return p.UnitRates() || p.relaysSingly(i) || p.owed[i]-p.stock(i) <= int64(p.left[i]-1)*p.rates[i].Num
}

// fillSlot reports false if the job is stuck.
func (p *pass) fillSlot(t int, st style) bool {
	p.takePriced(t, st)
	p.takeRest(st)
	for _, i := range p.priced {
		p.price[i] = 0
	}
	p.priced = p.priced[:0]
	p.deliverSlot()
	p.endSlot()
	return len(p.slot(t)) > 0 || t < p.fixed.slots()
}

// deliverSlot plays the cells of the slot in hand. With wires, several of them may share a buffer. Each
// buffer then sends before it receives, and a cell is dropped if others have used up its packets or its room.
func (p *pass) deliverSlot() {
	first := p.starts[len(p.starts)-1]
	slot := p.cells[first:]
	wired := p.Problem.HasWires()
	if wired {
		slices.Sort(slot)
		if p.reversed {
			slices.Reverse(slot)
		}
	}
	p.cells = p.cells[:first]
	for _, c := range slot {
		if !wired || p.canSend(c.link()) {
			p.deliver(c.link())
			p.cells = append(p.cells, c)
		}
	}
}

// takeRest fills the slot up, nearest the gateways first. Links that cannot fill a cell come
// last, and only if they are urgent or nothing can reach them.
func (p *pass) takeRest(st style) {
	p.partial = p.partial[:0]
	for link := range p.waiting.All() {
		switch i := int32(link); {
		case !p.canSend(i):
			p.waiting.Remove(link)
		case p.fills(i):
			p.take(i)
		default:
			p.partial = append(p.partial, i)
		}
		p.work++
	}
	for _, i := range p.partial {
		if p.price[i] > st.eager || p.blocksGivers(i) || int32(len(p.cells)) == p.starts[len(p.starts)-1] {
			p.take(i)
		}
	}
}

// blocksGivers reports whether i's buffer is too full for any link that has packets for it.
func (p *pass) blocksGivers(i int32) bool {
	blocked := false
	for j := p.givers[i].from; j < p.givers[i].to && p.limit > 0; j++ {
		if p.left[j] > 0 && p.now.held[j] > 0 {
			if p.fits(p.now, j) {
				return false
			}
			blocked = true
		}
	}
	return blocked
}

func (p *pass) take(i int32) {
	if channel := p.filler.Fit(p.ends[i][0], p.ends[i][1]); channel >= 0 {
		p.cells = append(p.cells, newCell(i, channel))
		p.work += 3
	}
}

func (p *pass) deliver(i int32) {
	source, sink := p.source[i], p.sink[i]
	wasEmpty, fills := p.now.held[sink] == 0, p.fills(i)
	if p.owed[i] -= p.send(p.now, p.direction, i); fills {
		p.sent(i)
		if p.left[i]--; p.left[i] == 0 {
			p.unfinished--
		}
	}
	if wasEmpty {
		p.wake(p.takers[sink])
	}
	if p.limit > 0 {
		p.wake(p.givers[source])
	}
}

func (p *pass) wake(links interval) {
	for j := links.from; j < links.to; j++ {
		if p.left[j] > 0 {
			p.waiting.Add(int(j))
		}
	}
}
