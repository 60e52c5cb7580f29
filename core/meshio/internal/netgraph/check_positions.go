package netgraph

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// axesSource says why a file's coordinates are taken for x and y. The zero value is that it names them so.
type axesSource int

const (
	// AxesGuessed are those of a table without a header.
	AxesGuessed axesSource = iota + 1
	// AxesCertain are those of --columns, or of a simulator.
	AxesCertain
	// AxesOfMap are certain too, and tell a map's points apart even if no distance is measured.
	AxesOfMap
)

// Unit is a unit of length, or of angle if metres is 0. The zero value is unknown.
type Unit struct {
	name   string
	metres float64
}

// UnitOf finds the unit at the end of a name such as "elevation (ft)" or "x_km".
func UnitOf(name string) Unit {
	word := textscan.Squeeze(name)
	if bare := withoutUnit(name); bare != name {
		inside := strings.FieldsFunc(name[len(bare):], func(r rune) bool { return strings.ContainsRune(" ([,.", r) })
		word = textscan.Squeeze(strings.TrimPrefix(strings.Join(inside, " "), "in "))
		for _, datum := range []string{"asl", "amsl", "msl", "agl"} {
			word = strings.TrimSuffix(word, datum)
		}
		if strings.Contains(name, "°") {
			word = "deg"
		}
	}
	for _, u := range []struct {
		spellings string
		Unit
	}{
		{"km kilometres kilometers", Unit{"kilometres", 1000}},
		{"cm", Unit{"centimetres", 0.01}},
		{"mm", Unit{"millimetres", 0.001}},
		{"ft feet foot", Unit{"feet", 0.3048}},
		{"yd yards", Unit{"yards", 0.9144}},
		{"mi miles", Unit{"miles", 1609.344}},
		{"deg degrees dd wgs84", Unit{"degrees", 0}},
		{"m metre metres meter meters", Unit{"metres", 1}},
	} {
		endsWord := func(s string) bool { return strings.HasSuffix(word, s) }
		if slices.ContainsFunc(strings.Fields(u.spellings), endsWord) && !strings.HasSuffix(word, "utm") {
			return u.Unit
		}
	}
	return Unit{}
}

func (b *Builder) dropHalfPositions() {
	var halves message.Tally
	for i := range b.Nodes {
		n := &b.Nodes[i]
		for _, pair := range [][2]Field{{X, Y}, {Latitude, Longitude}} {
			if n.Stated[pair[0]] != n.Stated[pair[1]] {
				n.Stated[pair[0]] = false
				n.Stated[pair[1]] = false
				halves.Add(n.ID)
			}
		}
	}
	halves.Report(b, "position", "ignored %s with only one coordinate, starting at node %s")
}

// checkPositions settles what the coordinates mean. Its doubts matter only if distances do.
func (b *Builder) checkPositions() error {
	if err := b.moveAxesToDegrees(); err != nil || !b.Options.Measured() || b.RangeApplied {
		return err
	}
	if planar, geographic := b.Stating(X), b.Stating(Latitude); planar > 0 && geographic > 0 {
		b.Warnf("the file has x and y for %d of its nodes and latitude and longitude for %d; "+
			"distances go by the more common, or else by x and y",
			planar, geographic)
	}
	b.convertUnits()
	if b.Geographic() {
		b.dropMissingFixes()
		return nil
	}
	b.doubtIDs()
	return b.doubtDegrees()
}

// moveAxesToDegrees follows --map lon=x,lat=y.
func (b *Builder) moveAxesToDegrees() error {
	latitude := b.Mapping.latitudeAxis
	longitude := b.Mapping.longitudeAxis
	for i := 0; latitude != longitude && i < len(b.Nodes); i++ {
		n := &b.Nodes[i]
		if !n.Stated[X] {
			continue
		}
		if math.Abs(n.values[latitude]) > 90 || math.Abs(n.values[longitude]) > 360 {
			return fmt.Errorf("--map gives node %s the latitude %g and the longitude %g; "+
				"swap lat and lon, or omit them if these are no degrees",
				message.Quote(n.ID), n.values[latitude], n.values[longitude])
		}
		n.Put(Latitude, n.values[latitude])
		n.Put(Longitude, n.values[longitude])
		n.Stated[X] = false
		n.Stated[Y] = false
	}
	return nil
}

// convertUnits brings every axis to the unit of x, or to metres beside latitude and longitude.
func (b *Builder) convertUnits() {
	common := cmp.Or(b.Units[X], b.Units[Y])
	if b.Geographic() {
		common = Unit{"metres", 1}
	} else if common.metres != 0 && common.metres != 1 {
		b.Warnf("x and y are in %s, so the ranges are too", common.name)
	}
	for _, f := range []Field{Y, Z} {
		own := b.Units[f]
		switch {
		case own.metres == 0 || own == common || b.Stating(f) == 0:
		case common.metres != 0:
			for i := range b.Nodes {
				b.Nodes[i].values[f] *= own.metres / common.metres
			}
		case own.metres != 1:
			b.Warnf(`z is in %s, and x and y were taken to be too; if not, name their unit, as in "x (m)"`, own.name)
		}
	}
}

// dropMissingFixes forgets the place 0, 0, which receivers without a fix report, if no other node
// is within a degree of it.
func (b *Builder) dropMissingFixes() {
	offset := func(n *Node) float64 { return max(math.Abs(n.values[Latitude]), math.Abs(n.values[Longitude])) }
	nearest := math.Inf(1)
	for i := range b.Nodes {
		if d := offset(&b.Nodes[i]); d > 0 {
			nearest = min(nearest, d)
		}
	}
	var unfixed message.Tally
	for i := 0; nearest > 1 && !math.IsInf(nearest, 1) && i < len(b.Nodes); i++ {
		if n := &b.Nodes[i]; n.Stated[Latitude] && offset(n) == 0 {
			n.Stated[Latitude] = false
			n.Stated[Longitude] = false
			unfixed.Add(n.ID)
		}
	}
	unfixed.Report(b, "node", "took latitude 0 and longitude 0 for no position at %s, starting with %s")
}

// idsAreAxis is the remedy for a table whose first column is a coordinate.
const idsAreAxis = "if the rows have no ids, give --columns x,y,z, and if they have, --columns id,x,y"

// doubtIDs catches rows of x, y and z that were read as id, x and y. Numbers
// that are ids are whole, and mostly count up with few gaps.
func (b *Builder) doubtIDs() {
	if b.Axes != AxesGuessed || b.Stating(Z) > 0 {
		return
	}
	lowest := math.Inf(1)
	highest := math.Inf(-1)
	whole := true
	for i := range b.Nodes {
		id, isNumber := textscan.ParsePlain(strings.Replace(b.Nodes[i].ID, ",", ".", 1))
		if !isNumber {
			return
		}
		lowest = min(lowest, id)
		highest = max(highest, id)
		whole = whole && id == math.Trunc(id)
	}
	if !whole || lowest < 0 || highest-lowest >= float64(2*len(b.Nodes)) {
		b.Warnf("the first column was read as the ids, but looks like a coordinate; %s", idsAreAxis)
	}
}

const (
	// maxDegreesAcross is the widest that a mesh is taken to be, in degrees.
	maxDegreesAcross = 3
	// A range in metres is 111,000 times too long for degrees. One that is so many
	// times the network's width gets a warning, or an error.
	doubtfulOverreach = 10
	certainOverreach  = 1000
)

// doubtDegrees catches longitude and latitude given as x and y: a small cluster
// that a range in metres would link completely.
func (b *Builder) doubtDegrees() error {
	if b.Axes >= AxesCertain || b.Mapping.planar || b.Units[X].metres != 0 {
		return nil
	}
	var xs, ys []float64
	whole := true
	for i := range b.Nodes {
		if x, y := b.Nodes[i].values[X], b.Nodes[i].values[Y]; b.Nodes[i].Stated[X] && (x != 0 || y != 0) {
			xs = append(xs, x)
			ys = append(ys, y)
			whole = whole && x == math.Trunc(x) && y == math.Trunc(y)
		}
	}
	if len(xs) < 2 {
		return nil
	}
	width, farthestX := spread(xs)
	height, farthestY := spread(ys)
	across := math.Hypot(width, height)
	farthest := max(farthestX, farthestY)
	if across == 0 || farthest > 360 || min(farthestX, farthestY) > 90 {
		return nil
	}
	overreach := cmp.Or(b.Options.Range, b.Options.InterferenceRange) / across
	offCentre := overreach >= 1 && across <= maxDegreesAcross && farthest >= 2*maxDegreesAcross
	advice := "if x is the longitude, give --map lon=x,lat=y; if y is, --map lat=x,lon=y; " +
		"and if they are no degrees, --map x=x"
	if b.Axes == AxesGuessed {
		advice = "say what they are with --columns id,lat,lon or id,lon,lat or id,x,y"
	}
	switch {
	case overreach >= certainOverreach && across <= maxDegreesAcross && !whole:
		return errors.New("the coordinates look like degrees; " + advice)
	case offCentre, overreach >= doubtfulOverreach && !whole, b.Units[X].name != "":
		b.Warnf("x and y look like degrees, but were measured as lengths; %s", advice)
	}
	return nil
}

// spread gives the width of the values and their reach from 0, without the few that may be typing errors.
func spread(values []float64) (width, farthest float64) {
	slices.Sort(values)
	outliers := (len(values) + 15) / 20 // one from 5 values on, and then 5%
	low := values[outliers]
	high := values[len(values)-1-outliers]
	return high - low, max(-low, high)
}
