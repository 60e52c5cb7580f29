package failover

import (
	"github.com/rps/rps/core/internal/instance"
)

// replay is the scratch memory for playing one failure.
type replay struct {
	orphans []orphan
	// paths holds the orphans' paths, one after the other.
	paths []int32
	// orphanOf gives each orphan's position in orphans, and added the packets on each link so far.
	orphanOf, added []int32
}

func newReplay(nodes int) replay {
	return replay{orphanOf: make([]int32, nodes), added: make([]int32, 2*nodes)}
}

// orphan is a node that has lost its parent.
type orphan struct {
	node int32
	// Its packets go to its backup, and up the links of paths[from:to]. They then come to the
	// orphan next, or to one of the two ends below.
	from, to, next int32
}

// The ends of a path that comes to no other orphan.
const (
	// rejoined is at a gateway, or on the route that the packets had before. No link above carries more for them.
	rejoined = -1
	lost     = -2
)

// play works out what a failure does.
func (r *Routes) play(failure int32, out *outcome) {
	failed := failure / 2
	r.orphans = r.orphans[:0]
	r.paths = r.paths[:0]
	if failure == linkFailure(failed) {
		r.orphans = append(r.orphans, orphan{node: failed})
	} else {
		for _, a := range r.In(int(failed)) {
			if child := r.From[a]; r.Nodes[child].Arc == a {
				r.orphanOf[child] = int32(len(r.orphans))
				r.orphans = append(r.orphans, orphan{node: child})
			}
		}
		r.Work += len(r.In(int(failed))) / 6
	}
	for k := range r.orphans {
		r.follow(&r.orphans[k], failed)
	}
	r.Work += len(r.paths) / 2

	out.silenced = 0
	out.detours = out.detours[:0]
	for k, o := range r.orphans {
		if r.served(int32(k)) {
			r.divert(int32(k), out)
		} else {
			out.silenced += r.Size(o.node)
		}
	}
	for k, d := range out.detours {
		out.detours[k].packets = r.added[d.id]
		r.added[d.id] = 0
	}
}

// follow finds an orphan's path when the given node, or its link, has failed.
func (r *Routes) follow(o *orphan, failed int32) {
	o.next = lost
	if r.Backups[o.node] == instance.NoArc {
		return
	}
	o.from = int32(len(r.paths))
	var below bool
	r.paths, below = r.Climb(r.paths, r.To[r.Backups[o.node]], failed)
	o.to = int32(len(r.paths))
	switch {
	case !below:
		o.next = rejoined
	case o.node != failed:
		// The path's last node is an orphan, whose own link is dead.
		o.to--
		o.next = r.orphanOf[r.paths[o.to]]
	}
}

// served reports whether the k-th orphan's packets get out of the lost subtree.
func (r *Routes) served(k int32) bool {
	for range r.orphans {
		k = r.orphans[k].next
		if k < 0 {
			break
		}
	}
	return k == rejoined
}

// divert adds the packets of the k-th orphan's subtree to the links that they take.
func (r *Routes) divert(k int32, out *outcome) {
	packets := r.Nodes[r.orphans[k].node].Load
	add := func(link int32) {
		if r.added[link] == 0 {
			out.detours = append(out.detours, detour{id: link})
		}
		r.added[link] += packets
	}
	for ; k != rejoined && packets > 0; k = r.orphans[k].next {
		o := r.orphans[k]
		add(toBackup(o.node))
		for _, v := range r.paths[o.from:o.to] {
			add(toParent(v))
		}
	}
}
