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
	// A schedule of more than listedSlots is cut to its first and last slots.
	listedSlots, firstSlots, lastSlots = 10, 4, 2
)

func (s *screen) schedule() {
	if s.res.Slots() == 0 {
		return
	}
	small := s.net.Len() <= tableNodes && s.res.Slots() <= min(s.limit(tableSlots), verboseTableSlots)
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
	for t, moved := range s.movedBySlot() {
		sends := make([]string, max(len(moved), 1))
		for k := range sends {
			sends[k] = s.send(t, k, moved)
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
		if lines = spelled; s.showCells {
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
	mark, markWidth := func(_, _ int) string { return "↑" }, 1
	if s.showChannels {
		mark, markWidth = s.onChannel, len("@"+strconv.Itoa(s.channelsUsed()-1))
	}
	header := []string{" slot "}
	for i := range s.net.Len() {
		header = append(header, s.name(i)+spaces(markWidth))
	}
	rows, queues := [][]string{header}, traffic.NewQueues(s.problem)
	for t := -1; t < s.res.Slots(); t++ {
		marks := make([]string, s.net.Len())
		for k := 0; t >= 0 && k < len(s.res.Schedule[t]); k++ {
			send := s.res.Schedule[t][k]
			queues.Send(send)
			marks[send.From] = mark(t, k)
		}
		row := []string{strconv.Itoa(t+1) + " "}
		for i, m := range marks {
			row = append(row, strconv.Itoa(queues.Held(i))+m+spaces(markWidth-columns(m)))
		}
		rows = append(rows, row)
	}
	return rows
}

// send names cell k of the slot with index t, whose cells move these packets.
func (s *screen) send(t, k int, moved []int) string {
	if len(moved) == 0 {
		return "idle"
	}
	send := s.res.Schedule[t][k]
	key := sendKey{send.From, s.plan.Channel(t, k), moved[k]}
	text, known := s.sends[key]
	if known {
		return text
	}
	if text = s.name(send.From) + " → " + s.name(send.To); s.showChannels {
		text += " " + s.onChannel(t, k)
	}
	if s.showCells {
		text += " ×" + strconv.Itoa(moved[k])
	}
	s.sends[key] = text
	return text
}

// sendKey is all that a cell's name depends on.
type sendKey struct{ sender, channel, moved int }

func (s *screen) listSlots() {
	key := "slot, then sender → receiver"
	if s.showChannels {
		key += " @channel"
	}
	if s.showCells {
		key += " ×packets moved"
	}
	s.heading("Schedule", key)
	slots := s.res.Slots()
	margin := len(strconv.Itoa(slots))
	blanks, from, to := spaces(2+margin), 0, 0
	if slots > s.limit(listedSlots) {
		from, to = firstSlots, slots-lastSlots
	}
	for t, moved := range s.movedOutside(from, to) {
		if t == to && from < to {
			s.omit(count(to-from, "more slot"))
		}
		slot := strconv.Itoa(t + 1)
		s.hang(blanks[len(slot):]+slot+"  ", max(len(moved), 1), func(k int) string { return s.send(t, k, moved) })
	}
}
