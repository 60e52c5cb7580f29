// Package diff compares two plans node by node, and so lists the motes to reprogram.
package diff

import (
	"cmp"
	"errors"
	"slices"

	"github.com/rps/rps/core/mesh"
)

// ErrUnrelated is returned for two plans without a common node.
var ErrUnrelated = errors.New("they share no node")

// Status says how a node differs.
type Status string

// A node that differs has one of these. The order is that of the lists.
const (
	// Changed is a node of [mesh.NamedPlan.Changed]: its parent differs, or the cells in which it sends.
	Changed Status = "changed"
	// Affected is any other node of both plans that differs: in its backup, in the cells in which it
	// receives, or as a gateway.
	Affected Status = "affected"
	Joined   Status = "joined"
	Left     Status = "left"
)

var statuses = []Status{Changed, Affected, Joined, Left}

// Diff is the difference between two plans. Its JSON is that of `rpsctl diff`.
type Diff struct {
	Version int   `json:"version"`
	Old     Frame `json:"old"`
	New     Frame `json:"new"`
	// These have the ids of the nodes of each status.
	Changed  []string `json:"changed"`
	Affected []string `json:"affected"`
	Joined   []string `json:"joined"`
	Left     []string `json:"left"`
	// Unchanged counts the other nodes.
	Unchanged int `json:"unchanged"`
	// Nodes has those that differ, by status and then by id.
	Nodes []Node `json:"nodes"`

	// all has the unchanged nodes too, without a status.
	all []Node
	// showChannels says that some cell is not on channel 0.
	showChannels bool
}

// Frame is a plan's length, and the part of it that is the downlink.
type Frame struct {
	Slots         int `json:"slots"`
	DownlinkSlots int `json:"downlink_slots"`
}

// Node is what differs at one node.
type Node struct {
	ID     string `json:"id"`
	Status Status `json:"status"`
	Parent Choice `json:"parent"`
	Backup Choice `json:"backup"`
	Gained []Cell `json:"gained"`
	Lost   []Cell `json:"lost"`
}

// Choice is a node's parent or backup in each plan. It is nil where there is none.
type Choice struct {
	Old *string `json:"old"`
	New *string `json:"new"`
}

func (c Choice) differs() bool {
	if c.Old == nil || c.New == nil {
		return c.Old != c.New
	}
	return *c.Old != *c.New
}

// Cell is a cell as one of its ends knows it.
type Cell struct {
	// Role is "send" or "receive", and Peer the other end.
	Role string `json:"role"`
	Peer string `json:"peer"`
	// Subframe is "uplink" or "downlink". Slot counts from 1 within it, so that a downlink cell stays
	// the same when the uplink grows.
	Subframe string `json:"subframe"`
	Slot     int    `json:"slot"`
	Channel  int    `json:"channel"`
	// Spare is no part of the cell's identity, since a mote treats a spare cell like any other.
	Spare bool `json:"spare"`
}

const (
	send, receive    = "send", "receive"
	uplink, downlink = "uplink", "downlink"
)

// compareCells puts sending before receiving and the uplink before the downlink, and keeps each peer's cells together.
func compareCells(a, b Cell) int {
	return cmp.Or(cmp.Compare(b.Role, a.Role), cmp.Compare(b.Subframe, a.Subframe), cmp.Compare(a.Peer, b.Peer),
		a.Slot-b.Slot, a.Channel-b.Channel)
}

// Compare finds the differences between two well-formed plans, whose nodes it matches by id.
func Compare(before, after *mesh.NamedPlan) (*Diff, error) {
	d := &Diff{
		Version: 1,
		Old:     Frame{before.Slots(), len(before.Downlink)},
		New:     Frame{after.Slots(), len(after.Downlink)},
		Nodes:   []Node{},
	}
	old := d.motes(before)
	current := d.motes(after)
	changed := map[string]bool{}
	for _, i := range after.Changed(before) {
		changed[after.IDs[i]] = true
	}
	ids := slices.Compact(slices.Sorted(slices.Values(slices.Concat(before.IDs, after.IDs))))
	if len(ids) == len(before.IDs)+len(after.IDs) {
		return nil, ErrUnrelated
	}
	for _, id := range ids {
		was, inOld := old[id]
		is, inNew := current[id]
		node := Node{
			ID: id, Parent: Choice{was.parent, is.parent}, Backup: Choice{was.backup, is.backup},
			Gained: without(is.cells, was.cells), Lost: without(was.cells, is.cells),
		}
		switch {
		case !inOld:
			node.Status = Joined
		case !inNew:
			node.Status = Left
		case changed[id]:
			node.Status = Changed
		case node.Parent.differs() || node.Backup.differs() || len(node.Gained)+len(node.Lost) > 0:
			node.Status = Affected
		}
		d.all = append(d.all, node)
	}
	d.Changed = d.collect(Changed)
	d.Affected = d.collect(Affected)
	d.Joined = d.collect(Joined)
	d.Left = d.collect(Left)
	d.Unchanged = len(d.all) - len(d.Nodes)
	return d, nil
}

// collect appends the nodes of one status to Nodes, and returns their ids.
func (d *Diff) collect(status Status) []string {
	ids := []string{}
	for _, node := range d.all {
		if node.Status == status {
			d.Nodes = append(d.Nodes, node)
			ids = append(ids, node.ID)
		}
	}
	return ids
}

// mote is what one plan tells a node. Its cells are sorted.
type mote struct {
	parent, backup *string
	cells          []Cell
}

func (d *Diff) motes(plan *mesh.NamedPlan) map[string]mote {
	cells := make([][]Cell, len(plan.IDs))
	add := func(c mesh.Cell, subframe string, spare bool) {
		cells[c.From] = append(cells[c.From], Cell{send, plan.IDs[c.To], subframe, c.Slot + 1, c.Channel, spare})
		cells[c.To] = append(cells[c.To], Cell{receive, plan.IDs[c.From], subframe, c.Slot + 1, c.Channel, spare})
		d.showChannels = d.showChannels || c.Channel != 0
	}
	for c := range (mesh.Plan{Schedule: plan.Schedule, Channels: plan.Channels}).Cells() {
		add(c, uplink, false)
	}
	for _, c := range plan.Spare {
		add(c, uplink, true)
	}
	for c := range (mesh.Plan{Schedule: plan.Downlink, Channels: plan.DownlinkChannels}).Cells() {
		add(c, downlink, false)
	}
	above := func(tree mesh.Tree, i int) *string {
		if tree == nil || tree[i] == mesh.NoParent {
			return nil
		}
		return &plan.IDs[tree[i]]
	}
	motes := make(map[string]mote, len(plan.IDs))
	for i, id := range plan.IDs {
		slices.SortFunc(cells[i], compareCells)
		motes[id] = mote{above(plan.Tree, i), above(plan.Backups, i), cells[i]}
	}
	return motes
}

// without returns the cells that others lacks. Both are sorted.
func without(cells, others []Cell) []Cell {
	rest := []Cell{}
	for _, c := range cells {
		for len(others) > 0 && compareCells(others[0], c) < 0 {
			others = others[1:]
		}
		if len(others) == 0 || compareCells(others[0], c) > 0 {
			rest = append(rest, c)
		}
	}
	return rest
}
