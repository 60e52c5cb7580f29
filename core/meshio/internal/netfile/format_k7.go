package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/k7"
)

// k7Format is the connectivity trace of the 6TiSCH simulator: a line of JSON, and then
// a table with a row for each burst of packets that one node heard from another.
type k7Format struct{}

func (k7Format) matches(d *document) bool {
	first, rest, _ := strings.Cut(strings.TrimSpace(d.text), "\n")
	second, _, _ := strings.Cut(strings.TrimSpace(rest), "\n")
	return d.jsonErr != nil && strings.HasPrefix(first, "{") && !strings.ContainsAny(second, "{}:") &&
		strings.Contains(strings.ToLower(second), "src") && strings.Contains(strings.ToLower(second), "dst")
}

type k7Reader struct {
	*builder
	// declared is the header's node_count, and channels are those that it lists.
	declared int
	channels []int
	// ids are those of the rows, in the order met. places is its inverse.
	ids    []string
	places map[string]int32
	rows   []k7.Row
	// badTime is the first time that cannot be read.
	badTime tally
}

// k7Columns says where a row has each of its cells, or -1.
type k7Columns struct{ src, dst, pdr, channel, time int }

func (k7Format) read(b *builder, d *document) error {
	b.hasNodeList = true
	b.usePDR(PDRCounts)
	start := len(d.text) - len(strings.TrimLeft(d.text, " \t\n"))
	end := start + strings.IndexByte(d.text[start:], '\n')
	header, err := checkJSON(d.text[:end], start)
	if err != nil {
		return err
	}
	r := &k7Reader{builder: b, places: map[string]int32{}}
	if err := r.readHeader(header); err != nil {
		return atOffset(d.text, start, err)
	}
	// Without the JSON, but with its line, so that rows keep their numbers.
	if err := r.readRows(d.text[:start] + d.text[end:]); err != nil {
		return err
	}
	if err := r.listNodes(); err != nil {
		return err
	}
	b.Trace = &Trace{Trace: k7.New(len(b.Nodes), r.rows, len(r.channels) > 0), IDs: slices.Clone(b.names)}
	return b.addTracePairs(r.channels)
}

// wholeNumber reads 11 and 11.0, up to the limit on nodes.
func wholeNumber(text string) (int, bool) {
	value, ok := parsePlain(strings.TrimSpace(text))
	return int(value), ok && value == math.Trunc(value) && math.Abs(value) <= MaxNodes
}

func (r *k7Reader) readHeader(header jsonValue) error {
	if count := header.get("node_count"); !count.isNull() {
		declared, ok := wholeNumber(count.text())
		if !ok || declared < 0 {
			return fmt.Errorf("node_count is %s; use a whole number up to the limit of %d", Quote(count.raw), MaxNodes)
		}
		r.declared = declared
	}
	listed := map[int]bool{}
	for _, v := range header.get("channels").elements() {
		channel, ok := wholeNumber(v.text())
		listed[channel] = true
		if !ok || len(listed) > mesh.MaxChannels {
			return fmt.Errorf("channels has %s; list up to %d whole numbers", Quote(v.raw), mesh.MaxChannels)
		}
	}
	delete(listed, k7.AllChannels)
	r.channels = slices.Sorted(maps.Keys(listed))
	return nil
}

func findK7Columns(heading []string) (k7Columns, error) {
	find := func(name string) int {
		return slices.IndexFunc(heading, func(cell string) bool { return strings.EqualFold(cell, name) })
	}
	c := k7Columns{find("src"), find("dst"), find("pdr"), find("channel"), find("datetime")}
	if min(c.src, c.dst, c.pdr) < 0 {
		return c, errors.New("a K7 trace needs the columns src, dst and pdr; add them")
	}
	return c, nil
}

func (r *k7Reader) readRows(text string) error {
	var heading []string
	var columns k7Columns
	var lastTime string
	var micros int64
	for line, err := range rows(text, sampleTable(text, r.builder).separator) {
		if err = cmp.Or(err, r.ctx.Err()); err != nil {
			return err
		}
		if heading == nil {
			heading = slices.Clone(line.cells)
			if columns, err = findK7Columns(heading); err != nil {
				return atLine(line.line, err)
			}
		}
		if line.comment != "" || slices.Equal(line.cells, heading) {
			continue
		}
		if when := line.cell(columns.time); when != lastTime {
			lastTime = when
			micros = r.parseTime(when, micros)
		}
		if err := r.addRow(line, columns, micros); err != nil {
			return atLine(line.line, err)
		}
	}
	r.badTime.report(&r.Graph, "time", "cannot read %s, starting with %s, so those rows count as of the time before; "+
		"write the year first, as in 2025-05-06 09:00:05")
	return nil
}

func (r *k7Reader) parseTime(text string, before int64) int64 {
	micros, ok := k7.ParseTime(text)
	if !ok {
		r.badTime.add(text)
		return before
	}
	return micros
}

func (r *k7Reader) addRow(line *row, c k7Columns, micros int64) error {
	src := line.cell(c.src)
	dst := line.cell(c.dst)
	ratio, isRatio := parsePlain(strings.Replace(line.cell(c.pdr), ",", ".", 1))
	channel, isChannel := wholeNumber(line.cell(c.channel))
	switch {
	case isBlank(src) || isBlank(dst):
		return fmt.Errorf("src and dst are %s; give two nodes, or get a complete copy of the file", List([]string{src, dst}))
	case !isRatio || ratio < 0 || ratio > 1:
		return fmt.Errorf("pdr is %s; use a ratio from 0 to 1, not a percentage", Quote(line.cell(c.pdr)))
	case isBlank(line.cell(c.channel)):
		channel = k7.AllChannels
	case !isChannel || channel < k7.AllChannels:
		return fmt.Errorf("the channel is %s; use a whole number, or nothing for all channels", Quote(line.cell(c.channel)))
	}
	row := k7.Row{Time: micros, From: r.place(src), To: r.place(dst), Channel: int32(channel), Ratio: ratio}
	if len(r.ids) > MaxNodes {
		return errTooManyNodes
	}
	if row.From != row.To {
		r.rows = append(r.rows, row)
	}
	return nil
}

// place numbers an id. 7 and 7.0 are one.
func (r *k7Reader) place(id string) int32 {
	if place, known := r.places[id]; known {
		return place
	}
	plain := id
	if number, whole := wholeNumber(id); whole && len(id) <= len("250000.000") {
		plain = strconv.Itoa(number)
	}
	place, known := r.places[plain]
	if !known {
		place = int32(len(r.ids))
		r.ids = append(r.ids, plain)
	}
	r.places[id] = place
	r.places[plain] = place
	return place
}

// listNodes adds the nodes in the order of their ids, and renumbers the rows to match.
func (r *k7Reader) listNodes() error {
	for _, id := range r.nodeIDs() {
		if _, _, err := r.node(id); err != nil {
			return err
		}
	}
	for k := range r.rows {
		row := &r.rows[k]
		row.From = r.numbers[r.ids[row.From]]
		row.To = r.numbers[r.ids[row.To]]
	}
	return nil
}

// nodeIDs are the numbers from 0, or from 1, up to node_count if the rows' ids fit those.
// That keeps the nodes that have no rows. Otherwise they are just the rows' ids.
func (r *k7Reader) nodeIDs() []string {
	lowest := MaxNodes
	highest := -1
	for _, id := range r.ids {
		number, whole := wholeNumber(id)
		if !whole || strconv.Itoa(number) != id {
			number = -1
		}
		lowest = min(lowest, number)
		highest = max(highest, number)
	}
	switch {
	case lowest >= 0 && highest < r.declared:
		return numbersFrom(0, r.declared)
	case lowest >= 0 && !r.revise():
		return numbersFrom(0, highest+1)
	case lowest >= 1 && highest == r.declared:
		return numbersFrom(1, r.declared)
	case r.declared > 0 && r.declared != len(r.ids):
		r.Warnf("node_count is %d, but the rows have %s; those were read", r.declared, Count(len(r.ids), "id"))
	}
	return slices.SortedFunc(slices.Values(r.ids), func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) })
}

func numbersFrom(first, count int) []string {
	ids := make([]string, count)
	for k := range ids {
		ids[k] = strconv.Itoa(first + k)
	}
	return ids
}
