package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/rps/rps/core/meshio/internal/jsonscan"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

// tschSimFormat is a configuration of TSCH-Sim (github.com/edi-riga/tsch-sim).
type tschSimFormat struct{}

func (tschSimFormat) matches(d *document) bool {
	found := false
	for key := range d.json.Members() {
		if key == "nodes" || key == "links" || key == "edges" {
			return false
		}
		found = found || key == "node_types" || key == "positioning_num_nodes" || key == "simulation_duration_sec"
	}
	return found
}

// simSettings are the keys of a node type, or of the whole configuration.
type simSettings map[string]jsonscan.Value

// simType is a type of node, whose settings override the configuration's.
type simType struct {
	own, global simSettings
	nodes       []int
}

func (t *simType) get(key string) jsonscan.Value { return cmp.Or(t.own[key], t.global[key]) }

func (t *simType) number(key string, usual float64) float64 {
	if value, ok := t.get(key).Number(); ok {
		return value
	}
	return usual
}

// logisticSettings are the arguments of [logisticLoss].
func (t *simType) logisticSettings() [3]float64 {
	atReach := t.number("tx_power_dbm", 0) +
		t.number("logloss_rx_sensitivity_dbm", -100) - t.number("logloss_rssi_inflection_point_dbm", -96)
	return [3]float64{t.number("logloss_transmit_range_m", 200), atReach, t.number("logloss_path_loss_exponent", 3)}
}

type tschSimReader struct {
	*jsonReader
	global simSettings
	types  []*simType
	byName map[string]*simType
	// typeOf is by node index.
	typeOf []*simType
	// placed says that the file gives positions, and connected that it gives connections.
	placed, connected bool
	// unmodelled holds a warning for each thing that the file says in vain.
	unmodelled map[string]bool
}

func (tschSimFormat) read(b *netgraph.Builder, d *document) error {
	b.HasNodeList = true
	b.Axes = netgraph.AxesCertain
	b.UsePDR(netgraph.PDRSelects)
	r := &tschSimReader{
		jsonReader: newJSONReader(b, d), global: maps.Collect(d.json.Members()),
		byName: map[string]*simType{}, unmodelled: map[string]bool{},
	}
	if trace := r.global["trace_file"].Text(); trace != "" {
		return fmt.Errorf("the links are in the trace %s, and a network file never opens another; "+
			"give that trace as the network, with --gateway 0", message.Quote(trace))
	}
	for _, step := range []func() error{r.readTypes, r.readPositions, r.readConnections} {
		if err := step(); err != nil {
			return err
		}
	}
	if root, listed := b.IndexOf("1"); listed {
		b.Nodes[root].Put(netgraph.Gateway, 1)
	}
	r.noteUnmodelled()
	b.Warnings = append(b.Warnings, slices.Sorted(maps.Keys(r.unmodelled))...)
	return nil
}

func (r *tschSimReader) readTypes() error {
	next := 1
	add := func(own simSettings, count float64) error {
		t := &simType{own: own, global: r.global}
		r.types = append(r.types, t)
		r.byName[own["name"].Text()] = t
		if start, ok := own["start_id"].Number(); ok {
			next = int(start)
		}
		for range int(min(count, netgraph.MaxNodes+1)) {
			if _, added, err := r.FindOrAdd(strconv.Itoa(next)); err != nil || !added {
				return cmp.Or(err, fmt.Errorf("node %d has two types; change a START_ID or a COUNT", next))
			}
			t.nodes = append(t.nodes, len(r.Nodes)-1)
			r.typeOf = append(r.typeOf, t)
			next++
		}
		return r.Ctx.Err()
	}
	err := r.each(r.global["node_types"], "NODE_TYPES", func(v jsonscan.Value) error {
		count, ok := v.Get("count").Number()
		if !ok || count < 0 {
			return errors.New("a node type needs a COUNT; give it one")
		}
		return add(maps.Collect(v.Members()), count)
	})
	if err != nil || len(r.Nodes) > 0 {
		return err
	}
	const usualCount = 7
	return add(nil, (&simType{global: r.global}).number("positioning_num_nodes", usualCount))
}

// index finds the node that a key of an entry names.
func (r *tschSimReader) index(entry jsonscan.Value, key string) (int, error) {
	id := jsonscan.Spelling(entry.Get(key))
	if i, listed := r.IndexOf(id); listed {
		return i, nil
	}
	return 0, fmt.Errorf("%s is %s, which no node type has; correct it, or raise a COUNT", key, message.Quote(id))
}

func (r *tschSimReader) readPositions() (err error) {
	place := func(v jsonscan.Value) error {
		i, err := r.index(v, "id")
		for f := netgraph.X; f <= netgraph.Y && err == nil; f++ {
			err = r.Nodes[i].Set(f, v.Get(f.String()).Text(), r.bare)
		}
		r.placed = true
		return err
	}
	for _, t := range r.types {
		err = cmp.Or(err, r.each(t.own["positions"], "POSITIONS", place))
	}
	err = cmp.Or(err, r.each(r.global["positions"], "POSITIONS", place))
	var atOrigin message.Tally
	for i := 0; r.placed && i < len(r.Nodes); i++ {
		n := &r.Nodes[i]
		if !n.Stated[netgraph.X] && !n.Stated[netgraph.Y] {
			atOrigin.Add(n.ID)
		}
		n.Stated[netgraph.X] = true
		n.Stated[netgraph.Y] = true
	}
	atOrigin.Report(r, "node", "placed %s without POSITIONS at 0, 0, as the simulator does, starting with %s")
	return err
}

func (r *tschSimReader) readConnections() (err error) {
	for _, t := range r.types {
		err = cmp.Or(err, r.each(t.own["connections"], "CONNECTIONS",
			func(v jsonscan.Value) error { return r.connection(v, t) }))
	}
	err = cmp.Or(err, r.each(r.global["connections"], "CONNECTIONS",
		func(v jsonscan.Value) error { return r.connection(v, nil) }))
	if r.connected || err != nil {
		return err
	}
	// Without connections, every pair has the logistic model. Types with the same settings share one search.
	var distinct [][3]float64
	senders := map[[3]float64][]int{}
	for _, t := range r.types {
		settings := t.logisticSettings()
		if _, seen := senders[settings]; !seen {
			distinct = append(distinct, settings)
		}
		senders[settings] = append(senders[settings], t.nodes...)
	}
	for k := 0; err == nil && k < len(distinct); k++ {
		err = r.byDistance("LogisticLoss", senders[distinct[k]], r.AllNodes())
	}
	return err
}

// connection reads one between two nodes or two types. In a node type, owner is that type.
func (r *tschSimReader) connection(v jsonscan.Value, owner *simType) error {
	r.connected = true
	senders, errFrom := r.end(v, "from", owner)
	receivers, errTo := r.end(v, "to", nil)
	if err := cmp.Or(errFrom, errTo); err != nil {
		return err
	}
	if model := v.Get("link_model").Text(); model != "" && model != "Fixed" && v.Get("link_quality").IsNull() {
		return r.byDistance(model, senders, receivers)
	}
	ratio, err := r.quality(v.Get("link_quality"))
	for _, i := range senders {
		for _, j := range receivers {
			if err == nil && i != j {
				err = r.AddPair(r.Nodes[i].ID, r.Nodes[j].ID, ratio, true)
			}
		}
		if err != nil {
			return err
		}
	}
	return err
}

// end gives the nodes at the side "from" or "to" of a connection.
func (r *tschSimReader) end(v jsonscan.Value, side string, owner *simType) ([]int, error) {
	if owner != nil {
		return owner.nodes, nil
	}
	name := cmp.Or(v.Get("node_type"), v.Get(side+"_node_type"))
	if name.IsNull() {
		i, err := r.index(v, side+"_id")
		return []int{i}, err
	}
	if t := r.byName[name.Text()]; t != nil {
		return t.nodes, nil
	}
	return nil, fmt.Errorf("no node type is named %s; correct it", message.Quote(name.Text()))
}

// quality reads a ratio, or the mean of one for each channel.
func (r *tschSimReader) quality(v jsonscan.Value) (float64, error) {
	if v.IsNull() {
		return 1, nil
	}
	values := slices.Collect(maps.Values(maps.Collect(v.Members())))
	for _, value := range v.Elements() {
		values = append(values, value)
	}
	if values == nil {
		values = []jsonscan.Value{v}
	} else {
		r.unmodelled["a LINK_QUALITY for each channel is not modelled; its mean holds on all channels"] = true
	}
	sum := 0.0
	for _, value := range values {
		ratio, ok := value.Number()
		sum += ratio
		if !ok || ratio < 0 || ratio > 1 {
			return 0, fmt.Errorf("LINK_QUALITY is %s; use a ratio from 0 to 1, not a percentage", message.Quote(v.Raw))
		}
	}
	return sum / float64(len(values)), nil
}

// byDistance applies a link model with the senders' settings and TSCH-Sim's defaults. --range takes its place.
func (r *tschSimReader) byDistance(model string, senders, receivers []int) error {
	if !r.placed {
		return errors.New("the links depend on positions, which the simulator makes only as it runs; " +
			"list them under POSITIONS")
	}
	if r.Options.Range > 0 {
		r.unmodelled["--range takes the place of the link models that go by distance"] = true
	}
	if r.Options.Range > 0 || len(senders) == 0 {
		return nil
	}
	switch t := r.typeOf[senders[0]]; model {
	case "UDGM":
		return r.AddInReach(senders, receivers, netgraph.UnitDisk(t.number("udgm_transmit_range_m", 50),
			min(max(t.number("udgm_rx_success", 1), 0), 1), t.get("udgm_constant_loss").Raw == "true"))
	case "LogisticLoss":
		s := t.logisticSettings()
		return r.AddInReach(senders, receivers, netgraph.LogisticLoss(s[0], s[1], s[2]))
	}
	return fmt.Errorf("the link model %s is not modelled; add --range R to link the nodes that are at most R apart",
		message.Quote(model))
}

func (r *tschSimReader) noteUnmodelled() {
	periods := map[string]bool{}
	for _, t := range r.types {
		if model := t.get("mobility_model").Text(); model != "" && model != "Static" {
			r.unmodelled["mobility is not modelled; the nodes stay where they start"] = true
		}
		if t.get("routing_is_leaf").Raw == "true" {
			r.unmodelled["ROUTING_IS_LEAF is not modelled; any node may relay, unless --parents fixes the tree"] = true
		}
		traffic := t.own["app_packets"]
		to := traffic.Get("to_id")
		if !to.IsNull() && jsonscan.Spelling(to) != "1" || !traffic.Get("to_type").IsNull() {
			r.unmodelled["the destinations in APP_PACKETS are not modelled; all packets go to a gateway"] = true
		}
		if len(t.nodes) > 1 || len(t.nodes) == 1 && r.Nodes[t.nodes[0]].ID != "1" {
			periods[fmt.Sprint(traffic.IsNull(), traffic.Get("app_packet_period_sec").Text())] = true
		}
	}
	if len(periods) > 1 {
		r.unmodelled["the node types differ in APP_PACKETS, which is not read; give their loads with --nodes"] = true
	}
}
