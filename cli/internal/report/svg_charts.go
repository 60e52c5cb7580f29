package report

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// The charts' measures, in pixels.
const (
	svgRowHeight = 18
	// svgDigitWidth is that of the small numbers in cells.
	svgDigitWidth = 6
	// svgMaxCell is the widest that a slot is drawn, and svgMinMark the narrowest that a cell is.
	svgMaxCell, svgMinMark = 48, 0.3
	// svgChartRows is the most links, and the most channels, whose slots are drawn.
	svgChartRows = 20
	// A channel's row has at most svgChannelColumns blocks, in svgShades of colour.
	svgChannelColumns, svgShades = 300, 4
)

// svgCharts are the links' and the channels' rows, against the same slots.
type svgCharts struct {
	*report
	// senders counts the links in use, and links has those that are drawn, by sender.
	senders                 int
	links                   []int
	linkNames, channelNames []string
	linksTop, channelsTop   float64
	// left is where slot 1 begins, and cell the width of a slot.
	left, cell float64
}

// svgCharts lays the charts out below top, and returns where they end.
func (r *report) svgCharts(byImportance []int, top float64) (c *svgCharts, bottom float64) {
	links := slices.DeleteFunc(slices.Clone(byImportance), func(i int) bool {
		return r.links[i].airCells()+r.links[i].cells[backupCell] == 0
	})
	c = &svgCharts{report: r, senders: len(links), links: links[:min(len(links), svgChartRows)], linksTop: top}
	for _, i := range c.links {
		name := r.linkName(i, nameColumns)
		if r.bottleneck[i] {
			name = "◆ " + name
		}
		c.linkNames = append(c.linkNames, name)
	}
	if r.showChannels && len(links) > 0 {
		for channel := range min(r.problem.Channels(), svgChartRows) {
			c.channelNames = append(c.channelNames, "channel "+strconv.Itoa(channel))
		}
	}
	widest := 0
	for _, name := range slices.Concat(c.linkNames, c.channelNames) {
		widest = max(widest, columns(name))
	}
	c.left = float64(svgMargin + (widest+2)*svgCharWidth)
	c.cell = min((svgWidth-svgMargin-c.left)/float64(r.res.Slots()), svgMaxCell)
	height := func(rows []string) float64 {
		if len(rows) == 0 {
			return 0
		}
		return rowTop(0, len(rows)) + svgMargin + 6
	}
	c.channelsTop = top + height(c.linkNames)
	return c, c.channelsTop + height(c.channelNames)
}

func rowTop(chartTop float64, row int) float64 {
	return chartTop + float64(2*svgLineHeight+row*svgRowHeight)
}

func (c *svgCharts) draw() {
	if len(c.linkNames) > 0 {
		c.drawLinks()
	}
	if len(c.channelNames) > 0 {
		c.drawChannels()
	}
}

// frame draws a chart's heading, its axis of slots, and its empty rows.
func (c *svgCharts) frame(top float64, heading string, names []string) {
	c.svgText(svgMargin, top, `font-size="14" font-weight="bold"`, heading)
	slots := c.res.Slots()
	every := tickStep(float64((len(strconv.Itoa(slots))+2)*svgCharWidth) / c.cell)
	for t := every; t <= slots; t += every {
		c.svgText(c.middle(t), top+1.4*svgLineHeight, svgMuted+` text-anchor="middle"`, strconv.Itoa(t))
	}
	for k, name := range names {
		c.svgText(c.left-svgCharWidth, rowTop(top, k)+12, `text-anchor="end"`, name)
		c.printf("<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=%q/>\n", c.left, rowTop(top, k), c.cell*float64(slots), svgRowHeight-2, stripeColour)
	}
	if c.hasDownlink {
		c.printf("<path d=\"M%.1f %.1fV%.1f\" stroke=%q stroke-dasharray=\"3 2\"/>\n",
			c.left+c.cell*float64(len(c.res.Schedule)), rowTop(top, 0)-4, rowTop(top, len(names))+2, inkColour)
	}
}

// middle is the x of a slot, counted from 1.
func (c *svgCharts) middle(slot int) float64 { return c.left + (float64(slot)-0.5)*c.cell }

// marks draws a bar of one width at each x of the row that begins at y.
func (c *svgCharts) marks(y, width float64, colour string, opacity float64, xs []float64) {
	c.printf(`<path stroke="%s" stroke-opacity="%.2g" stroke-width="%.3g" d="`, colour, opacity, max(width-1, 0.8*width, svgMinMark))
	for _, x := range xs {
		c.printf("M%.2f %.0fv%d", x, y, svgRowHeight-2)
	}
	c.print("\"/>\n")
}

// fits reports whether a slot has room for a number.
func (c *svgCharts) fits(n int) bool { return c.cell >= float64(len(strconv.Itoa(n))*svgDigitWidth+1) }

func (c *svgCharts) numberIn(slot int, y float64, colour string, n int) {
	c.svgText(c.middle(slot), y+12, `font-size="10" text-anchor="middle" fill="`+colour+`"`, strconv.Itoa(n))
}

func (c *svgCharts) drawLinks() {
	heading := "Slots in which each link sends"
	numbered := c.showChannels && c.fits(c.channelsUsed()-1)
	if numbered {
		heading += ", with the channel"
	}
	if len(c.links) < c.senders {
		heading += " (" + strconv.Itoa(len(c.links)) + " of " + number(c.senders) + " links, bottleneck and busiest first)"
	}
	c.frame(c.linksTop, heading, c.linkNames)
	c.svgText(c.left, rowTop(c.linksTop, len(c.links))+10, svgMuted+` font-size="11"`, c.kindsKey())
	// A cell is drawn if it lies far enough beyond the last of its row. Other nodes have no row.
	last := slices.Repeat([]float64{math.Inf(1)}, c.net.Len())
	for _, i := range c.links {
		last[i] = 0
	}
	cells := c.cellsByChild(func(at placedCell) bool {
		if c.middle(at.slot)-last[at.child()] < svgMinMark {
			return false
		}
		last[at.child()] = c.middle(at.slot)
		return true
	})
	for k, i := range c.links {
		c.drawLink(i, cells[i], rowTop(c.linksTop, k), numbered)
	}
}

// kindsKey explains the cells that are not the uplink's own.
func (c *svgCharts) kindsKey() string {
	var parts []string
	if len(c.spare) > 0 {
		parts = append(parts, "Pale cells are spare: grey to the parent, pink to the backup.")
	}
	if c.hasDownlink {
		parts = append(parts, "After the dashed line comes the downlink, in which the parent sends.")
	}
	return strings.Join(parts, " ")
}

func (c *svgCharts) drawLink(i int, cells []placedCell, y float64, numbered bool) {
	used := sendColour
	if c.bottleneck[i] {
		used = bottleneckColour
	}
	styles := [...]struct {
		colour, digits string
		opacity        float64
	}{
		uplinkCell: {used, "#fff", 1}, downlinkCell: {used, "#fff", 1},
		spareCell: {treeColour, inkColour, 0.4}, backupCell: {backupColour, inkColour, 0.4},
	}
	var xs [len(styles)][]float64
	for _, at := range cells {
		xs[at.kind] = append(xs[at.kind], c.middle(at.slot))
	}
	for kind, style := range styles {
		if len(xs[kind]) > 0 {
			c.marks(y, c.cell, style.colour, style.opacity, xs[kind])
		}
	}
	if numbered {
		for _, at := range cells {
			c.numberIn(at.slot, y, styles[at.kind].digits, at.channel)
		}
	}
}

func (c *svgCharts) drawChannels() {
	span := (c.res.Slots()-1)/svgChannelColumns + 1 // the slots of a block
	counts, most := make([][svgChannelColumns]int, len(c.channelNames)), 1
	for t, cells := range c.allSlots() {
		for _, at := range cells {
			if channel := at.channel; channel < len(counts) {
				counts[channel][t/span]++
				most = max(most, counts[channel][t/span])
			}
		}
	}
	heading := "Cells on each channel, the darker the more"
	if len(counts) < c.problem.Channels() {
		heading += " (" + strconv.Itoa(len(counts)) + " of " + count(c.problem.Channels(), "channel") + ")"
	}
	c.frame(c.channelsTop, heading, c.channelNames)
	for channel := range counts {
		y, width := rowTop(c.channelsTop, channel), c.cell*float64(span)
		var xs [svgShades][]float64
		for block, n := range counts[channel] {
			if shade := (n*svgShades - 1) / most; n > 0 {
				xs[shade] = append(xs[shade], c.left+(float64(block)+0.5)*width)
			}
		}
		for shade := range xs {
			c.marks(y, width, sendColour, 0.7*float64(shade+1)/svgShades, xs[shade])
		}
		for block, n := range counts[channel] {
			if n > 0 && c.fits(most) {
				c.numberIn(block+1, y, inkColour, n)
			}
		}
	}
}

// tickStep is the first of 1, 2, 5, 10, 20 and so on that is not below least.
func tickStep(least float64) int {
	for power := 1; ; power *= 10 {
		for _, step := range []int{power, 2 * power, 5 * power} {
			if float64(step) >= least {
				return step
			}
		}
	}
}
