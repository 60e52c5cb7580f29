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
	// colours is nil if there is one gateway.
	colours []int
	// scale is the pixels to a length of 1 in the drawing.
	scale float64
	// bottom is the baseline of the legend's last line.
	bottom float64
}

func newSVGMap(r *report, d layout.Drawing, top float64) *svgMap {
	scale := min((svgWidth-2*svgMargin-2*svgMapInset)/d.Size.X, svgMapHeight/d.Size.Y, svgMaxSpacing/d.Spacing)
	m := &svgMap{report: r, drawing: d, radius: min(max(0.25*d.Spacing*scale, 1.5), 10)}
	m.order = r.byImportance()
	m.quality = r.qualityScale()
	m.hearing = r.hearingPairs()
	m.colours = r.colourTrees()
	m.scale = scale
	for _, p := range d.Points {
		at := layout.Point{X: svgWidth/2 + (p.X-d.Size.X/2)*scale, Y: top + svgMapInset + p.Y*scale}
		m.at, m.coordinates = append(m.at, at), append(m.coordinates, fmt.Sprintf("%.1f %.1f", at.X, at.Y))
	}
	m.bottom = top + d.Size.Y*scale + 2*svgMapInset + float64(len(m.legendLines())+1)*svgLineHeight
	return m
}

func (m *svgMap) draw() {
	m.otherLinks()
	m.printf("<path stroke=%q stroke-width=\"%.1f\" stroke-linecap=\"round\" d=\"", bandColour, max(1.6*m.radius, 8))
	for _, link := range m.res.Proof.Bottleneck {
		m.segment(link.From, link.To)
	}
	m.print("\"/>\n")
	m.layer(svgBackupStyle, min(m.radius/2, 1.6), m.backupLines())
	m.tree()
	ringed, _ := m.ringed()
	for _, i := range ringed {
		m.printf("<circle cx=\"%.1f\" cy=\"%.1f\" r=\"%.1f\" fill=%q/>\n",
			m.at[i].X, m.at[i].Y, 1.6*m.size(i)+2, changedColour)
	}
	for _, i := range slices.Backward(m.order) {
		m.node(i)
	}
	m.labels(m.order)
	m.legend()
}

// The styles of the pairs that only interfere, and of the links to backups.
const (
	svgHearingStyle = `stroke="` + hearingColour + `" stroke-dasharray="1 3"`
	svgBackupStyle  = `stroke="` + backupColour + `" stroke-dasharray="6 2 1 2"`
)

// colour is that of node i's tree, or plain if there is only one.
func (m *svgMap) colour(i int, plain string) string {
	if m.colours == nil {
		return plain
	}
	return treeColours[m.colours[i]]
}

// gradeStyle tells a grade by its dashes alone where colours stand for the trees.
func (m *svgMap) gradeStyle(grade int) string {
	colour := gradeStyles[grade].colour
	if m.colours != nil {
		colour = treeColour
	}
	return `stroke="` + colour + `" stroke-dasharray="` + gradeStyles[grade].dashes + `"`
}

// layer draws lines of one style between pairs of nodes.
func (m *svgMap) layer(style string, width float64, pairs [][2]int) {
	if len(pairs) == 0 {
		return
	}
	m.printf(`<path %s stroke-width="%.2f" d="`, style, width)
	for _, pair := range pairs {
		m.segment(pair[0], pair[1])
	}
	m.print("\"/>\n")
}

// otherLinks draws what lies behind the tree.
func (m *svgMap) otherLinks() {
	thin := min(m.radius/3, 1.2)
	m.layer(svgHearingStyle+` opacity="0.5"`, thin, m.hearing)
	var byGrade [grades][][2]int
	var wires [][2]int
	for _, link := range m.net.Links() {
		switch pair := [2]int{link.A, link.B}; {
		case m.inTree(link.A, link.B):
		case m.problem.Wired(link.A, link.B):
			wires = append(wires, pair)
		default:
			grade := m.quality.grade(link.A, link.B)
			byGrade[grade] = append(byGrade[grade], pair)
		}
	}
	for grade, pairs := range byGrade {
		if m.quality == nil {
			m.layer(`stroke="`+linkColour+`"`, thin, pairs)
		} else {
			m.layer(m.gradeStyle(grade)+` opacity="0.45"`, thin, pairs)
		}
	}
	m.wire(linkColour, 3*thin, wires...)
}

// wire draws double lines.
func (m *svgMap) wire(colour string, width float64, pairs ...[2]int) {
	m.layer(`stroke="`+colour+`"`, width, pairs)
	m.layer(`stroke="#fff"`, width/3, pairs)
}

func (m *svgMap) segment(a, b int) {
	from, to := m.coordinates[a], m.coordinates[b]
	m.out.Write(append(append(append(append(m.out.AvailableBuffer(), 'M'), from...), 'L'), to...))
}

// tree draws each node's link to its parent, the wider the more it carries.
func (m *svgMap) tree() {
	busiest := 1
	for _, link := range m.links {
		busiest = max(busiest, link.sent+link.sentDown)
	}
	for i, parent := range m.res.Tree {
		if parent == mesh.NoParent {
			continue
		}
		link := m.links[i]
		width := min(m.radius/3, 1) + 2.5*math.Sqrt(float64(link.sent+link.sentDown)/float64(busiest))
		if link.wired {
			m.wire(m.colour(i, treeColour), width+2, [2]int{i, parent})
			continue
		}
		colour := treeColour
		dashes := ""
		if m.quality != nil {
			style := gradeStyles[m.quality.grade(i, parent)]
			colour = style.colour
			dashes = ` stroke-dasharray="` + style.dashes + `"`
		} else if m.bottleneck[i] {
			colour = bottleneckColour
		}
		colour = m.colour(i, colour)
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
	p := m.at[i]
	size := m.size(i)
	colour := m.colour(i, inkColour)
	name := m.label(i, unlimited)
	if m.net.Node(i).Gateway {
		m.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1[3]f" fill=%q stroke="#fff">`,
			p.X-size, p.Y-size, 2*size, colour)
		m.printf("<title>%s: gateway</title></rect>\n", html.EscapeString(name))
		return
	}
	tip := name + ": sends " + m.load(i) + m.otherLoads(i)
	if m.protected() && m.res.Backups[i] != mesh.NoParent {
		tip += "; backup " + m.label(m.res.Backups[i], unlimited)
	}
	m.printf(`<circle cx="%.1f" cy="%.1f" r="%.1f" fill="#fff" stroke=%q stroke-width="%.1f">`,
		p.X, p.Y, size, colour, min(size/3, 1.5))
	m.printf("<title>%s</title></circle>\n", html.EscapeString(tip))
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
