package netgraph

import (
	"fmt"
	"math"

	"github.com/rps/rps/core/meshio/internal/geometry"
	"github.com/rps/rps/core/meshio/internal/message"
)

// Medium is a simulator's rule for the delivery ratio at a distance.
type Medium struct {
	// Reach is the distance beyond which nothing is heard.
	Reach float64
	Ratio func(distance float64) float64
}

// UnitDisk falls from 1 at the sender to edge at the reach, with the square of the distance; or is edge throughout.
func UnitDisk(reach, edge float64, constant bool) Medium {
	return Medium{reach, func(distance float64) float64 {
		if constant {
			return edge
		}
		return 1 - min(1, distance*distance/(reach*reach))*(1-edge)
	}}
}

// LogisticLoss is a logistic function of the signal, which falls by the log-distance
// model. atReach is by how many dB the signal at the reach is above a ratio of one half.
func LogisticLoss(reach, atReach, exponent float64) Medium {
	return Medium{reach, func(distance float64) float64 {
		if distance >= reach {
			return 0
		}
		const nearest = 0.01 // keeps the logarithm finite
		return 1 / (1 + math.Exp(10*exponent*math.Log10(max(distance, nearest)/reach)-atReach))
	}}
}

// AllNodes lists the indices of the nodes so far.
func (b *Builder) AllNodes() []int {
	all := make([]int, len(b.Nodes))
	for i := range all {
		all[i] = i
	}
	return all
}

// AddInReach links each sender to the receivers in its reach. Both list nodes by index.
func (b *Builder) AddInReach(senders, receivers []int, m Medium) error {
	if m.Reach <= 0 {
		return nil
	}
	grid := geometry.NewGrid(m.Reach)
	at := func(i int) geometry.Point {
		return geometry.Point{b.Nodes[i].values[X], b.Nodes[i].values[Y], b.Nodes[i].values[Z]}
	}
	for _, i := range receivers {
		if !grid.Fits(at(i)) {
			return fmt.Errorf("node %s is too far from the origin for a range of %g; check both",
				message.Quote(b.Nodes[i].ID), m.Reach)
		}
		grid.Add(i, at(i))
	}
	for _, i := range senders {
		for j, distance := range grid.Near(at(i)) {
			if i == j {
				continue
			}
			if err := b.AddPair(b.Nodes[i].ID, b.Nodes[j].ID, m.Ratio(distance), true); err != nil {
				return err
			}
		}
	}
	return b.Ctx.Err()
}
