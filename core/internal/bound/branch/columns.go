package branch

import (
	"slices"
)

// column puts packets and cells on one of the region's arcs.
type column struct {
	kind         columnKind
	arc, packets int32
	cells        float64
	// node picks it, if it is idle or a load.
	node int32
}

type columnKind uint8

const (
	flowColumn  columnKind = iota // a unit of packets at the plain rate
	loadColumn                    // a node's choice of this arc with this load
	idleColumn                    // its choice to send nothing
	spareColumn                   // a cell beyond the fewest, which a boundary slot may need
)

func (l *layout) addColumn(c column) int32 {
	k := int32(len(l.columns))
	if l.columns = append(l.columns, c); c.arc >= 0 {
		l.columnsOf[c.arc] = append(l.columnsOf[c.arc], k)
	}
	return k
}

// maxHull is the most loads that are looked at from each end of a span.
const maxHull = 256

// addLoads gives the j-th arc a column for each corner of the lower convex hull of its
// cells over the span. An unlimited span ends where the plain flow takes over.
func (l *layout) addLoads(j int32, s span) {
	a, unit := l.arcs[j], int32(l.Unit)
	var hull []column
	add := func(packets int32) {
		c := column{kind: loadColumn, arc: j, packets: packets, cells: float64(l.Cells(a, int(packets))), node: l.From[a]}
		for n := len(hull); n >= 2 && !below(hull[n-2], hull[n-1], c); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, c)
	}
	open := s.most == l.unlimited().most
	period := unit * int32(min(l.RelayRate(a).Num, maxHull, int64(s.most/unit)))
	for packets := s.least; packets <= s.most && packets < s.least+period; packets += unit {
		add(packets)
	}
	for packets := max(s.least+period, s.most-period+unit); !open && packets <= s.most; packets += unit {
		add(packets)
	}
	for k, c := range hull {
		if open && k > 0 && c.cells-hull[k-1].cells >= float64(c.packets-hull[k-1].packets)*l.RelayRate(a).Cost()-1e-9 {
			break
		}
		if !slices.ContainsFunc(l.columnsOf[j], func(k int32) bool { return l.columns[k] == c }) {
			l.addColumn(c)
		}
	}
}

// below reports whether b lies strictly below the line from a to c.
func below(a, b, c column) bool {
	return (b.cells-a.cells)*float64(c.packets-a.packets) < (c.cells-a.cells)*float64(b.packets-a.packets)
}

// bounds returns the limits of a column within the domain.
func (l *layout) bounds(c column, d *domain) (lower, upper float64) {
	unit := float64(l.Unit)
	switch {
	case c.kind == spareColumn:
		return 0, float64(l.first + l.last)
	case c.kind == idleColumn && d.mayIdle(c.node):
		return 0, 1
	case c.kind == idleColumn:
		return 0, 0
	}
	s, v := d.ifUsed(c.arc), l.From[l.arcs[c.arc]]
	switch {
	case s.least > s.most:
	case c.kind == loadColumn && s.least <= c.packets && c.packets <= s.most:
		return 0, 1
	case c.kind == loadColumn, l.rounds(v) && s.most < l.unlimited().most:
	case !l.rounds(v) && (d.forced[v] || len(l.Out(int(v))) == 1 && l.Least[v] > 0):
		return float64(s.least) / unit, float64(s.most) / unit
	default:
		return 0, float64(s.most) / unit
	}
	return 0, 0
}
