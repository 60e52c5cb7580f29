package pack

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/rps/rps/core/internal/bitset"
	"github.com/rps/rps/core/internal/clique"
	"github.com/rps/rps/core/internal/instance"
)

// job is a set of sends to put in order: a whole schedule, or a stretch of one.
type job struct {
	direction
	// quota is each link's sends, and left those not yet made.
	quota, left []int32
	// queue is each buffer's packets now, and last its packets at the end.
	queue, last []int32
	// live lists the links with sends left at the last survey, ascending.
	live []int32
}

// style weighs the parts of a link's price. Passes vary it to explore.
type style struct {
	// A clique with s slots to spare adds 1/(1 + s/reach)² to each of its links.
	reach float64
	// pace is the price of each send that a link lags behind an even pace.
	pace float64
	// feed is the share of a starving link's price that goes to the links that feed it.
	feed  float64
	noise float64
}

const (
	// A clique is followed while its spare time is below watchShare of the time left.
	// The next survey comes when surveyShare of that margin has passed.
	watchShare, surveyShare = 0.3, 0.4
	// contenders is how many links enter the search for a slot's dearest set, which
	// stops after searchSteps.
	contenders, searchSteps = 64, 60
	// paceLead is how many sends ahead of an even pace a link stops being urged on.
	paceLead = 2
)

// pass fills slots one after the other, each with the dearest conflict-free set
// of ready links.
type pass struct {
	job
	*pressure
	rng *rand.Rand
	air *instance.Filler

	plan plan
	// slips are the slots at which the goal had to move one slot later.
	slips []int
	// work counts elementary steps, as a clock that is the same on every machine.
	work int

	waiting bitset.Set
	price   []float64
	priced  []int32
	ready   []int32
	rank    []int32
	search  clique.Search
}

func newPass(l *links, rng *rand.Rand) *pass {
	n := len(l.arcs)
	return &pass{
		job:      job{quota: make([]int32, n), left: make([]int32, n), queue: make([]int32, n+1), last: make([]int32, n+1)},
		pressure: newPressure(l), rng: rng, air: instance.NewFiller(l.g, 1),
		waiting: bitset.New(n), price: make([]float64, n), rank: make([]int32, n),
	}
}

// run does the job, aiming for goal slots. It reports false as soon as it would
// need more than limit, or ctx ends.
func (p *pass) run(ctx context.Context, goal, limit int, st style) bool {
	sends := p.begin()
	for t, survey := 0, 0; len(p.plan.sends) < sends; t++ {
		if t == survey {
			if ctx.Err() != nil {
				return false
			}
			p.live = slices.DeleteFunc(p.live, func(i int32) bool { return p.left[i] == 0 })
			spare := int(watchShare*float64(goal-t)) + 4
			p.survey(&p.job, goal-t-spare)
			survey += max(1, int(surveyShare*float64(spare)))
			p.work += 20 * len(p.live)
		}
		for need := t + p.need(); goal < need; goal++ {
			if goal == limit {
				return false
			}
			p.slips = append(p.slips, t)
		}
		p.setPrices(goal-t, goal, st)
		p.fillSlot(st)
	}
	return true
}

func (p *pass) begin() (sends int) {
	copy(p.left, p.quota)
	clear(p.waiting)
	p.plan.clear()
	p.live, p.slips = p.live[:0], p.slips[:0]
	for i, left := range p.left {
		if left > 0 {
			p.live, sends = append(p.live, int32(i)), sends+int(left)
			p.wake(int32(i))
		}
	}
	return sends
}

func (p *pass) canSend(i int32) bool { return p.left[i] > 0 && p.queue[p.source[i]] > 0 }

func (p *pass) wake(i int32) {
	if p.canSend(i) {
		p.waiting.Add(int(i))
	}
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
		if c.left > 0 {
			ease := 1 + float64(remaining-int(c.left+c.tail))/st.reach
			for _, i := range c.links {
				p.raise(i, 1/(ease*ease))
			}
			p.work += len(c.links) / 4
		}
	}
	share := float64(remaining) / float64(total)
	for _, i := range p.priced {
		p.price[i] += st.pace * max(0, float64(p.left[i])-share*float64(p.quota[i])+paceLead)
	}
	p.feedStarving(st.feed)
}

// feedStarving passes part of the price of links that are short of packets on to
// their suppliers, working upstream.
func (p *pass) feedStarving(share float64) {
	const (
		ample      = 3
		negligible = 1e-4
	)
	if slices.Sort(p.priced); p.reversed {
		slices.Reverse(p.priced)
	}
	for k := 0; k < len(p.priced); k++ { //nolint:intrange // The list grows.
		i := p.priced[k]
		queue := p.queue[p.source[i]]
		if queue >= min(ample, p.left[i]) {
			continue
		}
		if bonus := p.price[i] * share / float64(int(1)<<(2*queue)); bonus > negligible {
			for j := p.givers[p.source[i]].from; j < p.givers[p.source[i]].to; j++ {
				p.raise(j, bonus)
			}
		}
	}
}

func (p *pass) fillSlot(st style) {
	p.ready = p.ready[:0]
	for _, i := range p.priced {
		if p.canSend(i) {
			p.price[i] *= 1 + st.noise*p.rng.Float64()
			p.ready = append(p.ready, i)
		}
	}
	slices.SortFunc(p.ready, func(a, b int32) int { return cmp.Compare(p.price[b], p.price[a]) })

	p.air.NextSlot()
	for _, k := range p.dearestSet(p.ready[:min(len(p.ready), contenders)]) {
		p.take(p.ready[k])
	}
	for _, i := range p.ready {
		p.take(i)
	}
	for i := range p.waiting.All() {
		if p.canSend(int32(i)) {
			p.take(int32(i))
		} else {
			p.waiting.Remove(i)
		}
		p.work++
	}
	p.plan.endSlot()
	p.work += 20 * len(p.ready)

	for _, i := range p.priced {
		p.price[i] = 0
	}
	p.priced = p.priced[:0]
	for _, i := range p.plan.during(p.plan.slots()-1, p.plan.slots()) {
		p.deliver(i)
	}
}

// dearestSet returns the positions of a dear conflict-free subset of the links.
func (p *pass) dearestSet(links []int32) []int {
	p.search.Reset(len(links))
	for k, i := range links {
		p.search.Weight[k] = p.price[i]
		for _, j := range p.rivalsOf(i) {
			if p.rank[j] > 0 {
				p.search.Join(k, int(p.rank[j]-1))
			}
		}
		p.rank[i] = int32(k + 1)
	}
	for _, i := range links {
		p.rank[i] = 0
	}
	p.search.Complement()
	chosen, _, _ := p.search.Heaviest(0, searchSteps)
	return chosen
}

func (p *pass) take(i int32) {
	if e := p.ends[i]; p.air.Fit(int32(e.From), int32(e.To)) >= 0 {
		p.plan.sends = append(p.plan.sends, i)
	}
}

func (p *pass) deliver(i int32) {
	sink := p.sink[i]
	p.left[i]--
	p.queue[p.source[i]]--
	p.sent(i)
	if p.queue[sink]++; p.queue[sink] == 1 {
		for j := p.takers[sink].from; j < p.takers[sink].to; j++ {
			p.wake(j)
		}
	}
}
