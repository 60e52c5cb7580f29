package meshio

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/textscan"
	"github.com/rps/rps/core/meshio/internal/unpack"
)

// csvColumns says where a row has each of its cells, or -1.
type csvColumns struct{ slot, from, to, channel, packets, kind, backup int }

// The values of the column "kind". A row without one is the uplink's.
const (
	uplinkKind   = "uplink"
	spareKind    = "spare"
	downlinkKind = "downlink"
)

// csvHeader matches the first row of a schedule in CSV.
var csvHeader = regexp.MustCompile(`(?im)^(?:[^\n]*[,;\t])?[ "]*slot[ "]*(?:[,;\t]|$)`)

// isCSV reports whether a text is no JSON, and has that header near its start.
func isCSV(text *bufio.Reader) bool {
	const mostPreamble = 2048
	start, _ := text.Peek(mostPreamble) // An error comes again when the text is read.
	start = bytes.ReplaceAll(bytes.TrimSpace(start), []byte("\r"), []byte("\n"))
	return !bytes.HasPrefix(start, []byte("{")) && csvHeader.Match(start)
}

// openCSV decodes the text as a network's would be, and skips any title above the header.
func openCSV(r io.Reader) (*csv.Reader, error) {
	data, err := io.ReadAll(&budgetReader{r, unpack.MaxBytes + 1, errCSVTooLarge})
	if err != nil {
		return nil, err
	}
	text, err := textscan.Decode(data, "", func(string, ...any) {})
	if err != nil {
		return nil, err
	}
	start := 0
	if place := csvHeader.FindStringIndex(text); place != nil {
		start = place[0]
	}
	// Empty lines keep the rows' numbers.
	in := csv.NewReader(strings.NewReader(strings.Repeat("\n", strings.Count(text[:start], "\n")) + text[start:]))
	if i := strings.IndexAny(text[start:], ",;\t"); i >= 0 {
		in.Comma = rune(text[start+i])
	}
	in.FieldsPerRecord = -1
	in.ReuseRecord = true
	return in, nil
}

// csvReader gathers a schedule from rows in any order.
type csvReader struct {
	*resultDecoder
	columns csvColumns
	// slots has the cells of each kind, by their slot.
	slots map[string]map[int][]resultCell
	cells int
}

// readCSV reads a schedule with a row for each cell. Each node's parent is where it sends.
func (d *resultDecoder) readCSV(text io.Reader) error {
	in, err := openCSV(text)
	if err != nil {
		return err
	}
	r := csvReader{
		resultDecoder: d,
		slots:         map[string]map[int][]resultCell{uplinkKind: {}, spareKind: {}, downlinkKind: {}},
	}
	d.parents = map[resultID]resultID{}
	d.fromCSV = true
	for read := r.header; ; read = r.row {
		record, err := in.Read()
		if errors.Is(err, io.EOF) {
			return r.layOut()
		}
		if err != nil {
			return fmt.Errorf("the schedule's CSV is malformed: %w", err)
		}
		if err := read(record); err != nil {
			line, _ := in.FieldPos(0)
			return fmt.Errorf("line %d: %w", line, err)
		}
	}
}

func (r *csvReader) header(record []string) error {
	find := func(name string) int {
		return slices.IndexFunc(record,
			func(cell string) bool { return strings.EqualFold(strings.TrimSpace(cell), name) })
	}
	r.columns = csvColumns{
		find("slot"), find("from"), find("to"), find("channel"), find("packets"), find("kind"), find("backup"),
	}
	if min(r.columns.slot, r.columns.from, r.columns.to) < 0 {
		return errors.New("a schedule in CSV needs the columns slot, from and to; add them")
	}
	return nil
}

func (r *csvReader) row(record []string) error {
	text := func(column int) string {
		if column < 0 || column >= len(record) {
			return ""
		}
		return record[column]
	}
	if strings.TrimSpace(strings.Join(record, "")) == "" {
		return nil
	}
	slot, errSlot := csvNumber("slot", text(r.columns.slot))
	channel, errChannel := csvNumber("channel", text(r.columns.channel))
	packets, errPackets := csvNumber("packets", text(r.columns.packets))
	from := resultID(strings.Clone(text(r.columns.from)))
	to := resultID(strings.Clone(text(r.columns.to)))
	kind := cmp.Or(strings.ToLower(strings.TrimSpace(text(r.columns.kind))), uplinkKind)
	r.cells++
	switch err := cmp.Or(errSlot, errChannel, errPackets); {
	case err != nil:
		return err
	case slot == nil || from == "" || to == "":
		return errors.New("the row lacks its slot, from or to; complete it")
	case *slot < 1:
		return fmt.Errorf("the slot is %d; count the slots from 1", *slot)
	case r.slots[kind] == nil:
		return fmt.Errorf("the kind is %.40q; use %s, %s or %s", kind, uplinkKind, spareKind, downlinkKind)
	case r.cells > maxCSVCells:
		return errCSVTooLarge
	}
	r.slots[kind][*slot] = append(r.slots[kind][*slot],
		resultCell{From: &from, To: &to, Channel: channel, Packets: packets})
	child := from
	parent := to
	if kind == downlinkKind {
		child = to
		parent = from
	}
	if _, known := r.parents[child]; !known && kind != spareKind {
		r.parents[child] = parent
	}
	if backup := text(r.columns.backup); backup != "" && kind != downlinkKind {
		r.setBackup(from, resultID(strings.Clone(backup)))
	}
	return nil
}

// csvNumber gives nil for an empty cell. A data frame writes 7 as 7.0.
func csvNumber(name, text string) (*int, error) {
	text = strings.TrimSpace(text)
	if text == "" {
		return nil, nil
	}
	n, isNumber := textscan.ParsePlain(text)
	if !isNumber || n != math.Trunc(n) || math.Abs(n) > math.MaxInt32 {
		return nil, fmt.Errorf("the %s is %.40q; write a whole number", name, text)
	}
	return new(int(n)), nil
}

// layOut puts the cells in their subframes. The downlink's slots count on from the uplink's last.
func (r *csvReader) layOut() error {
	last := func(kind string) int { return slices.Max(append(slices.Collect(maps.Keys(r.slots[kind])), 0)) }
	uplinkSlots := max(last(uplinkKind), last(spareKind))
	for slot := 1; slot <= max(uplinkSlots, last(downlinkKind)); slot++ {
		into := &r.uplink
		cells := r.slots[uplinkKind][slot]
		if slot > uplinkSlots {
			into = &r.downlink
			cells = r.slots[downlinkKind][slot]
		} else if r.slots[downlinkKind][slot] != nil {
			return fmt.Errorf("slot %d has a cell of the downlink; put those after the uplink's last slot, %d",
				slot, uplinkSlots)
		}
		if err := r.addSlot(into, cells); err != nil {
			return err
		}
		for _, c := range r.slots[spareKind][slot] {
			r.addSpare(slot-1, c)
		}
	}
	return nil
}

func (r *csvReader) addSpare(slot int, c resultCell) {
	r.spare = append(r.spare, mesh.Cell{Slot: slot, From: r.place(*c.From), To: r.place(*c.To),
		Channel: *cmp.Or(c.Channel, new(0))})
	if r.parents[*c.From] != *c.To && r.backups[*c.From] == "" {
		r.setBackup(*c.From, *c.To)
	}
}

func (r *csvReader) setBackup(node, backup resultID) {
	if r.backups == nil {
		r.backups = map[resultID]resultID{}
	}
	r.backups[node] = backup
}

// csvIndex finds a node by a cell's text. That may have blanks around it, or the apostrophes that keep
// a spreadsheet from taking an id for a formula.
func csvIndex(net *mesh.Network, id resultID) (int, error) {
	unguarded := strings.ReplaceAll(strings.TrimPrefix(string(id), "'"), ";'", ";")
	for _, spelling := range []string{string(id), unguarded, strings.TrimSpace(unguarded)} {
		if i, found := net.Index(spelling); found {
			return i, nil
		}
	}
	return id.in(net)
}

// completeTree gives a parent to each node that has no cell, which a CSV file therefore lacks.
// It prefers wires, over which such a node may well have packets to send.
func completeTree(p *mesh.Problem, tree mesh.Tree) {
	net := p.Network()
	routed := make([]bool, net.Len())
	queue := slices.Clone(net.Gateways())
	for _, gateway := range queue {
		routed[gateway] = true
	}
	// byRadio are ways for nodes without cells, which are taken only when nothing else is left.
	var byRadio []mesh.Transmission
	for len(queue)+len(byRadio) > 0 {
		if len(queue) == 0 {
			way := byRadio[0]
			byRadio = byRadio[1:]
			if !routed[way.From] {
				tree[way.From] = way.To
				routed[way.From] = true
				queue = append(queue, way.From)
			}
			continue
		}
		parent := queue[0]
		queue = queue[1:]
		for _, i := range net.Neighbours(parent) {
			fixed, isFixed := p.FixedParent(i)
			isFree := tree[i] == mesh.NoParent && (!isFixed || fixed == parent)
			switch {
			case routed[i]:
			case tree[i] == parent || isFree && p.Wired(i, parent):
				tree[i] = parent
				routed[i] = true
				queue = append(queue, i)
			case isFree:
				byRadio = append(byRadio, mesh.Transmission{From: i, To: parent})
			}
		}
	}
}
