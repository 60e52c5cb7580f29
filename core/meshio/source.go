package meshio

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

// Source is what a problem's file says beyond the problem itself. It stays with the problem
// through [mesh.Problem.With], and so knows nodes by their ids.
type Source struct {
	spec Spec
	// revised says that the latest reading of the file differs from the first.
	revised bool
	// fixesParents says that the spec gives some node a fixed parent.
	fixesParents bool
	// net is the network as it was read, and nodes is by its indices.
	net   *mesh.Network
	nodes []sourceNode
	// capacities is by the ids of a link's ends, the lower first.
	capacities  map[[2]string]float64
	provisional []string
	trace       *Trace
}

type sourceNode struct {
	name                string
	latitude, longitude float64
	onEarth             bool
	// marked says that the spec makes it a gateway.
	marked bool
	nodeLoads
}

// SourceOf returns the source of a problem that this package read. Any other has an empty one.
func SourceOf(p *mesh.Problem) *Source {
	if source, ok := p.Source().(*Source); ok {
		return source
	}
	return &Source{}
}

func (a *assembly) source() *Source {
	s := &Source{spec: a.opts, revised: a.Revised, net: a.net, nodes: make([]sourceNode, 0, a.net.Len())}
	s.spec.ProvisionalGateways = false
	if s.spec.Nodes != nil {
		s.spec.NodesFile = cmp.Or(s.spec.NodesFile, "-")
		s.spec.Nodes = nil
	}
	if a.Trace != nil {
		s.trace = newTrace(a.Trace)
	}
	for i, node := range a.nodes {
		if a.index.node(i) < 0 {
			continue
		}
		stated := &a.Nodes[i]
		s.fixesParents = s.fixesParents || a.opts.Radio.Parents != "" && stated.Text(netgraph.Parent) != ""
		n := sourceNode{name: strings.Clone(stated.Text(netgraph.Label)), marked: node.Gateway, nodeLoads: a.loads[i]}
		n.latitude, n.onEarth = stated.Get(netgraph.Latitude)
		n.longitude, _ = stated.Get(netgraph.Longitude)
		s.nodes = append(s.nodes, n)
	}
	for _, i := range a.provisional {
		s.nodes[a.index.node(i)].marked = false
		s.provisional = append(s.provisional, a.nodes[i].ID)
	}
	if a.opts.Traffic.Capacity != "" {
		s.capacities = a.capacities()
	}
	return s
}

// node returns what the file says of a node. One that it lacks has just the usual load.
func (s *Source) node(id string) sourceNode {
	if s.net != nil {
		if i, found := s.net.Index(id); found {
			return s.nodes[i]
		}
	}
	return sourceNode{nodeLoads: nodeLoads{up: 1}}
}

func linkKey(a, b string) [2]string { return [2]string{min(a, b), max(a, b)} }

func (a *assembly) capacities() map[[2]string]float64 {
	key := func(l mesh.Link) [2]string { return linkKey(a.nodes[l.A].ID, a.nodes[l.B].ID) }
	capacities := make(map[[2]string]float64, len(a.pairs.links))
	for _, l := range a.pairs.radio {
		capacities[key(l)] = a.pairs.qualities[l].Rate.Float()
	}
	for _, l := range a.pairs.wires {
		delete(capacities, key(l))
	}
	for _, wire := range a.Wires {
		before, repeated := capacities[key(wire.Link)]
		if wire.Rate.Num > 0 && (!repeated || wire.Rate.Float() < before) {
			capacities[key(wire.Link)] = wire.Rate.Float()
		}
	}
	return capacities
}

// ProvisionalGateways lists the gateways that [Spec.ProvisionalGateways] made up. It is nil if there were real ones.
func (s *Source) ProvisionalGateways() []string { return slices.Clone(s.provisional) }

// Loads returns the packets that a node sends and receives. A gateway has those that it would have as any other node.
func (s *Source) Loads(id string) (up, down int) { return s.node(id).up, s.node(id).down }

// Demands is [Source.Loads] in the unit of the capacities. Both are 0 unless the spec has a Capacity.
func (s *Source) Demands(id string) (up, down float64) {
	return s.node(id).demandUp, s.node(id).demandDown
}

// Capacity returns the speed of the link between two nodes, if the spec has a Capacity. A wire may have none.
func (s *Source) Capacity(a, b string) (capacity float64, ok bool) {
	capacity, ok = s.capacities[linkKey(a, b)]
	return capacity, ok
}

// Name returns a node's name, label or host name, or else its id. Names need not be distinct.
func (s *Source) Name(id string) string { return cmp.Or(s.node(id).name, id) }

// LatLon returns a node's latitude and longitude in degrees, if the file has them.
func (s *Source) LatLon(id string) (latitude, longitude float64, ok bool) {
	n := s.node(id)
	return n.latitude, n.longitude, n.onEarth
}

// Trace returns the file as a trace over time, or nil if it is no K7 trace.
func (s *Source) Trace() *Trace { return s.trace }

// Revised reports whether [LatestReading] may make another problem of the file than [FirstReading].
func (s *Source) Revised() bool { return s.revised }

// SpecOf returns the spec that turns a problem's file into that problem. It lacks Nodes.
//
// Where a program built or varied the problem, the spec has what settings can say of it: the
// gateways, a load that all nodes share, and the radio. Link qualities and fixed parents that came
// from no file go by the keys that [WriteAnnotated] writes. No setting can say that nodes or links were
// taken away, or give uneven loads, wires or hearing. Verify such a plan against the problem itself.
func SpecOf(p *mesh.Problem) Spec {
	source := SourceOf(p)
	spec := source.spec
	spec.describeNodes(p.Network(), source)
	spec.describeDownlink(p.Downlink(), source)
	spec.describeRadio(p, source)
	return spec
}

func (s *Spec) describeNodes(net *mesh.Network, source *Source) {
	var gateways []string
	var loads []int
	var otherGateways, otherLoads bool
	for i := range net.Len() {
		node := net.Node(i)
		read := source.node(node.ID)
		otherGateways = otherGateways || node.Gateway != read.marked
		if node.Gateway {
			gateways = append(gateways, node.ID)
			continue
		}
		loads = append(loads, node.Packets)
		otherLoads = otherLoads || node.Packets != read.up
	}
	if otherGateways {
		s.Gateways = gateways
	}
	if otherLoads && len(slices.Compact(loads)) == 1 && s.Traffic.Capacity == "" {
		s.Packets = &loads[0]
	}
}

func (s *Spec) describeDownlink(downlink *mesh.Problem, source *Source) {
	if downlink == nil {
		s.Downlink = false
		s.PacketsDown = nil
		s.Traffic.DemandDown = ""
		return
	}
	var loads []int
	other := false
	for i := range downlink.Network().Len() {
		if node := downlink.Network().Node(i); !node.Gateway {
			loads = append(loads, node.Packets)
			other = other || !s.Downlink || node.Packets != source.node(node.ID).down
		}
	}
	s.Downlink = true
	if other && len(slices.Compact(loads)) == 1 && s.Traffic.Capacity == "" {
		s.PacketsDown = &loads[0]
	}
}

// describeRadio sets what differs from the spec.
func (s *Spec) describeRadio(p *mesh.Problem, source *Source) {
	read := s.radio()
	radio := p.Radio()
	if p.Interference() != cmp.Or(read.Interference, mesh.Protocol) {
		s.Radio.Interference = p.Interference()
	}
	if p.Channels() != max(read.Channels, 1) {
		s.Radio.Channels = p.Channels()
	}
	if p.QueueLimit() != max(read.QueueLimit, 0) {
		s.Radio.QueueLimit = cmp.Or(p.QueueLimit(), NoQueueLimit)
	}
	if p.Headroom().Float() != read.Headroom.Float() {
		s.Radio.Headroom = p.Headroom()
	}
	if hops := max(radio.InterferenceHops, 1); hops != max(read.InterferenceHops, 1) {
		s.Radio.InterferenceHops = hops
	}
	if len(radio.Parents) > 0 {
		s.Radio.Parents = cmp.Or(s.Radio.Parents, "parent")
	} else if source.fixesParents {
		s.Radio.Parents = ""
	}
	if source.net == nil {
		s.describeQualities(radio.Links)
	}
}

// describeQualities names the keys for the links of a problem that no file gave.
func (s *Spec) describeQualities(links map[mesh.Link]mesh.Quality) {
	minPDR := s.radio().MinPDR
	for _, q := range links {
		if q.Rate.Float() != 1 {
			s.Radio.Rate = "rate"
		}
		if q.PDR.Float() != 1 {
			s.Radio.PDR = "pdr"
		}
		if q.PDR.Float() < minPDR.Float() {
			s.Radio.MinPDR = mesh.Fraction{Num: 1, Den: 100}
		}
	}
}
