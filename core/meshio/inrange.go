package meshio

import (
	"context"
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

// pairsInRange lists the sites that are at most radius apart, in time proportional
// to the nodes and pairs. flag is the one that gave the radius.
func pairsInRange(ctx context.Context, g *netfile.Graph, sites []site, flag string, radius float64, limit int) ([]mesh.Link, error) {
	if !hasPositions(sites) {
		return nil, fmt.Errorf("%s needs positions, and no node has one; give x and y or latitude and longitude, or omit %[1]s", flag)
	}
	placed := grid{cells: map[cell][]int{}}
	var found []mesh.Link
	var candidates []int
	var unplaced []string
	for i, s := range sites {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if s.drawn == nil {
			unplaced = append(unplaced, g.Nodes[i].ID)
			continue
		}
		home, ok := cellOf(s.point, radius)
		if !ok {
			return nil, fmt.Errorf("node %s is too far from the origin to measure %s %g; check its position and the unit",
				netfile.Quote(g.Nodes[i].ID), flag, radius)
		}
		candidates = placed.near(candidates[:0], home)
		for _, j := range candidates {
			if within(s.point, sites[j].point, radius) {
				found = append(found, mesh.Link{A: j, B: i})
			}
		}
		if len(found) > limit {
			return nil, fmt.Errorf("%s %g joins more than the limit of %d pairs; use a shorter range", flag, radius, limit)
		}
		placed.add(home, i)
	}
	if len(unplaced) > 0 {
		g.Warnf("%s cannot reach %s without a position: %s", flag, netfile.Count(len(unplaced), "node"), netfile.List(unplaced))
	}
	return found, nil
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
