package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/jsonscan"
	"github.com/rps/rps/core/meshio/internal/k7"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/table"
	"github.com/rps/rps/core/meshio/internal/textscan"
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
	*netgraph.Builder
	// declared is the header's node_count, and channels are those that it lists.
	declared int
	channels []int
	// ids are those of the rows, in the order met. places is its inverse.
	ids    []string
	places map[string]int32
	rows   []k7.Row
	// badTime is the first time that cannot be read.
	badTime message.Tally
}

// k7Columns says where a row has each of its cells, or -1.
type k7Columns struct{ src, dst, pdr, channel, time int }

func (k7Format) read(b *netgraph.Builder, d *document) error {
	b.HasNodeList = true
	b.UsePDR(netgraph.PDRCounts)
	start := len(d.text) - len(strings.TrimLeft(d.text, " \t\n"))
	end := start + strings.IndexByte(d.text[start:], '\n')
	header, err := jsonscan.Parse(d.text[:end], start)
	if err != nil {
		return err
	}
	r := &k7Reader{Builder: b, places: map[string]int32{}}
	if err := r.readHeader(header); err != nil {
		return message.AtOffset(d.text, start, err)
	}
	// Without the JSON, but with its line, so that rows keep their numbers.
	if err := r.readRows(d.text[:start] + d.text[end:]); err != nil {
		return err
	}
	if err := r.listNodes(); err != nil {
		return err
	}
	b.Trace = &netgraph.Trace{
		Trace: k7.New(len(b.Nodes), r.rows, len(r.channels) > 0),
		IDs:   slices.Clone(b.MentionedIDs()),
	}
	return b.AddTracePairs(r.channels)
}

func (r *k7Reader) readHeader(header jsonscan.Value) error {
	if count := header.Get("node_count"); !count.IsNull() {
		declared, ok := netgraph.WholeNumber(count.Text())
		if !ok || declared < 0 {
			return fmt.Errorf("node_count is %s; use a whole number up to the limit of %d",
				message.Quote(count.Raw), netgraph.MaxNodes)
		}
		r.declared = declared
	}
	listed := map[int]bool{}
	for _, v := range header.Get("channels").Elements() {
		channel, ok := netgraph.WholeNumber(v.Text())
		listed[channel] = true
		if !ok || len(listed) > mesh.MaxChannels {
			return fmt.Errorf("channels has %s; list up to %d whole numbers", message.Quote(v.Raw), mesh.MaxChannels)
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
	for line, err := range table.Rows(r.Builder, text) {
		if err = cmp.Or(err, r.Ctx.Err()); err != nil {
			return err
		}
		if heading == nil {
			heading = slices.Clone(line.Cells)
			if columns, err = findK7Columns(heading); err != nil {
				return message.AtLine(line.Line, err)
			}
		}
		if line.Comment != "" || slices.Equal(line.Cells, heading) {
			continue
		}
		if when := line.Cell(columns.time); when != lastTime {
			lastTime = when
			micros = r.parseTime(when, micros)
		}
		if err := r.addRow(line, columns, micros); err != nil {
			return message.AtLine(line.Line, err)
		}
	}
	r.badTime.Report(r, "time", "cannot read %s, starting with %s, so those rows count as of the time before; "+
		"write the year first, as in 2025-05-06 09:00:05")
	return nil
}

func (r *k7Reader) parseTime(text string, before int64) int64 {
	micros, ok := k7.ParseTime(text)
	if !ok {
		r.badTime.Add(text)
		return before
	}
	return micros
}

func (r *k7Reader) addRow(line *table.Row, c k7Columns, micros int64) error {
	src := line.Cell(c.src)
	dst := line.Cell(c.dst)
	ratio, isRatio := textscan.ParsePlain(strings.Replace(line.Cell(c.pdr), ",", ".", 1))
	channel, isChannel := netgraph.WholeNumber(line.Cell(c.channel))
	switch {
	case textscan.IsBlank(src) || textscan.IsBlank(dst):
		return fmt.Errorf("src and dst are %s; give two nodes, or get a complete copy of the file",
			message.List([]string{src, dst}))
	case !isRatio || ratio < 0 || ratio > 1:
		return fmt.Errorf("pdr is %s; use a ratio from 0 to 1, not a percentage", message.Quote(line.Cell(c.pdr)))
	case textscan.IsBlank(line.Cell(c.channel)):
		channel = k7.AllChannels
	case !isChannel || channel < k7.AllChannels:
		return fmt.Errorf("the channel is %s; use a whole number, or nothing for all channels",
			message.Quote(line.Cell(c.channel)))
	}
	row := k7.Row{Time: micros, From: r.place(src), To: r.place(dst), Channel: int32(channel), Ratio: ratio}
	if len(r.ids) > netgraph.MaxNodes {
		return netgraph.ErrTooManyNodes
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
	if number, whole := netgraph.WholeNumber(id); whole && len(id) <= len("250000.000") {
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
		if _, _, err := r.FindOrAdd(id); err != nil {
			return err
		}
	}
	index := make([]int32, len(r.ids))
	for place, id := range r.ids {
		i, _ := r.IndexOf(id)
		index[place] = int32(i)
	}
	for k := range r.rows {
		row := &r.rows[k]
		row.From = index[row.From]
		row.To = index[row.To]
	}
	return nil
}

// nodeIDs are the numbers from 0, or from 1, up to node_count if the rows' ids fit those.
// That keeps the nodes that have no rows. Otherwise they are just the rows' ids.
func (r *k7Reader) nodeIDs() []string {
	lowest := netgraph.MaxNodes
	highest := -1
	for _, id := range r.ids {
		number, whole := netgraph.WholeNumber(id)
		if !whole || strconv.Itoa(number) != id {
			number = -1
		}
		lowest = min(lowest, number)
		highest = max(highest, number)
	}
	switch {
	case lowest >= 0 && highest < r.declared:
		return numbersFrom(0, r.declared)
	case lowest >= 0 && !r.Revise():
		return numbersFrom(0, highest+1)
	case lowest >= 1 && highest == r.declared:
		return numbersFrom(1, r.declared)
	case r.declared > 0 && r.declared != len(r.ids):
		r.Warnf("node_count is %d, but the rows have %s; those were read", r.declared, message.Count(len(r.ids), "id"))
	}
	return slices.SortedFunc(slices.Values(r.ids),
		func(a, b string) int { return cmp.Or(len(a)-len(b), cmp.Compare(a, b)) })
}

func numbersFrom(first, count int) []string {
	ids := make([]string, count)
	for k := range ids {
		ids[k] = strconv.Itoa(first + k)
	}
	return ids
}
