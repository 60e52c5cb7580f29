package layout

import (
	"fmt"
	"math"
	"strconv"

	"github.com/rps/rps/cli/internal/display"
)

// Placement says how far the drawing can be read as a map.
func (d Drawing) Placement() string {
	switch missing := len(d.Points) - d.Surveyed; {
	case d.Surveyed == 0:
		return "Laid out from the links"
	case missing > 0:
		return fmt.Sprintf("Drawn by position; %s without one placed nearby", display.Count(missing, "node"))
	default:
		return "Drawn by position"
	}
}

// ScaleBar returns the length and the label of a bar for a round distance, where a length of 1 in the drawing
// takes so many pixels. The drawing must have a Scale.
func (d Drawing) ScaleBar(pixels float64, inMetres bool) (length float64, label string) {
	const shortestBar = 60 // pixels
	perPixel := d.Scale / pixels
	power := math.Pow(10, math.Floor(math.Log10(shortestBar*perPixel)))
	distance := 10 * power
	for _, factor := range []float64{5, 2, 1} {
		if factor*power >= shortestBar*perPixel {
			distance = factor * power
		}
	}
	length = distance / perPixel
	unit := "units"
	if inMetres {
		unit = "m"
	}
	if inMetres && distance >= 1000 {
		distance /= 1000
		unit = "km"
	}
	return length, strconv.FormatFloat(distance, 'g', 6, 64) + " " + unit
}
