package mesh

import (
	"slices"
	"sort"
)

// Failure is the loss of one node that is not a gateway, or of one link of the tree. The nodes that
// lose their parent send to their backup, if they have one, and all others keep their parent.
type Failure struct {
	// Node is the node that is lost or, if Link is set, the one that loses the link to its parent.
	Node int
	Link bool
	// Silenced counts the living nodes whose packets then reach no gateway. CutOff counts those of
	// them that no path joins to a gateway, whatever the routing.
	Silenced, CutOff int
}

// Exposed counts the silenced nodes that a better plan might have served.
func (f Failure) Exposed() int { return f.Silenced - f.CutOff }

// Failures lists what the loss of each link of a valid plan's tree costs, and the loss of each node
// that has children. They come in the order of the nodes.
func (p *Problem) Failures(plan Plan) []Failure { return p.playFailures(plan).failures }

// Exposed sums [Failure.Exposed] over all failures of a valid plan.
func (p *Problem) Exposed(plan Plan) int { return p.playFailures(plan).exposed }

// failureReplay plays every failure of one tree.
type failureReplay struct {
	tree, backups Tree
	// order has the nodes in preorder. The subtree of i is the size[i] nodes from order[place[i]] on.
	order, place, size []int
	load               []int

	failures []Failure
	exposed  int
	// toParent and toBackup are the most packets on each node's two links, in any failure. They and
	// the rest are nil if the plan has no backups.
	toParent, toBackup []worstCase
	// dependants lists the orphans whose backups lie below each orphan, and added has the packets that
	// each node relays on top of its load. Both are empty between failures.
	dependants [][]int
	added      []int
	// served and detoured are kept from one failure to the next only for their storage.
	served, detoured []int
}

// worstCase is the packets on a link, and the failure that puts them there.
type worstCase struct {
	packets int
	failure Failure
}

func (w *worstCase) raise(packets int, f Failure) {
	if packets > w.packets {
		*w = worstCase{packets, f}
	}
}

func (p *Problem) playFailures(plan Plan) *failureReplay {
	r := p.newFailureReplay(plan)
	loss := p.net.cutOff()
	var children []int
	for i, parent := range r.tree {
		if parent == NoParent {
			continue
		}
		children = r.appendChildren(children[:0], i)
		if len(children) > 0 {
			r.play(Failure{Node: i, CutOff: loss.byNode[i]}, children)
		}
		r.play(Failure{Node: i, Link: true, CutOff: loss.byLink(i, parent)}, []int{i})
	}
	return r
}

func (p *Problem) newFailureReplay(plan Plan) *failureReplay {
	n := p.net.Len()
	r := &failureReplay{
		tree: plan.Tree, backups: plan.Backups, order: plan.Tree.preorder(),
		place: make([]int, n), size: make([]int, n), load: make([]int, n), failures: make([]Failure, 0, 2*n),
	}
	for place, i := range slices.Backward(r.order) {
		r.place[i] = place
		r.size[i]++
		r.load[i] += p.net.nodes[i].Packets
		if parent := r.tree[i]; parent != NoParent {
			r.size[parent] += r.size[i]
			r.load[parent] += r.load[i]
		}
	}
	if r.backups == nil {
		return r
	}
	r.toParent = make([]worstCase, n)
	r.toBackup = make([]worstCase, n)
	r.dependants = make([][]int, n)
	r.added = make([]int, n)
	for i, load := range r.load {
		r.toParent[i] = worstCase{load, Failure{Node: NoParent}}
	}
	return r
}

// appendChildren appends those of i, in preorder.
func (r *failureReplay) appendChildren(children []int, i int) []int {
	for place := r.place[i] + 1; place < r.place[i]+r.size[i]; place += r.size[r.order[place]] {
		children = append(children, r.order[place])
	}
	return children
}

// below reports whether j is in the subtree of i.
func (r *failureReplay) below(j, i int) bool {
	return r.place[i] <= r.place[j] && r.place[j] < r.place[i]+r.size[i]
}

// play records a failure. The orphans are the nodes that lose their parent, in preorder.
func (r *failureReplay) play(f Failure, orphans []int) {
	for _, orphan := range orphans {
		f.Silenced += r.size[orphan]
	}
	if r.backups != nil {
		r.findServed(f.Node, orphans)
		for _, orphan := range r.served {
			f.Silenced -= r.size[orphan]
		}
		r.loadDetours(f)
	}
	r.failures = append(r.failures, f)
	r.exposed += f.Exposed()
}

// findServed lists the orphans whose backup lies outside the lost subtree, or below an orphan that is
// served. Each comes after the one that it depends on.
func (r *failureReplay) findServed(lost int, orphans []int) {
	served := r.served[:0]
	for _, orphan := range orphans {
		switch backup := r.backups[orphan]; {
		case backup == NoParent:
		case !r.below(backup, lost):
			served = append(served, orphan)
		default:
			next := sort.Search(len(orphans), func(k int) bool { return r.place[orphans[k]] > r.place[backup] })
			above := orphans[next-1]
			r.dependants[above] = append(r.dependants[above], orphan)
		}
	}
	for k := 0; k < len(served); k++ {
		served = append(served, r.dependants[served[k]]...)
	}
	for _, orphan := range orphans {
		r.dependants[orphan] = r.dependants[orphan][:0]
	}
	r.served = served
}

// loadDetours sends the served orphans' packets to their backups, and on from there. The links above
// the failure carry no more than before, so a walk ends there, or at another orphan.
func (r *failureReplay) loadDetours(f Failure) {
	r.detoured = r.detoured[:0]
	for _, orphan := range slices.Backward(r.served) {
		packets := r.load[orphan] + r.added[orphan]
		r.toBackup[orphan].raise(packets, f)
		for i := r.backups[orphan]; r.tree[i] != NoParent && !r.below(f.Node, i); i = r.tree[i] {
			if r.added[i] == 0 && packets > 0 {
				r.detoured = append(r.detoured, i)
			}
			r.added[i] += packets
			if r.tree[i] != f.Node {
				r.toParent[i].raise(r.load[i]+r.added[i], f)
			}
		}
	}
	for _, i := range r.detoured {
		r.added[i] = 0
	}
}
