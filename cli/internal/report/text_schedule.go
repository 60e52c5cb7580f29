package report

import (
	"slices"
	"strconv"
)

const (
	// The slot-by-node table is for networks as small as the paper's. Its cells
	// hold ids, so it is also given up when it is wider than the screen.
	tableNodes, tableSlots = 17, 20
	// An abridged list has the schedule's first and last slots.
	firstSlots, lastSlots = 4, 2
)

func (s *screen) schedule() {
	if s.res.Slots() == 0 {
		return
	}
	if s.net.Len() <= tableNodes && s.res.Slots() <= s.limit(tableSlots) {
		for _, gap := range []string{"  ", " "} {
			if lines := align(s.slotByNode(), gap); columns(lines[0]) <= s.width {
				s.heading("Schedule", "each node's receiver in each slot")
				s.table(lines)
				return
			}
		}
	}
	s.listSlots()
}

// slotByNode is the table of the paper's Figure 1: a row for each slot, and a
// column for each node that sends.
func (s *screen) slotByNode() [][]string {
	header := []string{"slot"}
	column := make([]int, s.net.Len())
	for i, sent := range s.stats.Sent {
		if sent > 0 {
			column[i] = len(header)
			header = append(header, s.name(i))
		}
	}
	rows := [][]string{header}
	for t, slot := range s.res.Schedule {
		row := slices.Repeat([]string{"·"}, len(header))
		row[0] = strconv.Itoa(t + 1)
		for _, send := range slot {
			row[column[send.From]] = "→" + s.name(send.To)
		}
		rows = append(rows, row)
	}
	return rows
}

func (s *screen) listSlots() {
	s.heading("Schedule", "slot, then sender → receiver")
	slots := s.res.Slots()
	if slots <= s.limit(tableSlots/2) {
		s.slotLines(0, slots)
		return
	}
	s.slotLines(0, firstSlots)
	s.omit(count(slots-firstSlots-lastSlots, "more slot"))
	s.slotLines(slots-lastSlots, slots)
}

func (s *screen) slotLines(from, to int) {
	margin := len(strconv.Itoa(s.res.Slots()))
	for t := from; t < to; t++ {
		var items []string
		for _, send := range s.res.Schedule[t] {
			items = append(items, s.name(send.From)+" → "+s.name(send.To))
		}
		if len(items) == 0 {
			items = []string{"idle"}
		}
		slot := strconv.Itoa(t + 1)
		s.hang("  "+spaces(margin-len(slot))+slot+"  ", items)
	}
}
