package report

import (
	"fmt"
	"html"
	"strings"
)

// The picture's measures, in pixels.
const (
	svgWidth, svgMargin = 960, 32
	svgHeaderHeight     = 96
	svgLineHeight       = 20
	// svgCharWidth is a generous mean for 12-pixel text, which SVG cannot measure.
	svgCharWidth = 7
)

// writeSVG draws a still picture: the answer, the network with its tree, the gateways,
// the slots of the busiest links, and the use of each channel.
func writeSVG(r *report) error {
	m := newSVGMap(r, r.opts.drawing(), svgHeaderHeight)
	var notes []string
	for _, note := range []struct{ name, text string }{
		{"Demand", r.servedLine()}, {"Choice", r.choice()}, {"Changes", r.changes()}, {"Protection", r.protection()},
		{"Lower bound", r.boundReason()}, {"Settings", r.settingNotes()}, {"Radio", sentence(r.radioSummary())},
	} {
		if note.text != "" {
			notes = append(notes, wrap(strings.Fields(note.name+": "+note.text), " ", (svgWidth-2*svgMargin)/svgCharWidth)...)
		}
	}
	notesTop := m.bottom + 2*svgLineHeight
	tableTop := notesTop + float64(len(notes)+1)*svgLineHeight
	chartsTop := tableTop
	var table gatewayTable
	if m.colours != nil {
		table = r.gatewayTable(svgChartRows, nameColumns)
		chartsTop += float64(len(table.Rows)+2) * svgLineHeight
	}
	charts, height := r.svgCharts(m.order, chartsTop)

	r.printf(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%.0f" viewBox="0 0 %[1]d %.0[2]f" role="img"`, svgWidth, height)
	r.printf(" font-family=\"Helvetica, Arial, sans-serif\" font-size=\"12\" fill=%q>\n", inkColour)
	r.printf("<title>%s: %s</title>\n", html.EscapeString(r.title()), r.verdict())
	r.print("<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n")
	answer := r.status() + ": " + r.verdict()
	r.svgText(svgMargin, 44, fmt.Sprintf(`font-size="%d" font-weight="bold"`, svgTitleSize(answer)), answer)
	r.svgText(svgMargin, 68, svgMuted, r.title()+" · "+r.networkSummary())
	m.draw()
	for k, line := range notes {
		r.svgText(svgMargin, notesTop+float64(k*svgLineHeight), "", line)
	}
	m.gatewayRows(table, tableTop)
	charts.draw()
	r.print("</svg>\n")
	return nil
}

// svgTitleSize is the size of font, at most 22 pixels, at which a bold line fits the picture.
func svgTitleSize(line string) int {
	return min(22, 12*(svgWidth-2*svgMargin)/(columns(line)*svgCharWidth))
}

// gatewayRows draws the table, with each gateway's colour.
func (m *svgMap) gatewayRows(table gatewayTable, top float64) {
	const firstColumn, columnWidth = 280, 110
	figures := func(y float64, style string, texts []string) {
		for k, text := range texts {
			m.svgText(float64(firstColumn+k*columnWidth), y, style+` text-anchor="end"`, text)
		}
	}
	if len(table.Rows) == 0 {
		return
	}
	m.svgText(svgMargin, top, `font-size="14" font-weight="bold"`, "Gateways")
	figures(top, svgMuted, table.Header)
	y := top
	for _, row := range table.Rows {
		y += svgLineHeight
		m.printf("<rect x=\"%d\" y=\"%.1f\" width=\"12\" height=\"12\" fill=%q/>\n",
			svgMargin, y-10, m.colour(row.Node, inkColour))
		m.svgText(svgMargin+20, y, "", row.Name)
		figures(y, "", row.Figures)
	}
	if table.Rest != "" {
		m.svgText(svgWidth-svgMargin, y, svgMuted+` text-anchor="end"`, "and "+table.Rest)
	}
}

const svgMuted = `fill="` + mutedColour + `"`

func (r *report) svgText(x, y float64, attributes, text string) {
	r.printf("<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, html.EscapeString(text))
}
