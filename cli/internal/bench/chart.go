package bench

import (
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
	"strings"
)

// chart is a scatter or line plot with a legend beneath it.
type chart struct {
	title, footnote string
	x, y            axis
	series          []series
}

type series struct {
	label  string
	marks  []mark
	joined bool
}

type mark struct {
	x, y   float64
	hollow bool
	tip    string
}

// The frame, in pixels.
const (
	chartWidth  = 720
	plotLeft    = 76
	plotRight   = chartWidth - 28
	plotTop     = 48
	plotBottom  = 380
	legendTop   = plotBottom + 68
	legendPitch = 22
)

// Series differ in both colour and shape. The colours are Okabe and Ito's, which
// stay apart under colour blindness.
var (
	colours = []string{"#0072b2", "#009e73", "#d55e00", "#cc79a7", "#e69f00", "#000000"}
	shapes  = []string{
		"m-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0", // circle
		"m-4-4h8v8h-8z",       // square
		"m0-8l8 8l-8 8l-8-8z", // diamond
		"m0-6l5.5 10h-11z",    // triangle
		"m0 6l5.5-10h-11z",    // triangle, pointing down
	}
)

func (c chart) write(w io.Writer) error {
	var xs, ys []float64
	for _, s := range c.series {
		for _, m := range s.marks {
			xs, ys = append(xs, m.x), append(ys, m.y)
		}
	}
	c.x.fit(xs, plotLeft, plotRight)
	c.y.fit(ys, plotBottom, plotTop)

	var b strings.Builder
	footer := legendTop + legendPitch*len(c.series)
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" font-family="sans-serif" font-size="13">`+"\n",
		chartWidth, footer+legendPitch)
	fmt.Fprintf(&b, "<title>%s</title>\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n", html.EscapeString(c.title))
	text(&b, plotLeft, plotTop-20, `font-size="16" font-weight="bold"`, c.title)
	c.drawAxes(&b)
	for k, s := range c.series {
		c.drawSeries(&b, k, s)
	}
	text(&b, plotLeft, float64(footer+6), `fill="#555"`, c.footnote)
	_, err := io.WriteString(w, b.String()+"</svg>\n")
	return err
}

func (c chart) drawAxes(b *strings.Builder) {
	for _, t := range c.x.ticks {
		fmt.Fprintf(b, `<path d="M%.1f %dV%d" stroke="#ddd"/>`+"\n", c.x.place(t), plotTop, plotBottom)
		text(b, c.x.place(t), plotBottom+20, `text-anchor="middle"`, tickLabel(t))
	}
	for _, t := range c.y.ticks {
		fmt.Fprintf(b, `<path d="M%d %.1fH%d" stroke="#ddd"/>`+"\n", plotLeft, c.y.place(t), plotRight)
		text(b, plotLeft-10, c.y.place(t)+4, `text-anchor="end"`, tickLabel(t))
	}
	text(b, (plotLeft+plotRight)/2, plotBottom+42, `text-anchor="middle"`, c.x.label)
	text(b, -(plotTop+plotBottom)/2, 16, `text-anchor="middle" transform="rotate(-90)"`, c.y.label)
}

func (c chart) drawSeries(b *strings.Builder, k int, s series) {
	colour := colours[k%len(colours)]
	draw := func(x, y float64, hollow bool, tip string) {
		fill := colour
		if hollow {
			fill = "none"
		}
		fmt.Fprintf(b, `<path d="M%.1f %.1f%s" fill="%s" stroke="%s" stroke-width="1.5"><title>%s</title></path>`+"\n",
			x, y, shapes[k%len(shapes)], fill, colour, html.EscapeString(tip))
	}
	if s.joined {
		fmt.Fprintf(b, `<polyline fill="none" stroke="%s" stroke-width="2" points="`, colour)
		for _, m := range s.marks {
			fmt.Fprintf(b, "%.1f,%.1f ", c.x.place(m.x), c.y.place(m.y))
		}
		b.WriteString(`"/>` + "\n")
	}
	for _, m := range s.marks {
		draw(c.x.place(m.x), c.y.place(m.y), m.hollow, m.tip)
	}
	y := float64(legendTop + k*legendPitch)
	draw(plotLeft+6, y, false, s.label)
	text(b, plotLeft+22, y+4, "", s.label)
}

func text(b *strings.Builder, x, y float64, attributes, content string) {
	fmt.Fprintf(b, `<text x="%.1f" y="%.1f" %s>%s</text>`+"\n", x, y, attributes, html.EscapeString(content))
}

// tickLabel drops the round-off of multiplying a step.
func tickLabel(t float64) string { return strconv.FormatFloat(math.Round(t*1e9)/1e9, 'f', -1, 64) }

// axis maps values to pixels, between its first and last ticks.
type axis struct {
	label string
	log   bool

	ticks    []float64
	from, to float64
}

func (a *axis) scale(v float64) float64 {
	if a.log {
		return math.Log10(v)
	}
	return v
}

// fit chooses round ticks that span the values: powers of ten on a log axis.
func (a *axis) fit(values []float64, from, to float64) {
	a.from, a.to = from, to
	low, high := 0.0, 0.0
	for k, v := range values {
		if v = a.scale(v); k == 0 {
			low, high = v, v
		}
		low, high = min(low, v), max(high, v)
	}
	step := 1.0
	if !a.log && high > low {
		step = roundStep(high - low)
	}
	first := int(math.Floor(low / step))
	for k := first; k <= max(int(math.Ceil(high/step)), first+1); k++ {
		t := float64(k) * step
		if a.log {
			t = math.Pow10(k)
		}
		a.ticks = append(a.ticks, t)
	}
}

// roundStep is 1, 2 or 5 times a power of ten, and cuts span into at most 8 parts.
func roundStep(span float64) float64 {
	least := span / 8
	power := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

func (a *axis) place(v float64) float64 {
	low, high := a.scale(a.ticks[0]), a.scale(a.ticks[len(a.ticks)-1])
	return a.from + (a.to-a.from)*(a.scale(v)-low)/(high-low)
}
