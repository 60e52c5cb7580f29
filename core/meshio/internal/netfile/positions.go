package netfile

import (
	"errors"
	"math"
)

// maxDegreesAcross is the widest that a mesh is taken to be, in degrees.
const maxDegreesAcross = 3

func (b *builder) dropHalfPositions() {
	for i := range b.Nodes {
		n := &b.Nodes[i]
		for _, pair := range [][2]Field{{X, Y}, {Latitude, Longitude}} {
			if n.stated[pair[0]] != n.stated[pair[1]] {
				n.stated[pair[0]], n.stated[pair[1]] = false, false
				b.halfPlaced.add(n.ID)
			}
		}
	}
	b.halfPlaced.report(&b.Graph, "position", "ignored %s with only one coordinate, starting at node %s")
}

// doubtDegrees catches longitude and latitude given as x and y: a small cluster
// away from the origin, which a range in metres would link completely.
func (b *builder) doubtDegrees() error {
	low, high := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{math.Inf(-1), math.Inf(-1)}
	for i := range b.Nodes {
		for axis, f := range [...]Field{X, Y} {
			if v, stated := b.Nodes[i].Get(f); stated {
				low[axis], high[axis] = min(low[axis], v), max(high[axis], v)
			}
		}
	}
	across := math.Hypot(high[0]-low[0], high[1]-low[1])
	farthest := max(-low[0], -low[1], high[0], high[1])
	if across == 0 || across > min(b.opts.Range, maxDegreesAcross) || farthest > 180 || farthest < 2*maxDegreesAcross {
		return nil
	}
	if b.axesGuessed && !b.opts.NodeTable {
		return errors.New("the coordinates look like degrees; say what they are with --columns id,lat,lon or id,lon,lat or id,x,y")
	}
	b.Warnf("x and y look like degrees, so --range links every pair; if they are, name them lon and lat")
	return nil
}
