package report

import (
	"html"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/cli/internal/report/layout"
)

// The picture's measures, in pixels.
const (
	svgWidth, svgMargin = 960, 32
	svgHeaderHeight     = 96
	svgLineHeight       = 20
	svgRowHeight        = 18
	// svgCharWidth is a generous mean for 12-pixel text, which SVG cannot measure.
	svgCharWidth = 7
	// svgMaxCell is the widest that a slot is drawn.
	svgMaxCell = 48
	// svgChartRows is the most links whose slots are drawn.
	svgChartRows = 20
)

// writeSVG draws a still picture: the answer, the network with its tree, and the
// slots of the busiest links.
func writeSVG(r *report) error {
	m := newSVGMap(r, layout.Of(r.net), svgHeaderHeight)
	reason := "Lower bound: " + count(r.res.LowerBound, "slot") + ". " + sentence(r.res.Proof.Reason)
	notes := wrap(strings.Fields(reason), " ", (svgWidth-2*svgMargin)/svgCharWidth)
	rows := slices.DeleteFunc(r.byImportance(), func(i int) bool { return r.stats.Sent[i] == 0 })
	senders := len(rows)
	rows = rows[:min(senders, svgChartRows)]

	notesTop := m.bottom + 2*svgLineHeight
	chartTop := notesTop + float64(len(notes)+1)*svgLineHeight
	height := chartTop
	if len(rows) > 0 {
		height += float64(2*svgLineHeight + len(rows)*svgRowHeight + svgMargin)
	}

	r.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%.0f" viewBox="0 0 %[1]d %.0[2]f" role="img"`, svgWidth, height)
	r.printf(" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\" fill=%q>\n", inkColour)
	r.printf("<title>%s: %s</title>\n", html.EscapeString(r.title()), r.verdict())
	r.print("<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n")
	r.svgText(svgMargin, 44, `font-size="22" font-weight="bold"`, r.status()+": "+r.verdict())
	r.svgText(svgMargin, 68, svgMuted, r.title()+" · "+r.networkSummary())
	m.draw()
	for k, line := range notes {
		r.svgText(svgMargin, notesTop+float64(k*svgLineHeight), "", line)
	}
	if len(rows) > 0 {
		r.svgChart(rows, senders, chartTop)
	}
	r.print("</svg>\n")
	return nil
}

const svgMuted = `fill="` + mutedColour + `"`

func (r *report) svgText(x, y float64, attributes, text string) {
	r.printf("<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, html.EscapeString(text))
}

// svgChart gives each of the nodes in rows a line, marked where it sends.
func (r *report) svgChart(rows []int, senders int, top float64) {
	heading := "Slots in which each link sends"
	if len(rows) < senders {
		heading += " (" + strconv.Itoa(len(rows)) + " of " + number(senders) + " links, bottleneck and busiest first)"
	}
	r.svgText(svgMargin, top, `font-size="14" font-weight="bold"`, heading)

	names := make([]string, len(rows))
	shown := make([]bool, r.net.Len())
	widest := 0
	for k, i := range rows {
		names[k] = r.label(i, nameColumns) + " → " + r.label(r.res.Tree[i], nameColumns)
		if r.bottleneck[i] {
			names[k] = "◆ " + names[k]
		}
		shown[i], widest = true, max(widest, columns(names[k]))
	}
	left := float64(svgMargin + (widest+2)*svgCharWidth)
	cell := min((svgWidth-svgMargin-left)/float64(r.res.Slots()), svgMaxCell)
	every := tickStep(float64((len(strconv.Itoa(r.res.Slots()))+2)*svgCharWidth) / cell)
	for t := every; t <= r.res.Slots(); t += every {
		r.svgText(left+(float64(t)-0.5)*cell, top+1.4*svgLineHeight, svgMuted+` text-anchor="middle"`, strconv.Itoa(t))
	}

	slots := r.sendingSlots(func(i int) bool { return shown[i] })
	for k, i := range rows {
		y := top + float64(2*svgLineHeight+k*svgRowHeight)
		r.svgText(left-svgCharWidth, y+12, `text-anchor="end"`, names[k])
		r.printf("<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%d\" fill=%q/>\n", left, y, cell*float64(r.res.Slots()), svgRowHeight-2, stripeColour)
		colour := sendColour
		if r.bottleneck[i] {
			colour = bottleneckColour
		}
		r.printf(`<path stroke="%s" stroke-width="%.3g" d="`, colour, max(cell-1, 0.8*cell))
		for _, t := range slots[i] {
			r.printf("M%.2f %.0fv%d", left+(float64(t)-0.5)*cell, y, svgRowHeight-2)
		}
		r.print("\"/>\n")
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
