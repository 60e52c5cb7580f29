package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/core/traffic"
)

const (
	// The slot-by-node table is for networks as small as the paper's.
	tableNodes, tableSlots = 17, 30
	// It is aligned in memory, so even verbose text lists a schedule of more than verboseTableSlots.
	verboseTableSlots = 50_000
	// A subframe of more than listedSlots is cut to its first and last slots.
	listedSlots, firstSlots, lastSlots = 10, 4, 2
)

func (s *screen) schedule() {
	uplinkSlots := len(s.res.Schedule)
	small := s.net.Len() <= tableNodes && s.res.Slots() <= min(s.limit(tableSlots), verboseTableSlots)
	// The table has no place for cells that move no packet up.
	onlyUplink := !s.hasDownlink && len(s.spare) == 0
	if small && onlyUplink && uplinkSlots > 0 && s.slotByNode() {
		return
	}
	mostListed := s.limit(listedSlots)
	if small && !onlyUplink {
		mostListed = unlimited
	}
	if !s.hasDownlink {
		s.listSlots("Schedule", 0, uplinkSlots, mostListed)
		return
	}
	s.listSlots("Uplink", 0, uplinkSlots, mostListed)
	s.listSlots("Downlink", uplinkSlots, s.res.Slots(), mostListed)
}

// slotByNode writes the table of the paper's Figure 1 if it fits the screen, and
// spells out each slot's transmissions beside it if they fit too.
func (s *screen) slotByNode() (fits bool) {
	rows := s.queueRows()
	lines := align(rows, " ")
	if columns(lines[0]) > s.width {
		lines = align(rows, "")
	}
	if slices.ContainsFunc(lines, s.tooWide) {
		return false
	}
	spelled := slices.Clone(lines)
	margin := columns(lines[0]) + 4
	for t, cells := range s.playedSlots(0, s.res.Slots()) {
		sends := make([]string, max(len(cells), 1))
		for k := range sends {
			sends[k] = s.send(cells, k)
		}
		line := &spelled[t+2] // below the header and slot 0
		*line += spaces(margin-columns(*line)) + strings.Join(sends, ", ")
	}
	key := "↑ sent one to its parent"
	if s.showChannels {
		key = "@ sent on that channel"
	} else if s.showCells {
		key = "↑ sent to its parent"
	}
	if !slices.ContainsFunc(spelled, s.tooWide) {
		lines = spelled
		if s.showCells {
			key += "; × packets moved"
		}
	}
	s.heading("Schedule", "packets held after each slot; "+key)
	s.table(lines)
	return true
}

func (s *screen) tooWide(line string) bool { return columns(line) > s.width }

// queueRows has a column for each node, and a row for each slot from 0.
func (s *screen) queueRows() [][]string {
	mark := func(int) string { return "↑" }
	if s.showChannels {
		mark = onChannel
	}
	markWidth := columns(mark(s.channelsUsed() - 1))
	header := []string{" slot "}
	for i := range s.net.Len() {
		header = append(header, s.name(i)+spaces(markWidth))
	}
	rows := [][]string{header}
	queues := traffic.NewTreeQueues(s.problem, s.res.Tree)
	addRow := func(slot int, cells []cell) {
		marks := make([]string, s.net.Len())
		for _, c := range cells {
			marks[c.from] = mark(c.channel)
		}
		row := []string{strconv.Itoa(slot) + " "}
		for i, m := range marks {
			row = append(row, strconv.Itoa(queues.Held(i))+m+spaces(markWidth-columns(m)))
		}
		rows = append(rows, row)
	}
	addRow(0, nil)
	for t, cells := range s.allSlots() {
		queues.SendSlot(s.res.Schedule[t])
		addRow(t+1, cells)
	}
	return rows
}

func onChannel(channel int) string { return "@" + strconv.Itoa(channel) }

// send names the k-th of a slot's cells.
func (s *screen) send(cells []cell, k int) string {
	if len(cells) == 0 {
		return "idle"
	}
	c := cells[k]
	text, known := s.sends[c]
	if known {
		return text
	}
	text = s.name(c.from) + " → " + s.name(c.to)
	if s.showChannels {
		text += " " + onChannel(c.channel)
	}
	switch {
	case c.kind == spareCell:
		text += " (spare)"
	case c.kind == backupCell:
		text += " (backup)"
	case s.showCells:
		text += " ×" + strconv.Itoa(c.moved)
	}
	s.sends[c] = text
	return text
}

// listSlots gives a line to each slot from first up to, but without, end.
func (s *screen) listSlots(title string, first, end, mostListed int) {
	if first == end {
		return
	}
	key := "slot, then sender → receiver"
	if s.showChannels {
		key += " @channel"
	}
	if s.showCells {
		key += " ×packets moved"
	}
	s.heading(title, key)
	blanks := spaces(2 + len(strconv.Itoa(s.res.Slots())))
	list := func(first, end int) {
		for t, cells := range s.playedSlots(first, end) {
			slot := strconv.Itoa(t + 1)
			s.hang(blanks[len(slot):]+slot+"  ", max(len(cells), 1), func(k int) string { return s.send(cells, k) })
		}
	}
	if end-first <= mostListed {
		list(first, end)
		return
	}
	list(first, first+firstSlots)
	s.omit(count(end-first-firstSlots-lastSlots, "more slot"))
	list(end-lastSlots, end)
}
