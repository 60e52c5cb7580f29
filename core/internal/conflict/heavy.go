package conflict

import (
	"cmp"
	"slices"

	"github.com/rps/rps/core/internal/instance"
)

// Loaded is an arc in use.
type Loaded struct {
	Arc   instance.Arc
	Cells float64
	// Tail is the number of slots that a packet needs after crossing the arc.
	Tail int32
}

// Clique is a set of arcs that all conflict in Finder's graph. Its first arc has the least tail.
type Clique struct {
	Finder *Finder
	Arcs   []instance.Arc
	// Slots is the slots that their cells fill, plus that tail.
	Slots float64
}

// These limits bind only in dense networks, where Heavy may then miss a clique.
const (
	// searchSteps caps the search around one arc, among its heaviest maxFollowers.
	searchSteps, maxFollowers = 400, 128
	// One call may spend baseWork, and workPerArc for each arc in use, but at most MaxWork.
	baseWork, workPerArc = 300_000, 500
)

// MaxWork is the most that one search may spend, which keeps the time limit.
const MaxWork = 25_000_000

func (f *Finder) workLimit(loaded []Loaded) int {
	return f.Work + min(baseWork+workPerArc*len(loaded), MaxWork)
}

// Heavy finds cliques among the loaded arcs that need more than threshold slots:
// for each arc, the heaviest that it leads. They come heaviest first.
func (f *Finder) Heavy(loaded []Loaded, threshold float64) []Clique {
	f.index(loaded)
	defer f.unindex()
	var found []Clique
	limit, capacity := f.workLimit(loaded), float64(f.Capacity)
	for _, lead := range f.leaders(loaded, threshold) {
		if f.Work > limit {
			break
		}
		need := (threshold-float64(lead.Tail))*capacity - lead.Cells
		followers, total := f.followers(loaded, lead)
		if total <= need {
			continue
		}
		slices.SortFunc(followers, heavierFirst)
		searched := min(len(followers), maxFollowers)
		f.Work += 10*len(followers) + searched*searched/2
		if members, cells, ok := f.heaviest(followers[:searched], need); ok {
			clique := Clique{Finder: f, Arcs: []instance.Arc{lead.Arc}, Slots: (cells+lead.Cells)/capacity + float64(lead.Tail)}
			for _, i := range members {
				clique.Arcs = append(clique.Arcs, followers[i].Arc)
			}
			found = append(found, clique)
		}
	}
	slices.SortStableFunc(found, func(a, b Clique) int { return cmp.Compare(b.Slots, a.Slots) })
	return found
}

// leaders returns the arcs around which there are enough cells, heaviest first.
func (f *Finder) leaders(loaded []Loaded, threshold float64) []Loaded {
	leaders := f.support.leaders[:0]
	for _, l := range loaded {
		if (f.around(l.Arc)-l.Cells)/float64(f.Capacity)+float64(l.Tail) > threshold {
			leaders = append(leaders, l)
		}
	}
	slices.SortFunc(leaders, heavierFirst)
	f.support.leaders = leaders
	return leaders
}

func heavierFirst(a, b Loaded) int {
	return cmp.Or(cmp.Compare(b.Cells, a.Cells), cmp.Compare(a.Arc, b.Arc))
}

// support lists the arcs of one call to Heavy by sender and by receiver.
type support struct {
	out, in  [][]instance.Arc
	position []int32
	// own is the load that leaves and enters each node, and near that of its surroundings.
	// They rule out most arcs of a large network at a glance.
	own, near          []traffic
	ends               []int32
	leaders, followers []Loaded
}

type traffic struct{ sent, received float64 }

func (s *support) outOf(v int) []instance.Arc { return s.out[v] }
func (s *support) into(v int) []instance.Arc  { return s.in[v] }

func (f *Finder) index(loaded []Loaded) {
	s, n := &f.support, f.Net.Len()
	if s.out == nil {
		s.out, s.in, s.position = make([][]instance.Arc, n), make([][]instance.Arc, n), make([]int32, f.Arcs())
		s.own, s.near = make([]traffic, n), make([]traffic, n)
	}
	for i, l := range loaded {
		from, to := f.From[l.Arc], f.To[l.Arc]
		for _, v := range [2]int32{from, to} {
			if len(s.out[v])+len(s.in[v]) == 0 {
				s.ends = append(s.ends, v)
			}
		}
		s.out[from], s.in[to], s.position[l.Arc] = append(s.out[from], l.Arc), append(s.in[to], l.Arc), int32(i)
		s.own[from].sent += l.Cells
		s.own[to].received += l.Cells
	}
	for _, v := range s.ends {
		f.Work += 4 + len(f.Heard(v))/4
		near := s.own[v]
		for _, u := range f.Heard(v) {
			near.sent, near.received = near.sent+s.own[u].sent, near.received+s.own[u].received
		}
		s.near[v] = near
	}
}

func (f *Finder) unindex() {
	s := &f.support
	for _, v := range s.ends {
		s.out[v], s.in[v], s.own[v] = s.out[v][:0], s.in[v][:0], traffic{}
	}
	s.ends = s.ends[:0]
}

// around is at least the load of all arcs that conflict with a, counting its own twice.
func (f *Finder) around(a instance.Arc) float64 {
	from, to := f.support.near[f.From[a]], f.support.near[f.To[a]]
	if f.PerChannel && !f.TwoWay {
		return to.sent + from.received
	}
	return to.sent + from.received + from.sent + to.received
}

// followers returns the arcs that may join a clique led by lead, and their load.
// Ordering arcs by tail, then falling load, gives each clique one leader.
func (f *Finder) followers(loaded []Loaded, lead Loaded) ([]Loaded, float64) {
	s := &f.support
	s.followers = s.followers[:0]
	total := 0.0
	for _, b := range f.nearby(lead.Arc) {
		l := loaded[s.position[b]]
		if l.Tail > lead.Tail || l.Tail == lead.Tail && (l.Cells < lead.Cells || l.Cells == lead.Cells && b > lead.Arc) {
			s.followers = append(s.followers, l)
			total += l.Cells
		}
	}
	return s.followers, total
}

// heaviest returns the positions of the heaviest clique among arcs, which come
// heaviest first, if it weighs more than need.
func (f *Finder) heaviest(arcs []Loaded, need float64) ([]int, float64, bool) {
	s := &f.search
	s.Reset(len(arcs))
	for i, a := range arcs {
		s.Weight[i] = a.Cells
		f.Focus(a.Arc)
		for j, b := range arcs[:i] {
			if f.Hits(b.Arc) {
				s.Join(i, j)
			}
		}
	}
	return s.Heaviest(need, searchSteps)
}

// nearby lists the loaded arcs that conflict with a.
func (f *Finder) nearby(a instance.Arc) []instance.Arc {
	f.near = f.ConflictsAmong(f.near[:0], a, f.support.outOf, f.support.into)
	f.Work += len(f.near) + (len(f.Heard(f.From[a]))+len(f.Heard(f.To[a])))/2
	return f.near
}
