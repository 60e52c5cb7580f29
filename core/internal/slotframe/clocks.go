package slotframe

// bridge is a link over which a tree gets its time from one that has it already.
type bridge struct {
	from, to int
	cost     float64
}

// bridgeWeight makes a bridge of ratio 1/2 as bad as so many more hops for the time to travel.
const bridgeWeight = 4

// chooseTimeSources gives each connected part of the network one clock, that of its first gateway. A node
// follows its parent. The tree of a further gateway is attached by its cheapest bridge, as in Prim's
// algorithm. From that bridge the time travels up to the gateway, against the usual direction.
func (f *Frame) chooseTimeSources() {
	members := make([][]int, len(f.Nodes))
	for i := range f.Nodes {
		node := &f.Nodes[i]
		node.TimeSource = node.Parent
		node.SecondSource = node.Backup
		members[node.Gateway] = append(members[node.Gateway], i)
	}
	attached := make([]bool, len(f.Nodes))
	cheapest := make([]*bridge, len(f.Nodes))
	gateways := f.Problem.Network().Gateways()
	for range gateways {
		gateway := nextTree(gateways, attached, cheapest)
		if b := cheapest[gateway]; b != nil {
			f.attach(*b, attached)
		}
		attached[gateway] = true
		for _, i := range members[gateway] {
			f.offerBridges(i, attached, cheapest)
		}
	}
	for _, node := range f.Nodes {
		for _, source := range []int{node.TimeSource, node.SecondSource} {
			if source != None {
				f.Nodes[source].Beacons = true
			}
		}
	}
}

// nextTree returns the gateway with the cheapest bridge or, if none has one, the first that is left.
func nextTree(gateways []int, attached []bool, cheapest []*bridge) int {
	next := None
	for _, g := range gateways {
		switch {
		case attached[g]:
		case next == None, cheapest[g] != nil && (cheapest[next] == nil || cheapest[g].cost < cheapest[next].cost):
			next = g
		}
	}
	return next
}

func (f *Frame) offerBridges(from int, attached []bool, cheapest []*bridge) {
	for _, to := range f.Problem.Network().Neighbours(from) {
		gateway := f.Nodes[to].Gateway
		if attached[gateway] {
			continue
		}
		cost := float64(f.Nodes[from].Hops+f.Nodes[to].Hops) + bridgeWeight/f.PDR(from, to)
		if cheapest[gateway] == nil || cost < cheapest[gateway].cost {
			cheapest[gateway] = &bridge{from: from, to: to, cost: cost}
		}
	}
}

// attach turns the time sources round between a bridge and its tree's gateway.
func (f *Frame) attach(b bridge, attached []bool) {
	source := b.from
	for i := b.to; i != None; i = f.Nodes[i].Parent {
		f.Nodes[i].TimeSource = source
		f.Nodes[i].SecondSource = f.bestAttachedNeighbour(i, source, attached)
		source = i
	}
}

// bestAttachedNeighbour returns i's best neighbour but one in the trees that have their time, or [None].
func (f *Frame) bestAttachedNeighbour(i, except int, attached []bool) int {
	best := None
	for _, j := range f.Problem.Network().Neighbours(i) {
		if j != except && attached[f.Nodes[j].Gateway] && (best == None || f.PDR(i, j) > f.PDR(i, best)) {
			best = j
		}
	}
	return best
}

// PDR is the chance that a send between two neighbours is received and acknowledged.
func (f *Frame) PDR(i, j int) float64 {
	if f.Problem.Wired(i, j) {
		return 1
	}
	return f.Problem.Quality(i, j).PDR.Float()
}
