package report

import (
	"fmt"
	"slices"
)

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
				keys = append(keys, svgKey{svgLine(m.gradeStyle(grade), 3), measure + label})
				measure = ""
			}
		}
	}
	if len(m.hearing) > 0 {
		keys = append(keys, svgKey{svgLine(svgHearingStyle, 2), "only interfere"})
	}
	return keys
}

func (m *svgMap) planKeys() []svgKey {
	line := func(colour string, width int) string { return svgLine(`stroke="`+colour+`"`, width) }
	bottleneck := line(bandColour, 10)
	if m.quality == nil && m.colours == nil {
		bottleneck += line(bottleneckColour, 3)
	}
	keys := []svgKey{
		{`<rect x="8" y="-6" width="12" height="12"/>`, "gateway"}, {line(treeColour, 3), "tree, by load"},
		{bottleneck, "bottleneck ◆"}, {line(linkColour, 2), "other link"},
	}
	if m.problem.HasWires() {
		keys = append(keys, svgKey{line(treeColour, 5) + line("#fff", 2), "wire"})
	}
	if m.protected() {
		keys = append(keys, svgKey{svgLine(svgBackupStyle, 2), "backup"})
	}
	if nodes, meaning := m.ringed(); len(nodes) > 0 {
		keys = append(keys, svgKey{`<circle cx="13" r="7" fill="` + changedColour + `"/>`, meaning})
	}
	return keys
}

func (m *svgMap) legendLines() [][]svgKey {
	if radio := m.radioKeys(); len(radio) > 0 {
		return [][]svgKey{m.planKeys(), radio}
	}
	return [][]svgKey{m.planKeys()}
}

// legend writes the keys, and above them the scale bar and how the nodes were placed.
func (m *svgMap) legend() {
	y := m.bottom
	for _, keys := range slices.Backward(m.legendLines()) {
		m.keys(y, keys...)
		y -= svgLineHeight
	}
	m.svgText(svgWidth-svgMargin, y, svgMuted+` text-anchor="end"`, m.drawing.Placement())
	if m.drawing.Scale > 0 {
		m.scaleBar(y)
	}
}

func (m *svgMap) scaleBar(y float64) {
	pixels, label := m.drawing.ScaleBar(m.scale, OnEarth(m.problem))
	m.printf("<path d=\"M%d %.1fv5h%.1fv-5\" fill=\"none\" stroke=%q/>\n", svgMargin, y-7, pixels, inkColour)
	m.svgText(svgMargin+pixels+8, y, "", label)
}

func (m *svgMap) keys(y float64, keys ...svgKey) {
	x := float64(svgMargin)
	for _, key := range keys {
		m.printf("<g transform=\"translate(%.0f %.1f)\">%s</g>\n", x, y-4, key.mark)
		m.svgText(x+26, y, svgMuted, key.meaning)
		x += float64(36 + columns(key.meaning)*svgCharWidth)
	}
}
