// Package chart draws scatter and line plots as SVG.
package chart

import (
	"fmt"
	"html"
	"io"
	"math"
	"strconv"
	"strings"
)

// Chart is a scatter or line plot with a legend beneath it.
type Chart struct {
	Title, Footnote string
	X, Y            Axis
	Series          []Series
}

// Series is a set of marks in one colour and shape.
type Series struct {
	Label string
	Marks []Mark
	// Joined draws a line through the marks.
	Joined bool
}

// Mark is a point, with a tip that shows under the pointer.
type Mark struct {
	X, Y   float64
	Hollow bool
	Tip    string
}

// The chart's width, the edges of its plot, and its legend, in pixels.
const (
	chartWidth  = 720
	Left        = 76
	Right       = chartWidth - 28
	Top         = 48
	Bottom      = 380
	legendTop   = Bottom + 68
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

// Write draws the chart as an SVG element, which may stand alone or in HTML.
func (c Chart) Write(w io.Writer) error {
	var xs, ys []float64
	for _, s := range c.Series {
		for _, m := range s.Marks {
			xs, ys = append(xs, m.X), append(ys, m.Y)
		}
	}
	c.X.fit(xs, Left, Right)
	c.Y.fit(ys, Bottom, Top)

	var b strings.Builder
	footer := legendTop + legendPitch*len(c.Series)
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" role="img" font-family="sans-serif" font-size="13">`+"\n",
		chartWidth, footer+legendPitch)
	fmt.Fprintf(&b, "<title>%s</title>\n"+`<rect width="100%%" height="100%%" fill="#fff"/>`+"\n", html.EscapeString(c.Title))
	text(&b, Left, Top-20, `font-size="16" font-weight="bold"`, c.Title)
	c.drawAxes(&b)
	for k, s := range c.Series {
		c.drawSeries(&b, k, s)
	}
	text(&b, Left, float64(footer+6), `fill="#555"`, c.Footnote)
	_, err := io.WriteString(w, b.String()+"</svg>\n")
	return err
}

func (c Chart) drawAxes(b *strings.Builder) {
	for _, t := range c.X.ticks {
		fmt.Fprintf(b, `<path d="M%.1f %dV%d" stroke="#ddd"/>`+"\n", c.X.place(t), Top, Bottom)
		text(b, c.X.place(t), Bottom+20, `text-anchor="middle"`, tickLabel(t))
	}
	for _, t := range c.Y.ticks {
		fmt.Fprintf(b, `<path d="M%d %.1fH%d" stroke="#ddd"/>`+"\n", Left, c.Y.place(t), Right)
		text(b, Left-10, c.Y.place(t)+4, `text-anchor="end"`, tickLabel(t))
	}
	text(b, (Left+Right)/2, Bottom+42, `text-anchor="middle"`, c.X.Label)
	text(b, -(Top+Bottom)/2, 16, `text-anchor="middle" transform="rotate(-90)"`, c.Y.Label)
}

func (c Chart) drawSeries(b *strings.Builder, k int, s Series) {
	colour := colours[k%len(colours)]
	draw := func(x, y float64, hollow bool, tip string) {
		fill := colour
		if hollow {
			fill = "none"
		}
		fmt.Fprintf(b, `<path d="M%.1f %.1f%s" fill="%s" stroke="%s" stroke-width="1.5"><title>%s</title></path>`+"\n",
			x, y, shapes[k%len(shapes)], fill, colour, html.EscapeString(tip))
	}
	if s.Joined {
		fmt.Fprintf(b, `<polyline fill="none" stroke="%s" stroke-width="2" points="`, colour)
		for _, m := range s.Marks {
			fmt.Fprintf(b, "%.1f,%.1f ", c.X.place(m.X), c.Y.place(m.Y))
		}
		b.WriteString(`"/>` + "\n")
	}
	for _, m := range s.Marks {
		draw(c.X.place(m.X), c.Y.place(m.Y), m.Hollow, m.Tip)
	}
	y := float64(legendTop + k*legendPitch)
	draw(Left+6, y, false, s.Label)
	text(b, Left+22, y+4, "", s.Label)
}

func text(b *strings.Builder, x, y float64, attributes, content string) {
	fmt.Fprintf(b, `<text x="%.1f" y="%.1f" %s>%s</text>`+"\n", x, y, attributes, html.EscapeString(content))
}

// tickLabel drops the round-off of multiplying a step.
func tickLabel(t float64) string { return strconv.FormatFloat(math.Round(t*1e9)/1e9, 'f', -1, 64) }

// Axis maps values to pixels, between its first and last ticks.
type Axis struct {
	Label string
	Log   bool

	ticks    []float64
	from, to float64
}

func (a *Axis) scale(v float64) float64 {
	if a.Log {
		return math.Log10(v)
	}
	return v
}

// fit chooses round ticks that span the values: powers of ten on a log axis.
func (a *Axis) fit(values []float64, from, to float64) {
	a.from, a.to = from, to
	low, high := 0.0, 0.0
	for k, v := range values {
		if v = a.scale(v); k == 0 {
			low, high = v, v
		}
		low, high = min(low, v), max(high, v)
	}
	step := 1.0
	if !a.Log && high > low {
		step = roundStep(high - low)
	}
	first := int(math.Floor(low / step))
	for k := first; k <= max(int(math.Ceil(high/step)), first+1); k++ {
		t := float64(k) * step
		if a.Log {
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

func (a *Axis) place(v float64) float64 {
	low, high := a.scale(a.ticks[0]), a.scale(a.ticks[len(a.ticks)-1])
	return a.from + (a.to-a.from)*(a.scale(v)-low)/(high-low)
}
