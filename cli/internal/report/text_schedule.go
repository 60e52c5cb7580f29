package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/core/mesh"
)

const (
	// The slot-by-node table is for networks as small as the paper's.
	tableNodes, tableSlots = 17, 30
	// A schedule of more than listedSlots is cut to its first and last slots.
	listedSlots, firstSlots, lastSlots = 10, 4, 2
)

func (s *screen) schedule() {
	if s.res.Slots() == 0 {
		return
	}
	small := s.net.Len() <= tableNodes && s.res.Slots() <= s.limit(tableSlots)
	if !small || !s.slotByNode() {
		s.listSlots()
	}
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
	for t := range s.res.Schedule {
		line := &spelled[t+2] // below the header and slot 0
		*line += spaces(margin-columns(*line)) + strings.Join(s.sends(t), ", ")
	}
	if !slices.ContainsFunc(spelled, s.tooWide) {
		lines = spelled
	}
	s.heading("Schedule", "packets held after each slot; ↑ sent one to its parent")
	s.table(lines)
	return true
}

func (s *screen) tooWide(line string) bool { return columns(line) > s.width }

// queueRows has a column for each node, and a row for each slot from 0.
func (s *screen) queueRows() [][]string {
	header := []string{" slot "}
	queue := make([]int, s.net.Len())
	for i := range queue {
		queue[i] = s.net.Node(i).Packets
		header = append(header, s.name(i)+" ")
	}
	rows := [][]string{header}
	for t, slot := range append(mesh.Schedule{nil}, s.res.Schedule...) {
		marks := slices.Repeat([]string{" "}, len(queue))
		for _, send := range slot {
			queue[send.From]--
			queue[send.To]++
			marks[send.From] = "↑"
		}
		row := []string{strconv.Itoa(t) + " "}
		for i, held := range queue {
			row = append(row, strconv.Itoa(held)+marks[i])
		}
		rows = append(rows, row)
	}
	return rows
}

// sends names the transmissions of the slot with index t.
func (s *screen) sends(t int) []string {
	var items []string
	for _, send := range s.res.Schedule[t] {
		items = append(items, s.name(send.From)+" → "+s.name(send.To))
	}
	if len(items) == 0 {
		return []string{"idle"}
	}
	return items
}

func (s *screen) listSlots() {
	s.heading("Schedule", "slot, then sender → receiver")
	slots := s.res.Slots()
	if slots <= s.limit(listedSlots) {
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
		slot := strconv.Itoa(t + 1)
		s.hang("  "+spaces(margin-len(slot))+slot+"  ", s.sends(t))
	}
}
