package report

import (
	"html"
	"math"
	"slices"

	"github.com/rps/rps/cli/internal/report/layout"
	"github.com/rps/rps/core/mesh"
)

// The map's measures, in pixels.
const (
	svgMapHeight = 620
	svgMapInset  = 28
	// svgMaxSpacing keeps a handful of nodes from being spread over the page.
	svgMaxSpacing = 120
	// svgArrowRadius is the smallest node that leaves room for arrowheads.
	svgArrowRadius = 5
	// svgLabels is the most nodes that are all named. A larger network has names
	// on its svgKeyLabels most important, and on every node as a tooltip.
	svgLabels, svgKeyLabels = 120, 8
)

// svgMap draws the network and its tree.
type svgMap struct {
	*report
	drawing layout.Drawing
	at      []layout.Point
	radius  float64
	// bottom is the baseline of the legend.
	bottom float64
}

func newSVGMap(r *report, d layout.Drawing, top float64) *svgMap {
	scale := min((svgWidth-2*svgMargin-2*svgMapInset)/d.Size.X, svgMapHeight/d.Size.Y, svgMaxSpacing/d.Spacing)
	m := &svgMap{report: r, drawing: d, radius: min(max(0.25*d.Spacing*scale, 1.5), 10)}
	for _, p := range d.Points {
		m.at = append(m.at, layout.Point{X: svgWidth/2 + (p.X-d.Size.X/2)*scale, Y: top + svgMapInset + p.Y*scale})
	}
	m.bottom = top + d.Size.Y*scale + 2*svgMapInset + svgLineHeight
	return m
}

func (m *svgMap) draw() {
	m.printf(`<path stroke="%s" stroke-width="%.2f" d="`, linkColour, min(m.radius/3, 1.2))
	for _, link := range m.net.Links() {
		m.segment(link.A, link.B)
	}
	m.printf("\"/>\n<path stroke=%q stroke-width=\"%.1f\" stroke-linecap=\"round\" d=\"", bandColour, max(1.6*m.radius, 8))
	for _, link := range m.res.Proof.Bottleneck {
		m.segment(link.From, link.To)
	}
	m.print("\"/>\n")
	m.tree()
	order := m.byImportance()
	for _, i := range slices.Backward(order) {
		m.node(i)
	}
	m.labels(order)
	m.legend()
}

func (m *svgMap) segment(a, b int) {
	m.printf("M%.1f %.1fL%.1f %.1f", m.at[a].X, m.at[a].Y, m.at[b].X, m.at[b].Y)
}

// tree draws each node's link to its parent, the wider the more it carries.
func (m *svgMap) tree() {
	busiest := float64(max(slices.Max(m.stats.Sent), 1))
	for i, parent := range m.res.Tree {
		if parent == mesh.NoParent {
			continue
		}
		colour := treeColour
		if m.bottleneck[i] {
			colour = bottleneckColour
		}
		width := min(m.radius/3, 1) + 2.5*math.Sqrt(float64(m.stats.Sent[i])/busiest)
		m.printf(`<path stroke="%s" fill="%[1]s" stroke-width="%.1f" d="`, colour, width)
		m.segment(i, parent)
		m.arrowhead(m.at[i], m.at[parent])
		m.print("\"/>\n")
	}
}

// arrowhead adds a triangle to the open path, halfway from p to q.
func (m *svgMap) arrowhead(p, q layout.Point) {
	length := math.Hypot(q.X-p.X, q.Y-p.Y)
	if m.radius < svgArrowRadius || length < 4*m.radius {
		return
	}
	size := 0.35 * m.radius / length
	x, y, dx, dy := (p.X+q.X)/2, (p.Y+q.Y)/2, (q.X-p.X)*size, (q.Y-p.Y)*size
	m.printf("M%.1f %.1fL%.1f %.1fL%.1f %.1fz", x+dx, y+dy, x-dx-0.8*dy, y-dy+0.8*dx, x-dx+0.8*dy, y-dy-0.8*dx)
}

func (m *svgMap) size(i int) float64 {
	if m.net.Node(i).Gateway {
		return max(m.radius, 5)
	}
	return m.radius
}

func (m *svgMap) node(i int) {
	p, size, name := m.at[i], m.size(i), html.EscapeString(m.label(i, unlimited))
	if m.net.Node(i).Gateway {
		m.printf("<rect x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1[3]f\" stroke=\"#fff\"><title>%s: gateway</title></rect>\n",
			p.X-size, p.Y-size, 2*size, name)
		return
	}
	m.printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=\"#fff\" stroke=%q stroke-width=\"%.1f\"><title>%s: sends %s</title></circle>\n",
		p.X, p.Y, size, inkColour, min(size/3, 1.5), name, count(m.stats.Sent[i], "packet"))
}

// labels names the nodes, in order, above or below them where there is room.
func (m *svgMap) labels(order []int) {
	type box struct{ x, y, halfWidth float64 }
	const textHeight = 13
	var taken []box
	if len(order) > svgLabels {
		order = order[:svgKeyLabels]
	}
	for _, i := range order {
		name := m.label(i, nameColumns)
		half := float64(columns(name)*svgCharWidth) / 2
		for _, y := range []float64{m.at[i].Y - m.size(i) - 4, m.at[i].Y + m.size(i) + textHeight} {
			b := box{min(max(m.at[i].X, half), svgWidth-half), y, half}
			overlaps := func(o box) bool { return math.Abs(o.x-b.x) < o.halfWidth+half && math.Abs(o.y-y) < textHeight }
			if !slices.ContainsFunc(taken, overlaps) {
				taken = append(taken, b)
				// A white outline keeps the name legible over links.
				m.svgText(b.x, y, `text-anchor="middle" fill="#fff" stroke="#fff" stroke-width="3" stroke-linejoin="round" aria-hidden="true"`, name)
				m.svgText(b.x, y, `text-anchor="middle"`, name)
				break
			}
		}
	}
}

func (m *svgMap) legend() {
	line := func(colour, width string) string {
		return `<path d="M0 0h20" stroke="` + colour + `" stroke-width="` + width + `"/>`
	}
	x := float64(svgMargin)
	for _, key := range []struct{ mark, meaning string }{
		{`<rect x="8" y="-6" width="12" height="12"/>`, "gateway"},
		{line(treeColour, "3"), "tree, by load"},
		{line(bandColour, "10") + line(bottleneckColour, "3"), "bottleneck ◆"},
		{line(linkColour, "1.5"), "other link"},
	} {
		m.printf("<g transform=\"translate(%.0f %.1f)\">%s</g>\n", x, m.bottom-4, key.mark)
		m.svgText(x+26, m.bottom, svgMuted, key.meaning)
		x += float64(36 + columns(key.meaning)*svgCharWidth)
	}
	m.svgText(svgWidth-svgMargin, m.bottom, svgMuted+` text-anchor="end"`, placement(m.drawing))
}
