package pack

import (
	"github.com/rps/rps/core/internal/conflict"
)

// pressure follows the cliques of a tree whose remaining load comes near the
// remaining time. It remembers every clique that it has found, so each pass
// starts wiser than the last.
type pressure struct {
	*links
	cliques [][]int32
	known   map[uint64]bool

	// tight are the cliques now followed, and byLink their positions for each link.
	tight  []tightClique
	byLink [][]int32

	tail   []int32
	loaded []conflict.Loaded
	seen   map[uint64]bool
}

type tightClique struct {
	links []int32
	// left is the packets yet to cross it. They need tail more slots after that.
	left, tail int32
}

// newCliquesPerSurvey keeps dense networks, where many cliques differ by a leaf, in hand.
const newCliquesPerSurvey = 50

func newPressure(l *links) *pressure {
	return &pressure{links: l, known: map[uint64]bool{}, seen: map[uint64]bool{},
		byLink: make([][]int32, len(l.arcs)), tail: make([]int32, len(l.arcs))}
}

// survey starts following the cliques that need more than threshold slots.
func (p *pressure) survey(job *job, threshold int) {
	p.findTails(job)
	p.loaded = p.loaded[:0]
	for _, i := range job.live {
		p.loaded = append(p.loaded, conflict.Loaded{Arc: p.arcs[i], Load: float64(job.left[i]), Tail: p.tail[i]})
	}
	found := p.finder.Heavy(p.loaded, float64(threshold))
	for _, c := range found[:min(len(found), newCliquesPerSurvey)] {
		members, id := make([]int32, len(c.Arcs)), uint64(0)
		for k, a := range c.Arcs {
			members[k] = p.of[p.g.From[a]]
			id += scramble(members[k])
		}
		if !p.known[id] {
			p.known[id], p.cliques = true, append(p.cliques, members)
		}
	}

	for _, c := range p.tight {
		for _, i := range c.links {
			p.byLink[i] = p.byLink[i][:0]
		}
	}
	p.tight = p.tight[:0]
	clear(p.seen)
	for _, members := range p.cliques {
		p.follow(job, members, threshold)
	}
}

// follow skips a clique whose unfinished links are those of an earlier one.
func (p *pressure) follow(job *job, members []int32, threshold int) {
	c, id := tightClique{links: members, tail: int32(len(p.arcs))}, uint64(0)
	for _, i := range members {
		if job.left[i] > 0 {
			c.left, c.tail, id = c.left+job.left[i], min(c.tail, p.tail[i]), id+scramble(i)
		}
	}
	if c.left == 0 || int(c.left+c.tail) <= threshold || p.seen[id] {
		return
	}
	p.seen[id] = true
	for _, i := range members {
		p.byLink[i] = append(p.byLink[i], int32(len(p.tight)))
	}
	p.tight = append(p.tight, c)
}

// findTails counts the hops that each link's last packet must still make: it
// moves on for as long as it lands in buffers that have to end up empty.
func (p *pressure) findTails(job *job) {
	for k := range job.live {
		// Downstream links come first.
		i := job.live[k]
		if job.reversed {
			i = job.live[len(job.live)-1-k]
		}
		p.tail[i] = 0
		if sink := job.sink[i]; job.last[sink] == 0 {
			p.tail[i] = int32(len(p.arcs))
			for j := job.takers[sink].from; j < job.takers[sink].to; j++ {
				if job.left[j] > 0 {
					p.tail[i] = min(p.tail[i], p.tail[j]+1)
				}
			}
		}
	}
}

// need is the slots that the worst followed clique still needs.
func (p *pressure) need() int {
	need := int32(1)
	for _, c := range p.tight {
		if c.left > 0 {
			need = max(need, c.left+c.tail)
		}
	}
	return int(need)
}

func (p *pressure) sent(i int32) {
	for _, k := range p.byLink[i] {
		p.tight[k].left--
	}
}

// scramble is the SplitMix64 finaliser. Its sum identifies a set of links.
func scramble(i int32) uint64 {
	x := uint64(i+1) * 0x9E3779B97F4A7C15
	x = (x ^ x>>30) * 0xBF58476D1CE4E5B9
	x = (x ^ x>>27) * 0x94D049BB133111EB
	return x ^ x>>31
}
