package meshio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/demand"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

// TrafficOptions describe links and nodes in a unit such as Mbit/s, in place of rates and packets.
type TrafficOptions struct {
	// Capacity (--capacity) names the link attribute that gives each link's speed. The other options need it.
	Capacity string
	// Demand (--demand) names the node attribute that gives each node's traffic, in the same unit.
	// A number is the demand of every node, and the default is 1.
	Demand string
	// DemandDown (--demand-down) is the same for [Spec.Downlink]. The default is Demand.
	DemandDown string
	// DemandUnit (--demand-unit) is the demand that one packet a frame stands for, and CapacityUnit
	// (--capacity-unit) the capacity that moves one packet in a cell. Unless both are given, they are chosen
	// so that rounding costs little, and the problem's spec has them.
	DemandUnit, CapacityUnit mesh.Fraction
}

// demandSetting is the value of --demand or --demand-down.
type demandSetting struct {
	// key is "" if all nodes have the amount.
	key    string
	amount float64
}

func parseDemand(text string) demandSetting {
	amount, err := strconv.ParseFloat(cmp.Or(text, "1"), 64)
	if err != nil {
		return demandSetting{key: text}
	}
	return demandSetting{amount: amount}
}

func (o TrafficOptions) up() demandSetting   { return parseDemand(o.Demand) }
func (o TrafficOptions) down() demandSetting { return parseDemand(cmp.Or(o.DemandDown, o.Demand)) }

// checkTraffic refuses the flags for loads and speeds that do not go together.
func (s Spec) checkTraffic() error {
	o := s.Traffic
	inUnits := o.Capacity != ""
	hasDemandUnit := o.DemandUnit != mesh.Fraction{}
	hasCapacityUnit := o.CapacityUnit != mesh.Fraction{}
	unfit := func(d demandSetting) bool {
		return d.amount != 0 && !(d.amount >= netgraph.LeastAmount && d.amount <= netgraph.MostAmount)
	}
	for _, rule := range []struct {
		broken  bool
		message string
	}{
		{s.PacketsDown != nil && !s.Downlink, "--packets-down needs --downlink; add it"},
		{s.PacketsDown != nil && *s.PacketsDown < 0, "--packets-down is negative; use 0 or more"},
		{o.DemandDown != "" && !s.Downlink, "--demand-down needs --downlink; add it"},
		{o.Demand != "" && !inUnits, "--demand needs --capacity, the links' speeds; " +
			"add it, or give loads with --packets"},
		{o != TrafficOptions{} && !inUnits, "--demand-down, --demand-unit and --capacity-unit need --capacity; add it"},
		{inUnits && s.Radio.Rate != "", "--capacity and --rate cannot be combined; give the links' speeds with one"},
		{inUnits && s.Packets != nil, "--capacity and --packets cannot be combined; give the traffic with --demand"},
		{inUnits && s.PacketsDown != nil, "--capacity and --packets-down cannot be combined; use --demand-down"},
		{
			inUnits && s.Radio.QueueLimit > 0,
			"--capacity and --queue-limit cannot be combined, since packets then have no fixed size; omit one",
		},
		{unfit(o.up()), "--demand is no fit amount; use a number such as 2.5, or the key of a node attribute"},
		{unfit(o.down()), "--demand-down is no fit amount; use a number such as 2.5, or the key of a node attribute"},
		{hasDemandUnit != hasCapacityUnit, "--demand-unit and --capacity-unit go together; give both, or neither"},
		{
			hasDemandUnit && min(o.DemandUnit.Num, o.DemandUnit.Den, o.CapacityUnit.Num, o.CapacityUnit.Den) <= 0,
			"--demand-unit and --capacity-unit must be above 0; correct them, or omit both",
		},
	} {
		if rule.broken {
			return errors.New(rule.message)
		}
	}
	return nil
}

// loadKeys are the node attributes that give demands and the downlink's packets, where those are read.
func (s Spec) loadKeys() (keys netgraph.LoadKeys) {
	switch {
	case s.Traffic.Capacity != "" && s.Downlink:
		return netgraph.LoadKeys{Up: s.Traffic.up().key, Down: s.Traffic.down().key}
	case s.Traffic.Capacity != "":
		return netgraph.LoadKeys{Up: s.Traffic.up().key}
	case s.Downlink:
		return netgraph.LoadKeys{Down: "packets_down", Whole: true}
	}
	return keys
}

// nodeLoads are what a node sends and receives, whether or not it is a gateway.
type nodeLoads struct {
	up, down             int
	demandUp, demandDown float64
}

// readLoads gives each of the file's nodes its loads. Under --capacity the packets only say who has a demand.
func (a *assembly) readLoads() error {
	a.loads = make([]nodeLoads, len(a.Nodes))
	if a.opts.Traffic.Capacity != "" {
		return a.readDemands()
	}
	statedOr := func(given *int) func(stated float64, ok bool) int {
		return func(stated float64, ok bool) int {
			if ok {
				return int(stated)
			}
			return *cmp.Or(given, new(1))
		}
	}
	for i := range a.Nodes {
		a.loads[i].up = statedOr(a.opts.Packets)(a.Nodes[i].Get(netgraph.Packets))
		if a.opts.Downlink {
			a.loads[i].down = statedOr(a.opts.PacketsDown)(a.Nodes[i].Load(netgraph.Down))
		}
	}
	return nil
}

func (a *assembly) readDemands() error {
	up, err := a.demands("--demand", a.opts.Traffic.up(), netgraph.Up)
	down := make([]float64, len(up))
	if err == nil && a.opts.Downlink {
		down, err = a.demands("--demand-down", a.opts.Traffic.down(), netgraph.Down)
	}
	for i := 0; err == nil && i < len(up); i++ {
		a.loads[i] = nodeLoads{demandUp: up[i], demandDown: down[i]}
		if up[i]+down[i] > 0 {
			a.loads[i].up = 1
		}
	}
	return err
}

func (a *assembly) demands(flag string, setting demandSetting, direction netgraph.Direction) ([]float64, error) {
	demands := make([]float64, len(a.Nodes))
	var without []int
	found := false
	for i := range a.Nodes {
		amount, stated := a.Nodes[i].Load(direction)
		demands[i] = cmp.Or(amount, setting.amount)
		found = found || stated
		if mark, _ := a.Nodes[i].Get(netgraph.Gateway); !stated && mark == 0 {
			without = append(without, i)
		}
	}
	switch {
	case setting.key == "":
	case !found:
		return nil, fmt.Errorf("%s: no node has a value for %s; %s",
			flag, message.Quote(setting.key), a.NodeKeys.Remedy())
	case len(without) > 0 && (direction == netgraph.Up || setting != a.opts.Traffic.up()):
		a.Warnf("took the demand as 0 for %s without %s: %s",
			message.Count(len(without), "node"), message.Quote(setting.key), listIDs(a.Graph, without))
	}
	return demands, nil
}

// withLoads gives the problem its downlink, and under --capacity its packets and rates.
func (a *assembly) withLoads(ctx context.Context, p *mesh.Problem) (*mesh.Problem, error) {
	var edits []mesh.Edit
	if o := &a.opts.Traffic; o.Capacity != "" {
		traffic := a.source().traffic(p, a.opts.Downlink)
		units := demand.Units{Demand: o.DemandUnit, Capacity: o.CapacityUnit}
		if units == (demand.Units{}) {
			units = traffic.Units()
		}
		o.DemandUnit = units.Demand
		o.CapacityUnit = units.Capacity
		for i, l := range a.loads {
			a.loads[i].up = units.Packets(l.demandUp)
			a.loads[i].down = units.Packets(l.demandDown)
		}
		radio := p.Radio()
		radio.Links = a.linkQualities(units.Rate)
		edits = append(edits, mesh.WithRadio(radio), mesh.WithLoads(a.keptLoads(func(l nodeLoads) int { return l.up })))
	}
	if a.opts.Downlink {
		edits = append(edits, mesh.WithDownlink(a.keptLoads(func(l nodeLoads) int { return l.down })))
	}
	return p.With(ctx, append(edits, mesh.WithSource(a.source()))...)
}

func (a *assembly) keptLoads(load func(nodeLoads) int) []int {
	var loads []int
	for i, l := range a.loads {
		if a.index.node(i) >= 0 {
			loads = append(loads, load(l))
		}
	}
	return loads
}

// traffic gives the demands and capacities of p, which is the source's problem or a variant of it.
func (s *Source) traffic(p *mesh.Problem, withDownlink bool) *demand.Traffic {
	net := p.Network()
	t := &demand.Traffic{Problem: p, Up: make([]float64, net.Len())}
	t.Capacity = func(i, j int) float64 {
		if capacity, stated := s.Capacity(net.Node(i).ID, net.Node(j).ID); stated {
			return capacity
		}
		return math.Inf(1) // a wire's
	}
	down := make([]float64, net.Len())
	for i := range t.Up {
		if node := net.Node(i); !node.Gateway {
			t.Up[i], down[i] = s.Demands(node.ID)
		}
	}
	if withDownlink {
		t.Down = down
	}
	return t
}

// Served is the multiple of every node's demand that a result's frame carries as it repeats. On each link,
// capacity × delivery ratio × cells / slots is at least that multiple of the demand through it.
// It is +Inf if nothing limits it. ok is false unless the problem was read with a Capacity.
func Served(res *core.Result) (served float64, ok bool) {
	traffic := trafficOf(res.Problem)
	if traffic == nil {
		return 0, false
	}
	served, _ = traffic.Served(res.Plan())
	return served, true
}

// LimitingWire returns the wire whose capacity limits [Served], if one does. The search takes every
// wire for fast enough, so another tree may well serve more.
func LimitingWire(res *core.Result) (wire mesh.Transmission, ok bool) {
	traffic := trafficOf(res.Problem)
	if traffic == nil {
		return wire, false
	}
	served, i := traffic.Served(res.Plan())
	wire = mesh.Transmission{From: i, To: res.Tree[i]}
	return wire, !math.IsInf(served, 1) && res.Problem.Wired(wire.From, wire.To)
}

// MostServed is a bound on [Served] for every plan of the result's problem, whatever its packet size.
// It builds on the result's certificate, if it has one.
func MostServed(res *core.Result) (most float64, ok bool) {
	traffic := trafficOf(res.Problem)
	if traffic == nil {
		return 0, false
	}
	return traffic.MostServed(res.Certificate), true
}

// RoundingWarning is a sentence for the user if whole packets and cells cost the result's plan more than 2%
// of what it could serve, and otherwise "". The units are chosen before the tree is known, so that can happen.
//
// It compares the plan with the time that its own tree's bottleneck needs for the demand. The slots above
// the certified bound are left out of that, since they are due to the search, to backups or to an old plan.
func RoundingWarning(res *core.Result) string {
	traffic := trafficOf(res.Problem)
	_, wireLimits := LimitingWire(res)
	if traffic == nil || wireLimits || res.CertifiedBound == 0 {
		return ""
	}
	served, _ := traffic.Served(res.Plan())
	served *= float64(res.Slots()) / float64(res.CertifiedBound)
	loss := 1 - served*traffic.AirtimeOn(res.Tree, res.Certificate)
	const noise = 1e-9
	if math.IsNaN(loss) || loss <= demand.RoundingShare+noise {
		return ""
	}
	// The loss falls about in step with the packet size, so these units aim at half of what is allowed.
	o := SourceOf(res.Problem).spec.Traffic
	times := math.Ceil(2 * loss / (1 - loss) / demand.RoundingShare)
	finer := demand.Units{Demand: o.DemandUnit, Capacity: o.CapacityUnit}.Finer(times)
	return fmt.Sprintf("rounding to whole packets and cells costs this plan about %.1f%% of what it could serve; "+
		"for a finer and longer frame, solve with --demand-unit %v --capacity-unit %v",
		100*loss, finer.Demand, finer.Capacity)
}

func trafficOf(p *mesh.Problem) *demand.Traffic {
	source := SourceOf(p)
	if source.spec.Traffic.Capacity == "" {
		return nil
	}
	return source.traffic(p, p.Downlink() != nil)
}
