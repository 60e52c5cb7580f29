package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// tschSimFormat is a configuration of TSCH-Sim (github.com/edi-riga/tsch-sim).
type tschSimFormat struct{}

func (tschSimFormat) matches(d *document) bool {
	found := false
	for key := range d.json.members() {
		if key == "nodes" || key == "links" || key == "edges" {
			return false
		}
		found = found || key == "node_types" || key == "positioning_num_nodes" || key == "simulation_duration_sec"
	}
	return found
}

// simSettings are the keys of a node type, or of the whole configuration.
type simSettings map[string]jsonValue

// simType is a type of node, whose settings override the configuration's.
type simType struct {
	own, global simSettings
	nodes       []int
}

func (t *simType) get(key string) jsonValue { return cmp.Or(t.own[key], t.global[key]) }

func (t *simType) number(key string, usual float64) float64 {
	if value, ok := t.get(key).number(); ok {
		return value
	}
	return usual
}

// logisticSettings are the arguments of [logisticLoss].
func (t *simType) logisticSettings() [3]float64 {
	atReach := t.number("tx_power_dbm", 0) + t.number("logloss_rx_sensitivity_dbm", -100) - t.number("logloss_rssi_inflection_point_dbm", -96)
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

func (tschSimFormat) read(b *builder, d *document) error {
	b.hasNodeList, b.axes = true, axesCertain
	b.usePDR(PDRSelects)
	r := &tschSimReader{jsonReader: newJSONReader(b, d), global: maps.Collect(d.json.members()), byName: map[string]*simType{}, unmodelled: map[string]bool{}}
	if trace := r.global["trace_file"].text(); trace != "" {
		return fmt.Errorf("the links are in the trace %s, and a network file never opens another; give that trace as the network, with --gateway 0", Quote(trace))
	}
	for _, step := range []func() error{r.readTypes, r.readPositions, r.readConnections} {
		if err := step(); err != nil {
			return err
		}
	}
	if root, listed := b.numbers["1"]; listed && b.nodeOf[root] != unlisted {
		b.Nodes[b.nodeOf[root]].put(Gateway, 1)
	}
	r.noteUnmodelled()
	b.Warnings = append(b.Warnings, slices.Sorted(maps.Keys(r.unmodelled))...)
	return nil
}

func (r *tschSimReader) readTypes() error {
	next := 1
	add := func(own simSettings, count float64) error {
		t := &simType{own: own, global: r.global}
		r.types, r.byName[own["name"].text()] = append(r.types, t), t
		if start, ok := own["start_id"].number(); ok {
			next = int(start)
		}
		for range int(min(count, MaxNodes+1)) {
			if _, added, err := r.node(strconv.Itoa(next)); err != nil || !added {
				return cmp.Or(err, fmt.Errorf("node %d has two types; change a START_ID or a COUNT", next))
			}
			t.nodes, r.typeOf, next = append(t.nodes, len(r.Nodes)-1), append(r.typeOf, t), next+1
		}
		return r.ctx.Err()
	}
	err := r.each(r.global["node_types"], "NODE_TYPES", func(v jsonValue) error {
		count, ok := v.get("count").number()
		if !ok || count < 0 {
			return errors.New("a node type needs a COUNT; give it one")
		}
		return add(maps.Collect(v.members()), count)
	})
	if err != nil || len(r.Nodes) > 0 {
		return err
	}
	const usualCount = 7
	return add(nil, (&simType{global: r.global}).number("positioning_num_nodes", usualCount))
}

// index finds the node that a key of an entry names.
func (r *tschSimReader) index(entry jsonValue, key string) (int, error) {
	id := jsonText(entry.get(key))
	if name, known := r.numbers[id]; known && r.nodeOf[name] != unlisted {
		return r.nodeOf[name], nil
	}
	return 0, fmt.Errorf("%s is %s, which no node type has; correct it, or raise a COUNT", key, Quote(id))
}

func (r *tschSimReader) readPositions() (err error) {
	place := func(v jsonValue) error {
		i, err := r.index(v, "id")
		for f := X; f <= Y && err == nil; f++ {
			err = r.Nodes[i].set(f, v.get(f.String()).text(), r.bare)
		}
		r.placed = true
		return err
	}
	for _, t := range r.types {
		err = cmp.Or(err, r.each(t.own["positions"], "POSITIONS", place))
	}
	err = cmp.Or(err, r.each(r.global["positions"], "POSITIONS", place))
	var atOrigin tally
	for i := 0; r.placed && i < len(r.Nodes); i++ {
		n := &r.Nodes[i]
		if !n.stated[X] && !n.stated[Y] {
			atOrigin.add(n.ID)
		}
		n.stated[X], n.stated[Y] = true, true
	}
	atOrigin.report(&r.Graph, "node", "placed %s without POSITIONS at 0, 0, as the simulator does, starting with %s")
	return err
}

func (r *tschSimReader) readConnections() (err error) {
	for _, t := range r.types {
		err = cmp.Or(err, r.each(t.own["connections"], "CONNECTIONS", func(v jsonValue) error { return r.connection(v, t) }))
	}
	err = cmp.Or(err, r.each(r.global["connections"], "CONNECTIONS", func(v jsonValue) error { return r.connection(v, nil) }))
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
		err = r.byDistance("LogisticLoss", senders[distinct[k]], r.allNodes())
	}
	return err
}

// connection reads one between two nodes or two types. In a node type, owner is that type.
func (r *tschSimReader) connection(v jsonValue, owner *simType) error {
	r.connected = true
	senders, errFrom := r.end(v, "from", owner)
	receivers, errTo := r.end(v, "to", nil)
	if err := cmp.Or(errFrom, errTo); err != nil {
		return err
	}
	if model := v.get("link_model").text(); model != "" && model != "Fixed" && v.get("link_quality").isNull() {
		return r.byDistance(model, senders, receivers)
	}
	ratio, err := r.quality(v.get("link_quality"))
	for _, i := range senders {
		for _, j := range receivers {
			if err == nil && i != j {
				err = r.addPair(r.Nodes[i].ID, r.Nodes[j].ID, ratio, true)
			}
		}
		if err != nil {
			return err
		}
	}
	return err
}

// end gives the nodes at the side "from" or "to" of a connection.
func (r *tschSimReader) end(v jsonValue, side string, owner *simType) ([]int, error) {
	if owner != nil {
		return owner.nodes, nil
	}
	name := cmp.Or(v.get("node_type"), v.get(side+"_node_type"))
	if name.isNull() {
		i, err := r.index(v, side+"_id")
		return []int{i}, err
	}
	if t := r.byName[name.text()]; t != nil {
		return t.nodes, nil
	}
	return nil, fmt.Errorf("no node type is named %s; correct it", Quote(name.text()))
}

// quality reads a ratio, or the mean of one for each channel.
func (r *tschSimReader) quality(v jsonValue) (float64, error) {
	if v.isNull() {
		return 1, nil
	}
	values := slices.Collect(maps.Values(maps.Collect(v.members())))
	for _, value := range v.elements() {
		values = append(values, value)
	}
	if values == nil {
		values = []jsonValue{v}
	} else {
		r.unmodelled["a LINK_QUALITY for each channel is not modelled; its mean holds on all channels"] = true
	}
	sum := 0.0
	for _, value := range values {
		ratio, ok := value.number()
		if sum += ratio; !ok || ratio < 0 || ratio > 1 {
			return 0, fmt.Errorf("LINK_QUALITY is %s; use a ratio from 0 to 1, not a percentage", Quote(v.raw))
		}
	}
	return sum / float64(len(values)), nil
}

// byDistance applies a link model with the senders' settings and TSCH-Sim's defaults. --range takes its place.
func (r *tschSimReader) byDistance(model string, senders, receivers []int) error {
	if !r.placed {
		return errors.New("the links depend on positions, which the simulator makes only as it runs; list them under POSITIONS")
	}
	if r.opts.Range > 0 {
		r.unmodelled["--range takes the place of the link models that go by distance"] = true
	}
	if r.opts.Range > 0 || len(senders) == 0 {
		return nil
	}
	switch t := r.typeOf[senders[0]]; model {
	case "UDGM":
		return r.addInReach(senders, receivers, unitDisk(t.number("udgm_transmit_range_m", 50),
			min(max(t.number("udgm_rx_success", 1), 0), 1), t.get("udgm_constant_loss").raw == "true"))
	case "LogisticLoss":
		s := t.logisticSettings()
		return r.addInReach(senders, receivers, logisticLoss(s[0], s[1], s[2]))
	}
	return fmt.Errorf("the link model %s is not modelled; add --range R to link the nodes that are at most R apart", Quote(model))
}

func (r *tschSimReader) noteUnmodelled() {
	periods := map[string]bool{}
	for _, t := range r.types {
		if model := t.get("mobility_model").text(); model != "" && model != "Static" {
			r.unmodelled["mobility is not modelled; the nodes stay where they start"] = true
		}
		if t.get("routing_is_leaf").raw == "true" {
			r.unmodelled["ROUTING_IS_LEAF is not modelled; any node may relay, unless --parents fixes the tree"] = true
		}
		traffic := t.own["app_packets"]
		if to := traffic.get("to_id"); !to.isNull() && jsonText(to) != "1" || !traffic.get("to_type").isNull() {
			r.unmodelled["the destinations in APP_PACKETS are not modelled; all packets go to a gateway"] = true
		}
		if len(t.nodes) > 1 || len(t.nodes) == 1 && r.Nodes[t.nodes[0]].ID != "1" {
			periods[fmt.Sprint(traffic.isNull(), traffic.get("app_packet_period_sec").text())] = true
		}
	}
	if len(periods) > 1 {
		r.unmodelled["the node types differ in APP_PACKETS, which is not read; give their loads with --nodes"] = true
	}
}
