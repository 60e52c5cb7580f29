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

// allChannels stands in a row whose channel is empty.
const allChannels = -1

// k7Arc is a direction on a channel.
type k7Arc struct{ from, to, channel int }

// k7Sum adds up an arc's rows.
type k7Sum struct {
	pdr  float64
	rows int
}

type k7Trace struct {
	*builder
	nodes    int
	channels map[int]bool
	sums     map[k7Arc]k7Sum
	// byChannel says that some row names its channel.
	byChannel bool
}

func (k7Format) read(b *builder, d *document) error {
	b.hasNodeList = true
	b.usePDR(PDRCounts)
	start := len(d.text) - len(strings.TrimLeft(d.text, " \t\n"))
	end := start + strings.IndexByte(d.text[start:], '\n')
	header, err := checkJSON(d.text[:end], start)
	if err != nil {
		return err
	}
	t := &k7Trace{builder: b, channels: map[int]bool{}, sums: map[k7Arc]k7Sum{}}
	if err := t.readHeader(header); err != nil {
		return atOffset(d.text, start, err)
	}
	// Without the JSON, but with its line, so that rows keep their numbers.
	if err := t.readRows(d.text[:start] + d.text[end:]); err != nil {
		return err
	}
	for i := range t.nodes {
		if _, _, err := b.node(strconv.Itoa(i)); err != nil {
			return err
		}
	}
	return t.addPairs()
}

// wholeNumber reads 11 and 11.0, up to the limit on nodes.
func wholeNumber(text string) (int, bool) {
	value, ok := parsePlain(strings.TrimSpace(text))
	return int(value), ok && value == math.Trunc(value) && math.Abs(value) <= MaxNodes
}

func (t *k7Trace) readHeader(header jsonValue) error {
	if count := header.get("node_count"); !count.isNull() {
		var ok bool
		if t.nodes, ok = wholeNumber(count.text()); !ok || t.nodes < 0 {
			return fmt.Errorf("node_count is %s; use a whole number up to the limit of %d", Quote(count.raw), MaxNodes)
		}
	}
	for _, v := range header.get("channels").elements() {
		channel, ok := wholeNumber(v.text())
		if t.channels[channel] = true; !ok || len(t.channels) > mesh.MaxChannels {
			return fmt.Errorf("channels has %s; list up to %d whole numbers", Quote(v.raw), mesh.MaxChannels)
		}
	}
	delete(t.channels, allChannels)
	return nil
}

func (t *k7Trace) readRows(text string) error {
	var heading []string
	var columns [4]int // src, dst, pdr, channel
	declared, unlistedChannels := t.nodes, len(t.channels) == 0
	for r, err := range rows(text, sampleTable(text, t.builder).separator) {
		if err = cmp.Or(err, t.ctx.Err()); err != nil {
			return err
		}
		if heading == nil {
			heading = slices.Clone(r.cells)
			for k, name := range [...]string{"src", "dst", "pdr", "channel"} {
				columns[k] = slices.IndexFunc(heading, func(cell string) bool { return strings.EqualFold(cell, name) })
			}
			if slices.Contains(columns[:3], -1) {
				return atLine(r.line, errors.New("a K7 trace needs the columns src, dst and pdr; add them"))
			}
		}
		if r.comment != "" || slices.Equal(r.cells, heading) {
			continue
		}
		arc, pdr, err := k7Row(r, columns)
		if err != nil {
			return atLine(r.line, err)
		}
		t.nodes, t.byChannel = max(t.nodes, arc.from+1, arc.to+1), t.byChannel || arc.channel != allChannels
		if unlistedChannels && arc.channel != allChannels && len(t.channels) < mesh.MaxChannels {
			t.channels[arc.channel] = true
		}
		if arc.from != arc.to {
			t.sums[arc] = k7Sum{pdr: t.sums[arc].pdr + pdr, rows: t.sums[arc].rows + 1}
		}
	}
	if declared > 0 && t.nodes > declared {
		t.Warnf("node_count is %d, but the rows have ids up to %d; all were read", declared, t.nodes-1)
	}
	return nil
}

func k7Row(r *row, columns [4]int) (arc k7Arc, pdr float64, err error) {
	from, okFrom := wholeNumber(r.cell(columns[0]))
	to, okTo := wholeNumber(r.cell(columns[1]))
	pdr, okPDR := parsePlain(strings.Replace(r.cell(columns[2]), ",", ".", 1))
	channel, okChannel := wholeNumber(r.cell(columns[3]))
	if isBlank(r.cell(columns[3])) {
		channel, okChannel = allChannels, true
	}
	switch {
	case !okFrom || !okTo || min(from, to) < 0:
		err = fmt.Errorf("src and dst are %s; use node numbers from 0, or get a complete copy of the file", List([]string{r.cell(columns[0]), r.cell(columns[1])}))
	case !okPDR || pdr < 0 || pdr > 1:
		err = fmt.Errorf("pdr is %s; use a ratio from 0 to 1, not a percentage", Quote(r.cell(columns[2])))
	case !okChannel:
		err = fmt.Errorf("the channel is %s; use a whole number, or nothing for all channels", Quote(r.cell(columns[3])))
	}
	return k7Arc{from, to, channel}, pdr, err
}

// addPairs gives each pair that was ever heard the product of its two directions.
func (t *k7Trace) addPairs() error {
	heard := map[mesh.Link]bool{}
	// A burst that nobody heard leaves no row, so a sender's bursts on a channel are counted at its best listener.
	bursts := map[[2]int]int{}
	for arc, sum := range t.sums {
		if sum.pdr > 0 {
			heard[Ordered(mesh.Link{A: arc.from, B: arc.to})] = true
		}
		bursts[[2]int{arc.from, arc.channel}] = max(bursts[[2]int{arc.from, arc.channel}], t.on(arc).rows)
	}
	channels := slices.Sorted(maps.Keys(t.channels))
	ratio := func(from, to int) (mean float64) {
		if !t.byChannel { // health reports, each a measurement of its own
			sum := t.sums[k7Arc{from, to, allChannels}]
			return sum.pdr / float64(max(sum.rows, 1))
		}
		for _, channel := range channels {
			mean += t.on(k7Arc{from, to, channel}).pdr / float64(max(bursts[[2]int{from, channel}], bursts[[2]int{from, allChannels}], 1))
		}
		return mean / float64(len(channels))
	}
	for _, l := range slices.SortedFunc(maps.Keys(heard), func(p, q mesh.Link) int { return cmp.Or(p.A-q.A, p.B-q.B) }) {
		if err := t.addPair(t.Nodes[l.A].ID, t.Nodes[l.B].ID, ratio(l.A, l.B)*ratio(l.B, l.A), false); err != nil {
			return err
		}
	}
	return nil
}

// on adds the rows for all channels to an arc's own.
func (t *k7Trace) on(arc k7Arc) k7Sum {
	sum := t.sums[arc]
	if arc.channel != allChannels {
		all := t.sums[k7Arc{arc.from, arc.to, allChannels}]
		sum.pdr, sum.rows = sum.pdr+all.pdr, sum.rows+all.rows
	}
	return sum
}
