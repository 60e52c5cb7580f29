package instance

// Graph is a conflict graph: its vertices are the arcs, and two are adjacent if they
// may not be used at once. A slot holds Capacity independent sets of it.
//
// The graph is never stored, since a dense network has 10⁸ conflicting pairs. A cell
// keeps the nodes that hear its receiver from sending, and those that hear its sender
// from receiving, so neighbourhoods answer every question.
type Graph struct {
	*Instance
	Capacity int
	// PerChannel says that this is the graph of one channel. Otherwise only a shared node is a conflict.
	PerChannel bool
	// TwoWay says that both ends of a cell send and receive, as with acknowledgements.
	TwoWay bool

	// A cell marks the nodes in notify, which are all that its end hears, unless that is a hub.
	// Hubs mark only each other; every other node asks the hubs that it hears.
	notify, hubs [][]int32
}

// hubDegree is the number of nodes heard from which marking them all costs more than being asked.
const hubDegree = 512

func newChannelGraph(inst *Instance, twoWay bool) *Graph {
	p, n := inst.Problem, inst.Net.Len()
	g := &Graph{Instance: inst, Capacity: p.Channels(), PerChannel: true, TwoWay: twoWay, notify: make([][]int32, n)}
	ends := 0
	for v := range n {
		if ends += len(p.Heard(v)); len(p.Heard(v)) >= hubDegree && g.hubs == nil {
			g.hubs = make([][]int32, n)
		}
	}
	storage := make([]int32, 0, ends)
	for v := range n {
		first, hub := len(storage), len(p.Heard(v)) >= hubDegree
		for _, u := range p.Heard(v) {
			if hub && len(p.Heard(u)) < hubDegree {
				g.hubs[u] = append(g.hubs[u], int32(v))
			} else {
				storage = append(storage, int32(u))
			}
		}
		g.notify[v] = storage[first:]
	}
	return g
}

// Heard lists the nodes that v disturbs, ascending.
func (g *Graph) Heard(v int32) []int {
	if !g.PerChannel {
		return nil
	}
	return g.Problem.Heard(int(v))
}

// Conflict reports whether a and b are adjacent. An arc conflicts with itself.
func (g *Graph) Conflict(a, b Arc) bool {
	i, j, k, l := int(g.From[a]), int(g.To[a]), int(g.From[b]), int(g.To[b])
	if i == k || i == l || j == k || j == l {
		return true
	}
	p := g.Problem
	return g.PerChannel && (p.Hears(j, k) || p.Hears(l, i) || g.TwoWay && (p.Hears(i, k) || p.Hears(j, l)))
}
