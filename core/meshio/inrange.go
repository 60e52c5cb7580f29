package meshio

import (
	"context"
	"fmt"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/geometry"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
)

// reach is a range, the flag that gives it, and the most pairs that it may join.
type reach struct {
	flag     string
	distance float64
	limit    int
}

// pairs lists the sites that are within reach, in time proportional to the nodes and pairs.
func (r reach) pairs(ctx context.Context, g *netgraph.Graph, sites []site) ([]mesh.Link, error) {
	if !hasPositions(sites) {
		return nil, fmt.Errorf("%s needs positions, and no node has one; give x and y or latitude and longitude, "+
			"naming them with --columns or --map if need be, or omit %[1]s", r.flag)
	}
	// Sites with a height meet each other in space. Level ones meet all others on the ground.
	space := geometry.NewGrid(r.distance)
	ground := geometry.NewGrid(r.distance)
	var found []mesh.Link
	var unplaced []int
	for i, s := range sites {
		if s.drawn != nil && !space.Fits(s.point) {
			return nil, fmt.Errorf("node %s is too far from the origin to measure %s %g; "+
				"check its position and the unit",
				message.Quote(g.Nodes[i].ID), r.flag, r.distance)
		}
		if s.level {
			ground.Add(i, s.ground)
		}
	}
	for i, s := range sites {
		if s.drawn == nil {
			unplaced = append(unplaced, i)
			continue
		}
		for j := range ground.Near(s.ground) {
			if !s.level || j < i {
				found = append(found, mesh.Link{A: j, B: i})
			}
		}
		if !s.level {
			for j := range space.Near(s.point) {
				found = append(found, mesh.Link{A: j, B: i})
			}
			space.Add(i, s.point)
		}
		if len(found) > r.limit {
			return nil, fmt.Errorf("%s %g joins more than the limit of %d pairs, counted up to node %s; "+
				"use a shorter range",
				r.flag, r.distance, r.limit, message.Quote(g.Nodes[i].ID))
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	if len(unplaced) > 0 {
		g.Warnf("%s cannot reach %s without a position: %s",
			r.flag, message.Count(len(unplaced), "node"), listIDs(g, unplaced))
	}
	return found, nil
}
