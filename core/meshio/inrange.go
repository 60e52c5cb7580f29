package meshio

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/netfile"
)

const (
	// rangeSlack is the share by which a distance may exceed the range. It makes
	// 0.1 and 0.4 count as 0.3 apart, which in binary they are not.
	rangeSlack = 1e-9
	// maxCellIndex is the most ranges that a node may be from the origin. Beyond
	// it, rounding could put linked nodes two cells apart.
	maxCellIndex = 1e12
	// cellMargin widens the cells by more than that rounding.
	cellMargin = 1.001
)

type cell [3]int64

// grid files nodes in cubes a little wider than the range, so that a node's
// neighbours are all in its own cube or one that touches it.
type grid struct {
	cells map[cell][]int
	// depth is how far to look up and down: not at all while the network is flat.
	depth int64
}

func (g *grid) add(home cell, node int) { g.cells[home] = append(g.cells[home], node) }

// near appends the nodes in and around a cell to found.
func (g *grid) near(found []int, home cell) []int {
	if home[2] != 0 {
		g.depth = 1
	}
	for x := home[0] - 1; x <= home[0]+1; x++ {
		for y := home[1] - 1; y <= home[1]+1; y++ {
			for z := home[2] - g.depth; z <= home[2]+g.depth; z++ {
				found = append(found, g.cells[cell{x, y, z}]...)
			}
		}
	}
	return found
}

// linkInRange adds a link between any two sites that are at most radius apart,
// in time proportional to the nodes and links.
func linkInRange(ctx context.Context, g *netfile.Graph, sites []site, radius float64) error {
	if !hasPositions(sites) {
		return errors.New("--range needs positions, and no node has one; give x and y or latitude and longitude, or omit --range")
	}
	listed := len(g.Links)
	placed := grid{cells: map[cell][]int{}}
	var candidates []int
	var unplaced []string
	for i, s := range sites {
		if err := ctx.Err(); err != nil {
			return err
		}
		if s.drawn == nil {
			unplaced = append(unplaced, g.Nodes[i].ID)
			continue
		}
		home, ok := cellOf(s.point, radius)
		if !ok {
			return fmt.Errorf("node %s is too far from the origin to measure --range %g; check its position and the unit",
				netfile.Quote(g.Nodes[i].ID), radius)
		}
		candidates = placed.near(candidates[:0], home)
		for _, j := range candidates {
			if within(s.point, sites[j].point, radius) {
				g.Links = append(g.Links, mesh.Link{A: j, B: i})
			}
		}
		if len(g.Links) > netfile.MaxLinks {
			return fmt.Errorf("--range %g makes more than the limit of %d links; use a shorter range", radius, netfile.MaxLinks)
		}
		placed.add(home, i)
	}
	if len(unplaced) > 0 {
		g.Warnf("--range cannot link %s without a position: %s", netfile.Count(len(unplaced), "node"), netfile.List(unplaced))
	}
	if listed > 0 {
		g.Warnf("--range adds its links to the %d that the file lists", listed)
	}
	return nil
}

func cellOf(point [3]float64, radius float64) (c cell, ok bool) {
	for axis, v := range point {
		index := math.Floor(v / radius / cellMargin)
		if math.Abs(index) > maxCellIndex {
			return c, false
		}
		c[axis] = int64(index)
	}
	return c, true
}

func within(p, q [3]float64, radius float64) bool {
	x, y, z := (p[0]-q[0])/radius, (p[1]-q[1])/radius, (p[2]-q[2])/radius
	return x*x+y*y+z*z <= (1+rangeSlack)*(1+rangeSlack)
}
