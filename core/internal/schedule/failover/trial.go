package failover

import (
	"slices"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// Effect is by how much a move changes the exposed nodes and the cells.
type Effect struct {
	Exposed, Cells int
	// ByArc has the arcs whose cells change. It is valid until the next move.
	ByArc []instance.Demand
}

// trial is a move that is neither committed nor undone. Only the failures that it touches are played again.
type trial struct {
	// The node had these arcs before.
	node                 int32
	oldParent, oldBackup instance.Arc
	effect               Effect
	// A mark is set if it equals stamp, so that none needs clearing.
	stamp                                 int
	failureMarks, linkMarks, subtreeMarks []int
	// failures are those touched. The k-th now has fresh[k] as its outcome.
	failures []int32
	fresh    []outcome
	// touchedLinks may change. Each would become its entry in next, but for the list of detours.
	touchedLinks []int32
	next         []link
	subtree      []int32
}

func newTrial(nodes int) trial {
	return trial{
		failureMarks: make([]int, 2*nodes), linkMarks: make([]int, 2*nodes), subtreeMarks: make([]int, nodes),
		next: make([]link, 2*nodes),
	}
}

func (t *trial) begin() {
	t.stamp++
	t.failures = t.failures[:0]
	t.touchedLinks = t.touchedLinks[:0]
}

// Try gives v these arcs to its parent and its backup, which must differ. It reports false, and changes
// nothing, if that makes a cycle. Otherwise Commit or Undo must follow.
func (r *Routes) Try(v int32, parent, backup instance.Arc) (Effect, bool) {
	r.node = v
	r.oldParent = r.Nodes[v].Arc
	r.oldBackup = r.Backups[v]
	if parent != r.oldParent && !r.Trace(v, r.To[parent]) {
		return Effect{}, false
	}
	r.begin()
	r.touchNode(v)
	r.Backups[v] = backup
	if parent != r.oldParent {
		r.Move(v, parent)
		r.touchNode(v)
		for _, path := range [2][]int32{r.Leaving, r.Joining} {
			for _, u := range path {
				r.touchNode(u)
			}
		}
		r.touchCrossings(v)
	}
	r.evaluate()
	return r.effect, true
}

// touchNode notes that v's load or one of its links has changed.
func (r *Routes) touchNode(v int32) {
	if r.Nodes[v].Parent != mesh.NoParent {
		r.touchLink(toParent(v))
		r.touchLink(toBackup(v))
		r.touchBackupOf(v)
	}
}

// touchBackupOf notes the two failures in which v sends to its backup.
func (r *Routes) touchBackupOf(v int32) {
	r.touchFailure(linkFailure(v))
	if parent := r.Nodes[v].Parent; r.Nodes[parent].Parent != mesh.NoParent {
		r.touchFailure(nodeFailure(parent))
	}
}

// touchCrossings notes the backups that lead into or out of v's subtree, whose routes have moved with it.
func (r *Routes) touchCrossings(v int32) {
	r.subtree = append(r.subtree[:0], v)
	for k := 0; k < len(r.subtree); k++ {
		r.subtreeMarks[r.subtree[k]] = r.stamp
		for _, a := range r.In(int(r.subtree[k])) {
			if r.Nodes[r.From[a]].Arc == a {
				r.subtree = append(r.subtree, r.From[a])
			}
		}
	}
	for _, u := range r.subtree {
		if a := r.Backups[u]; a != instance.NoArc && r.subtreeMarks[r.To[a]] != r.stamp {
			r.touchBackupOf(u)
		}
		for _, a := range r.In(int(u)) {
			if from := r.From[a]; r.Backups[from] == a && r.subtreeMarks[from] != r.stamp {
				r.touchBackupOf(from)
			}
		}
		r.Work += 1 + len(r.In(int(u)))/3
	}
}

func (r *Routes) touchFailure(failure int32) {
	if r.failureMarks[failure] != r.stamp {
		r.failureMarks[failure] = r.stamp
		r.failures = append(r.failures, failure)
	}
}

func (r *Routes) touchLink(id int32) {
	if r.linkMarks[id] != r.stamp {
		r.linkMarks[id] = r.stamp
		r.next[id].worst = detour{}
		r.touchedLinks = append(r.touchedLinks, id)
	}
}

// evaluate plays the touched failures again, and works out the effect.
func (r *Routes) evaluate() {
	r.effect = Effect{ByArc: r.effect.ByArc[:0]}
	for k, failure := range r.failures {
		if k == len(r.fresh) {
			r.fresh = append(r.fresh, outcome{})
		}
		old := &r.outcomes[failure]
		now := &r.fresh[k]
		r.play(failure, now)
		r.effect.Exposed += int(now.silenced - old.silenced)
		for _, d := range old.detours {
			r.touchLink(d.id)
		}
		for _, d := range now.detours {
			r.touchLink(d.id)
			r.next[d.id].worst.raise(detour{failure, d.packets})
		}
		r.Work += 2 + (len(old.detours)+len(now.detours))/2
	}
	for _, id := range r.touchedLinks {
		old := &r.links[id]
		now := &r.next[id]
		now.worst.raise(r.worstUntouched(old))
		now.arc, now.cells = r.cells(id, now.worst.packets)
		if now.arc == old.arc {
			r.effect.add(now.arc, now.cells-old.cells)
		} else {
			r.effect.add(old.arc, -old.cells)
			r.effect.add(now.arc, now.cells)
		}
	}
	r.Work += len(r.touchedLinks)
}

func (d *detour) raise(other detour) {
	if other.packets > d.packets {
		*d = other
	}
}

func (e *Effect) add(a instance.Arc, cells int32) {
	if cells != 0 {
		e.Cells += int(cells)
		e.ByArc = append(e.ByArc, instance.Demand{Arc: a, Cells: int(cells)})
	}
}

// worstUntouched is the link's largest detour among the failures that the move leaves as they were.
func (r *Routes) worstUntouched(l *link) (worst detour) {
	if r.failureMarks[l.worst.id] != r.stamp {
		return l.worst
	}
	for _, d := range l.detours {
		if d.packets > worst.packets && r.failureMarks[d.id] != r.stamp {
			worst = d
		}
	}
	r.Work += len(l.detours) / 8
	return worst
}

// Commit keeps the move that was tried.
func (r *Routes) Commit() {
	r.Exposed += r.effect.Exposed
	for _, id := range r.touchedLinks {
		l := &r.links[id]
		r.Work += 1 + len(l.detours)/6
		r.next[id].detours = slices.DeleteFunc(l.detours, func(d detour) bool {
			return r.failureMarks[d.id] == r.stamp
		})
		*l = r.next[id]
	}
	for k, failure := range r.failures {
		// The old outcome's storage serves the next trial.
		r.outcomes[failure], r.fresh[k] = r.fresh[k], r.outcomes[failure]
		for _, d := range r.outcomes[failure].detours {
			r.links[d.id].detours = append(r.links[d.id].detours, detour{failure, d.packets})
		}
	}
}

// Undo takes back the move that was tried.
func (r *Routes) Undo() {
	r.Backups[r.node] = r.oldBackup
	if r.Nodes[r.node].Arc != r.oldParent {
		r.Trace(r.node, r.To[r.oldParent])
		r.Move(r.node, r.oldParent)
	}
}
