package netfile

import (
	"fmt"
	"math"

	"github.com/rps/rps/core/meshio/internal/geometry"
)

// medium is a simulator's rule for the delivery ratio at a distance.
type medium struct {
	// reach is the distance beyond which nothing is heard.
	reach float64
	ratio func(distance float64) float64
}

// unitDisk falls from 1 at the sender to edge at the reach, with the square of the distance; or is edge throughout.
func unitDisk(reach, edge float64, constant bool) medium {
	return medium{reach, func(distance float64) float64 {
		if constant {
			return edge
		}
		return 1 - min(1, distance*distance/(reach*reach))*(1-edge)
	}}
}

// logisticLoss is a logistic function of the signal, which falls by the log-distance
// model. atReach is by how many dB the signal at the reach is above a ratio of one half.
func logisticLoss(reach, atReach, exponent float64) medium {
	return medium{reach, func(distance float64) float64 {
		if distance >= reach {
			return 0
		}
		const nearest = 0.01 // keeps the logarithm finite
		return 1 / (1 + math.Exp(10*exponent*math.Log10(max(distance, nearest)/reach)-atReach))
	}}
}

func (b *builder) allNodes() []int {
	all := make([]int, len(b.Nodes))
	for i := range all {
		all[i] = i
	}
	return all
}

// addInReach links each sender to the receivers in its reach. Both list nodes by index.
func (b *builder) addInReach(senders, receivers []int, m medium) error {
	if m.reach <= 0 {
		return nil
	}
	grid := geometry.NewGrid(m.reach)
	at := func(i int) geometry.Point {
		return geometry.Point{b.Nodes[i].values[X], b.Nodes[i].values[Y], b.Nodes[i].values[Z]}
	}
	for _, i := range receivers {
		if !grid.Fits(at(i)) {
			return fmt.Errorf("node %s is too far from the origin for a range of %g; check both", Quote(b.Nodes[i].ID), m.reach)
		}
		grid.Add(i, at(i))
	}
	for _, i := range senders {
		for j, distance := range grid.Near(at(i)) {
			if i == j {
				continue
			}
			if err := b.addPair(b.Nodes[i].ID, b.Nodes[j].ID, m.ratio(distance), true); err != nil {
				return err
			}
		}
	}
	return b.ctx.Err()
}
