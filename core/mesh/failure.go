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
	// children are in preorder. The subtree of i is the size[i] nodes from place[i] on in that order.
	children    [][]int
	place, size []int
	load        []int

	failures []Failure
	exposed  int
	// toParent and toBackup are the most packets on each node's two links, in any failure.
	toParent, toBackup []worstCase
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
	n := p.net.Len()
	r := &failureReplay{
		tree: plan.Tree, backups: plan.Backups, children: make([][]int, n), place: make([]int, n), size: make([]int, n),
		load: make([]int, n), toParent: make([]worstCase, n), toBackup: make([]worstCase, n),
	}
	order := plan.Tree.preorder()
	for place, i := range order {
		r.place[i] = place
		if parent := r.tree[i]; parent != NoParent {
			r.children[parent] = append(r.children[parent], i)
		}
	}
	for _, i := range slices.Backward(order) {
		r.size[i]++
		r.load[i] += p.net.nodes[i].Packets
		r.toParent[i] = worstCase{r.load[i], Failure{Node: NoParent}}
		if parent := r.tree[i]; parent != NoParent {
			r.size[parent] += r.size[i]
			r.load[parent] += r.load[i]
		}
	}
	byNode, byLink := p.net.cutOff()
	for i, parent := range r.tree {
		if parent == NoParent {
			continue
		}
		if len(r.children[i]) > 0 {
			r.play(Failure{Node: i, CutOff: byNode[i]}, r.children[i])
		}
		r.play(Failure{Node: i, Link: true, CutOff: byLink[between(i, parent)]}, []int{i})
	}
	return r
}

// below reports whether j is in the subtree of i.
func (r *failureReplay) below(j, i int) bool {
	return r.place[i] <= r.place[j] && r.place[j] < r.place[i]+r.size[i]
}

// play sends the orphans, which come in preorder, to their backups.
func (r *failureReplay) play(f Failure, orphans []int) {
	// An orphan is served if its backup lies outside the lost subtree, or below an orphan that is served.
	var served []int
	dependants := map[int][]int{}
	for _, orphan := range orphans {
		f.Silenced += r.size[orphan]
		if r.backups == nil || r.backups[orphan] == NoParent {
			continue
		}
		backup := r.backups[orphan]
		if !r.below(backup, f.Node) {
			served = append(served, orphan)
			continue
		}
		above := orphans[sort.Search(len(orphans), func(k int) bool { return r.place[orphans[k]] > r.place[backup] })-1]
		dependants[above] = append(dependants[above], orphan)
	}
	for k := 0; k < len(served); k++ { //nolint:intrange // The list grows.
		f.Silenced -= r.size[served[k]]
		served = append(served, dependants[served[k]]...)
	}
	r.failures = append(r.failures, f)
	r.exposed += f.Exposed()

	// The links above the failure carry no more than before, so a walk ends there, or at another orphan.
	added := map[int]int{}
	for _, orphan := range slices.Backward(served) {
		packets := r.load[orphan] + added[orphan]
		r.toBackup[orphan].raise(packets, f)
		for i := r.backups[orphan]; r.tree[i] != NoParent && !r.below(f.Node, i); i = r.tree[i] {
			added[i] += packets
			if r.tree[i] != f.Node {
				r.toParent[i].raise(r.load[i]+added[i], f)
			}
		}
	}
}

// cutOff counts the nodes that lose every path to a gateway with each node, and with each link that
// is a bridge. It is Hopcroft and Tarjan's depth-first search (1973), with all gateways as one root.
func (n *Network) cutOff() (byNode []int, byLink map[Link]int) {
	byNode = make([]int, n.Len())
	byLink = map[Link]int{}
	// found is the time at which the search reached a node, and 0 for a gateway. low is the earliest
	// such time that one more link reaches from the node's descendants, and size counts them.
	found := make([]int, n.Len())
	low := make([]int, n.Len())
	size := make([]int, n.Len())
	clock := 0
	var visit func(i, parent int)
	visit = func(i, parent int) {
		for _, j := range n.neighbours[i] {
			if j == parent {
				continue
			}
			if found[j] > 0 || n.nodes[j].Gateway {
				low[i] = min(low[i], found[j])
				continue
			}
			clock++
			found[j] = clock
			low[j] = clock
			size[j] = 1
			visit(j, i)
			size[i] += size[j]
			low[i] = min(low[i], low[j])
			if low[j] >= found[i] {
				byNode[i] += size[j]
			}
			if low[j] > found[i] {
				byLink[between(i, j)] = size[j]
			}
		}
	}
	for _, gateway := range n.gateways {
		visit(gateway, NoParent)
	}
	return byNode, byLink
}
