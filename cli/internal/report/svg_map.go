package report

import (
	"fmt"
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
	// coordinates is at as text, made once for all of a node's links.
	coordinates []string
	radius      float64
	order       []int
	// quality is nil if all links are alike, and hearing has the pairs that only interfere.
	quality *qualityScale
	hearing [][2]int
	// bottom is the baseline of the legend's last line.
	bottom float64
}

func newSVGMap(r *report, d layout.Drawing, top float64) *svgMap {
	scale := min((svgWidth-2*svgMargin-2*svgMapInset)/d.Size.X, svgMapHeight/d.Size.Y, svgMaxSpacing/d.Spacing)
	m := &svgMap{report: r, drawing: d, radius: min(max(0.25*d.Spacing*scale, 1.5), 10)}
	m.order, m.quality, m.hearing = r.byImportance(), r.qualityScale(), r.hearingPairs()
	for _, p := range d.Points {
		at := layout.Point{X: svgWidth/2 + (p.X-d.Size.X/2)*scale, Y: top + svgMapInset + p.Y*scale}
		m.at, m.coordinates = append(m.at, at), append(m.coordinates, fmt.Sprintf("%.1f %.1f", at.X, at.Y))
	}
	m.bottom = top + d.Size.Y*scale + 2*svgMapInset + svgLineHeight
	if len(m.radioKeys()) > 0 {
		m.bottom += svgLineHeight
	}
	return m
}

func (m *svgMap) draw() {
	m.otherLinks()
	m.printf("<path stroke=%q stroke-width=\"%.1f\" stroke-linecap=\"round\" d=\"", bandColour, max(1.6*m.radius, 8))
	for _, link := range m.res.Proof.Bottleneck {
		m.segment(link.From, link.To)
	}
	m.print("\"/>\n")
	m.tree()
	for _, i := range slices.Backward(m.order) {
		m.node(i)
	}
	m.labels(m.order)
	m.legend()
}

// svgHearingStyle draws the pairs that only interfere.
const svgHearingStyle = `stroke="` + hearingColour + `" stroke-dasharray="1 3"`

func svgGradeStyle(grade int) string {
	return `stroke="` + gradeStyles[grade].colour + `" stroke-dasharray="` + gradeStyles[grade].dashes + `"`
}

// otherLinks draws what lies behind the tree.
func (m *svgMap) otherLinks() {
	layer := func(style string, pairs [][2]int) {
		if len(pairs) > 0 {
			m.printf(`<path %s stroke-width="%.2f" d="`, style, min(m.radius/3, 1.2))
			for _, pair := range pairs {
				m.segment(pair[0], pair[1])
			}
			m.print("\"/>\n")
		}
	}
	layer(svgHearingStyle+` opacity="0.5"`, m.hearing)
	var byGrade [grades][][2]int
	for _, link := range m.net.Links() {
		if m.res.Tree[link.A] != link.B && m.res.Tree[link.B] != link.A {
			grade := m.quality.grade(link.A, link.B)
			byGrade[grade] = append(byGrade[grade], [2]int{link.A, link.B})
		}
	}
	for grade, pairs := range byGrade {
		if m.quality == nil {
			layer(`stroke="`+linkColour+`"`, pairs)
		} else {
			layer(svgGradeStyle(grade)+` opacity="0.45"`, pairs)
		}
	}
}

func (m *svgMap) segment(a, b int) {
	from, to := m.coordinates[a], m.coordinates[b]
	m.out.Write(append(append(append(append(m.out.AvailableBuffer(), 'M'), from...), 'L'), to...))
}

// tree draws each node's link to its parent, the wider the more it carries.
func (m *svgMap) tree() {
	busiest := float64(max(slices.Max(m.stats.Sent), 1))
	for i, parent := range m.res.Tree {
		if parent == mesh.NoParent {
			continue
		}
		colour, dashes := treeColour, ""
		if m.quality != nil {
			style := gradeStyles[m.quality.grade(i, parent)]
			colour, dashes = style.colour, ` stroke-dasharray="`+style.dashes+`"`
		} else if m.bottleneck[i] {
			colour = bottleneckColour
		}
		width := min(m.radius/3, 1) + 2.5*math.Sqrt(float64(m.stats.Sent[i])/busiest)
		m.printf(`<path stroke="%s" fill="%[1]s"%s stroke-width="%.1f" d="`, colour, dashes, width)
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
		p.X, p.Y, size, inkColour, min(size/3, 1.5), name, m.load(i))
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

// svgKey is an entry of the legend: a mark around the origin, and what it means.
type svgKey struct{ mark, meaning string }

func svgLine(style string, width int) string {
	return fmt.Sprintf(`<path d="M0 0h20" %s stroke-width="%d"/>`, style, width)
}

func (m *svgMap) radioKeys() (keys []svgKey) {
	if m.quality != nil {
		measure := m.quality.Measure + " "
		for grade, label := range m.quality.Labels {
			if label != "" {
				keys, measure = append(keys, svgKey{svgLine(svgGradeStyle(grade), 3), measure + label}), ""
			}
		}
	}
	if len(m.hearing) > 0 {
		keys = append(keys, svgKey{svgLine(svgHearingStyle, 2), "only interfere"})
	}
	return keys
}

func (m *svgMap) legend() {
	line := func(colour string, width int) string { return svgLine(`stroke="`+colour+`"`, width) }
	bottleneck := line(bandColour, 10)
	if m.quality == nil {
		bottleneck += line(bottleneckColour, 3)
	}
	y := m.bottom
	if keys := m.radioKeys(); len(keys) > 0 {
		m.keys(y, keys...)
		y -= svgLineHeight
	}
	m.keys(y, svgKey{`<rect x="8" y="-6" width="12" height="12"/>`, "gateway"}, svgKey{line(treeColour, 3), "tree, by load"},
		svgKey{bottleneck, "bottleneck ◆"}, svgKey{line(linkColour, 2), "other link"})
	m.svgText(svgWidth-svgMargin, y, svgMuted+` text-anchor="end"`, placement(m.drawing))
}

func (m *svgMap) keys(y float64, keys ...svgKey) {
	x := float64(svgMargin)
	for _, key := range keys {
		m.printf("<g transform=\"translate(%.0f %.1f)\">%s</g>\n", x, y-4, key.mark)
		m.svgText(x+26, y, svgMuted, key.meaning)
		x += float64(36 + columns(key.meaning)*svgCharWidth)
	}
}
