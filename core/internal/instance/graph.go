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
	notify, hubs [][]int
}

// hubDegree is the number of nodes heard from which marking them all costs more than being asked.
const hubDegree = 512

func newChannelGraph(inst *Instance, twoWay bool) *Graph {
	p, n := inst.Problem, inst.Net.Len()
	g := &Graph{Instance: inst, Capacity: p.Channels(), PerChannel: true, TwoWay: twoWay, notify: make([][]int, n)}
	for v := range n {
		if len(p.Heard(v)) < hubDegree {
			g.notify[v] = p.Heard(v)
			continue
		}
		if g.hubs == nil {
			g.hubs = make([][]int, n)
		}
		for _, u := range p.Heard(v) {
			if len(p.Heard(u)) >= hubDegree {
				g.notify[v] = append(g.notify[v], u)
			} else {
				g.hubs[u] = append(g.hubs[u], v)
			}
		}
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
