package report

import (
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

// writeSVG draws a still picture: the answer, the network with its tree, the slots
// of the busiest links, and the use of each channel.
func writeSVG(r *report) error {
	m := newSVGMap(r, r.opts.drawing(), svgHeaderHeight)
	var notes []string
	for _, note := range []struct{ name, text string }{
		{"Lower bound", r.boundReason()}, {"Settings", r.settingNotes()}, {"Radio", sentence(r.radioSummary())},
	} {
		if note.text != "" {
			notes = append(notes, wrap(strings.Fields(note.name+": "+note.text), " ", (svgWidth-2*svgMargin)/svgCharWidth)...)
		}
	}
	notesTop := m.bottom + 2*svgLineHeight
	charts, height := r.svgCharts(m.order, notesTop+float64(len(notes)+1)*svgLineHeight)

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
	charts.draw()
	r.print("</svg>\n")
	return nil
}

const svgMuted = `fill="` + mutedColour + `"`

func (r *report) svgText(x, y float64, attributes, text string) {
	r.printf("<text x=\"%.1f\" y=\"%.1f\" %s>%s</text>\n", x, y, attributes, html.EscapeString(text))
}
