package pack

import (
	"math"
	"slices"

	"github.com/rps/rps/core/internal/conflict"
)

// pressure follows the cliques of a tree whose remaining cells come near the
// remaining time. It remembers every clique that it has found, so each pass
// starts wiser than the last.
type pressure struct {
	*links
	cliques []linkClique
	known   map[uint64]bool

	// tight are the cliques now followed, and byLink their positions for each link.
	tight  []linkClique
	byLink [][]int32

	tail   []int32
	loaded []conflict.Loaded
	seen   map[uint64]bool
}

type linkClique struct {
	links []int32
	// A slot holds perSlot of its cells. It has left cells to go, which need tail more slots after that.
	perSlot, left, tail int32
}

// need is the slots that the clique still needs.
func (c *linkClique) need() int { return int((c.left+c.perSlot-1)/c.perSlot + c.tail) }

// newCliquesPerRoot keeps dense networks, where many cliques differ by a leaf, in hand.
const newCliquesPerRoot = 50

func newPressure(l *links) *pressure {
	return &pressure{links: l, known: map[uint64]bool{}, seen: map[uint64]bool{},
		byLink: make([][]int32, len(l.arcs)), tail: make([]int32, len(l.arcs))}
}

// survey starts following the cliques that need more than threshold slots.
func (p *pressure) survey(job *job, threshold int) (work int) {
	p.findTails(job)
	p.loaded = p.loaded[:0]
	for _, i := range job.live {
		p.loaded = append(p.loaded, conflict.Loaded{Arc: p.arcs[i], Cells: float64(job.left[i]), Tail: p.tail[i]})
	}
	if p.spareOn != nil {
		p.loaded = mergeByArc(p.loaded)
	}
	for _, f := range p.finders {
		before := f.Work
		found := f.Heavy(p.loaded, float64(threshold))
		for _, c := range found[:min(len(found), newCliquesPerRoot*job.size)] {
			p.remember(c)
		}
		work += f.Work - before
	}
	for _, c := range p.tight {
		for _, i := range c.links {
			p.byLink[i] = p.byLink[i][:0]
		}
	}
	p.tight = p.tight[:0]
	clear(p.seen)
	for _, c := range p.cliques {
		if job.includes(p.root[c.links[0]]) || job.includes(p.root[c.links[len(c.links)-1]]) {
			p.follow(job, c, threshold)
			work += len(c.links) / 4
		}
	}
	return work + len(p.cliques)/4
}

// mergeByArc adds up the cells of the links that share an arc.
func mergeByArc(loaded []conflict.Loaded) []conflict.Loaded {
	slices.SortFunc(loaded, func(a, b conflict.Loaded) int { return int(a.Arc - b.Arc) })
	merged := loaded[:0]
	for _, l := range loaded {
		if last := len(merged) - 1; last >= 0 && merged[last].Arc == l.Arc {
			merged[last].Cells += l.Cells
			merged[last].Tail = min(merged[last].Tail, l.Tail)
		} else {
			merged = append(merged, l)
		}
	}
	return merged
}

func (p *pressure) remember(c conflict.Clique) {
	members := make([]int32, 0, len(c.Arcs))
	for _, a := range c.Arcs {
		members = p.appendLinks(members, a)
	}
	id := uint64(c.Finder.Capacity)
	for _, i := range members {
		id += splitMix(i)
	}
	if !p.known[id] {
		p.known[id], p.cliques = true, append(p.cliques, linkClique{links: members, perSlot: int32(c.Finder.Capacity)})
	}
}

// follow skips a clique whose unfinished links are those of an earlier one.
func (p *pressure) follow(job *job, c linkClique, threshold int) {
	c.tail = math.MaxInt32
	id := uint64(c.perSlot)
	for _, i := range c.links {
		if job.left[i] > 0 {
			c.left, c.tail, id = c.left+job.left[i], min(c.tail, p.tail[i]), id+splitMix(i)
		}
	}
	if c.left == 0 || c.need() <= threshold || p.seen[id] {
		return
	}
	p.seen[id] = true
	for _, i := range c.links {
		p.byLink[i] = append(p.byLink[i], int32(len(p.tight)))
	}
	p.tight = append(p.tight, c)
}

// findTails counts the slots that each link's last packet still needs: it moves on
// for as long as it lands in buffers that have to end up empty.
func (p *pressure) findTails(job *job) {
	for k := range job.live {
		// Downstream links come first.
		i := job.live[k]
		if job.reversed {
			i = job.live[len(job.live)-1-k]
		}
		sink, tail := job.sink[i], int32(math.MaxInt32)
		for j := job.takers[sink].from; j < job.takers[sink].to && job.last.held[sink] == 0; j++ {
			if job.left[j] > 0 {
				tail = min(tail, p.tail[j]+int32(p.rates[j].Cells(1)))
			}
		}
		if p.tail[i] = tail; tail == math.MaxInt32 {
			p.tail[i] = 0
		}
	}
}

// need is the slots that the worst followed clique still needs.
func (p *pressure) need() int {
	need := 1
	for k := range p.tight {
		if c := &p.tight[k]; c.left > 0 {
			need = max(need, c.need())
		}
	}
	return need
}

func (p *pressure) sent(i int32) {
	for _, k := range p.byLink[i] {
		p.tight[k].left--
	}
}

// splitMix is the finaliser of SplitMix64 (Steele, Lea and Flood, 2014). Its sum identifies a set of links.
func splitMix(i int32) uint64 {
	x := uint64(i+1) * 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}
