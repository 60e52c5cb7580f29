package meshio

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

// plan writes the backups, the changed nodes and all cells.
func (e *resultEncoder) plan() {
	res := e.res
	if res.Backups != nil {
		e.backups()
	}
	if res.Changed != nil {
		e.block("changed", "[]", len(res.Changed), func(k int) { e.write(e.ids[res.Changed[k]]) })
	}
	if ids := slices.Sorted(maps.Keys(res.Numbers)); len(ids) > 0 {
		e.block("numbers", "{}", len(ids), func(k int) {
			e.write(resultString(ids[k]), ": ", strconv.Itoa(res.Numbers[ids[k]]))
		})
	}
	if t := res.FewerChanges; t != nil {
		e.member("fewer_changes", fmt.Sprintf(`{"slots": %d, "changed": %d}`, t.Slots, t.Changed))
	}
	var uplink func(t int) []int
	if !res.Problem.UnitRates() {
		queues := traffic.NewTreeQueues(res.Problem, res.Tree)
		uplink = func(t int) []int { return queues.SendSlot(res.Schedule[t]) }
	}
	e.slots("schedule", res.Plan(), uplink)
	if len(res.Spare) > 0 {
		e.block("spare", "[]", len(res.Spare), func(k int) {
			c := res.Spare[k]
			e.write(fmt.Sprintf(`{"slot":%d,"from":%s,"to":%s,"channel":%d}`, c.Slot, e.ids[c.From], e.ids[c.To],
				c.Channel))
		})
	}
	if res.Problem.Downlink() != nil {
		e.downlink()
	}
}

func (e *resultEncoder) placement() {
	p := e.res.Placement
	if p == nil {
		return
	}
	ids := func(nodes []int) string {
		list := make([]string, len(nodes))
		for k, i := range nodes {
			list[k] = e.net.Node(i).ID
		}
		return resultStrings(list)
	}
	e.member("added", ids(p.Added))
	e.member("placement_bound", strconv.Itoa(p.Bound))
	e.block("placement_steps", "[]", len(p.Steps), func(k int) {
		e.write(fmt.Sprintf(`{"added": %s, "slots": %d}`, ids(p.Steps[k].Added), p.Steps[k].Slots))
	})
}

func (e *resultEncoder) backups() {
	var protected []int
	for i, backup := range e.res.Backups {
		if backup != mesh.NoParent {
			protected = append(protected, i)
		}
	}
	e.block("backups", "{}", len(protected), func(k int) {
		e.write(e.ids[protected[k]], ": ", e.ids[e.res.Backups[protected[k]]])
	})
	e.member("exposed", strconv.Itoa(e.res.Exposed))
}

func (e *resultEncoder) downlink() {
	res := e.res
	var moved func(t int) []int
	if !res.Problem.UnitRates() {
		// What a cell moves follows from playing the subframe backwards.
		queues := traffic.NewTreeQueues(res.Problem.Downlink(), res.Tree)
		var turned [][]int
		for _, slot := range res.Plan().Turned().Schedule {
			turned = append(turned, slices.Clone(queues.SendSlot(slot)))
		}
		moved = func(t int) []int { return turned[len(turned)-1-t] }
	}
	e.slots("downlink", mesh.Plan{Schedule: res.Downlink, Channels: res.DownlinkChannels}, moved)
}

// slots writes the plan's schedule, one slot a line. Unless nil, moved is called for each slot in
// turn, and gives the packets of its cells.
func (e *resultEncoder) slots(key string, plan mesh.Plan, moved func(t int) []int) {
	withChannels := e.res.Problem.Channels() > 1
	var line []byte
	e.block(key, "[]", len(plan.Schedule), func(t int) {
		var packets []int
		if moved != nil {
			packets = moved(t)
		}
		line = append(line[:0], '[')
		for k, send := range plan.Schedule[t] {
			if k > 0 {
				line = append(line, ',')
			}
			line = append(append(line, `{"from":`...), e.ids[send.From]...)
			line = append(append(line, `,"to":`...), e.ids[send.To]...)
			if withChannels {
				line = strconv.AppendInt(append(line, `,"channel":`...), int64(plan.Channel(t, k)), 10)
			}
			if packets != nil {
				line = strconv.AppendInt(append(line, `,"packets":`...), int64(packets[k]), 10)
			}
			line = append(line, '}')
		}
		line = append(line, ']')
		_, _ = e.out.Write(line)
	})
}
