package netfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/rps/rps/core/meshio/internal/geometry"
)

const (
	// touchMetres is how near a line must come to a point to pass through it.
	touchMetres = 1
	// snapMetres is how near a line must end to a point to be drawn to it by hand.
	snapMetres = 30
)

// features turns a map's points into nodes, and its lines into links.
type features struct {
	*builder
	// projected says that coordinates are lengths, not degrees.
	projected bool
	lines     []featureLine
	// unnamed counts the points that were given a number, and others the shapes that are neither points nor lines.
	unnamed, others tally
	// namesakes counts, by name, the points beyond the first that have it. renamed counts them all.
	namesakes map[string]int
	renamed   tally
}

// vertex is a longitude and a latitude, or an x and a y.
type vertex [2]float64

type featureLine struct {
	link
	name     string
	vertices []vertex
}

func newFeatures(b *builder) *features {
	b.hasNodeList, b.axes = true, axesOfMap
	return &features{builder: b, namesakes: map[string]int{}}
}

// vertexOf reads the first two of a position's numbers.
func (m *features) vertexOf(numbers []string) (v vertex, err error) {
	if len(numbers) < 2 {
		return v, errors.New("a position needs a longitude and a latitude; complete it")
	}
	for axis := range v {
		var ok bool
		if v[axis], ok = parsePlain(numbers[axis]); !ok || math.Abs(v[axis]) > 1e12 {
			return v, fmt.Errorf("a position has %s, %w", Quote(numbers[axis]), errNotNumber)
		}
	}
	if !m.projected && (math.Abs(v[0]) > 360 || math.Abs(v[1]) > 90) {
		return v, fmt.Errorf("the position %g, %g is no longitude and latitude; export the map in WGS 84 (EPSG:4326)", v[0], v[1])
	}
	return v, nil
}

// addPoint lists a node at a position, whose third number is its height. Without one, it has only its attributes.
func (m *features) addPoint(n *Node, numbers []string) error {
	if n.ID == "" {
		n.ID = "point " + strconv.Itoa(len(m.Nodes)+1)
		m.unnamed.add(n.ID)
	}
	if numbers == nil {
		return m.addNode(n)
	}
	v, err := m.vertexOf(numbers)
	if len(numbers) > 2 && !n.stated[Z] {
		err = cmp.Or(err, n.set(Z, numbers[2], &numberStyle{decimal: '.'}))
	}
	if err != nil {
		return err
	}
	// Columns of coordinates that a GIS has kept may be stale, so the geometry counts.
	n.stated[X], n.stated[Y], n.stated[Latitude], n.stated[Longitude] = false, false, false, false
	for axis, f := range m.axisFields() {
		n.put(f, v[axis])
	}
	m.renameNamesake(n)
	return m.addNode(n)
}

// renameNamesake numbers a point that has the name of another one elsewhere. A repeated id stays an error.
func (m *features) renameNamesake(n *Node) {
	number, taken := m.numbers[n.ID]
	if !taken || n.texts[Label] != n.ID {
		return
	}
	first := &m.Nodes[m.nodeOf[number]]
	isElsewhere := func(f Field) bool { return first.stated[f] && n.stated[f] && first.values[f] != n.values[f] }
	if !slices.ContainsFunc([]Field{X, Y, Z, Latitude, Longitude}, isElsewhere) {
		return
	}
	name := n.ID
	for taken {
		m.namesakes[name]++
		n.ID = fmt.Sprintf("%s (%d)", name, m.namesakes[name]+1)
		_, taken = m.numbers[n.ID]
	}
	m.renamed.add(n.ID)
}

func (m *features) axisFields() [2]Field {
	if m.projected {
		return [2]Field{X, Y}
	}
	return [2]Field{Longitude, Latitude}
}

// setLine takes one of a line's attributes, which may name an end.
func (m *features) setLine(l *link, key, text string, style *numberStyle) error {
	switch {
	case m.mapping.is(fieldSource, key, "source", "from"):
		l.source = text
	case m.mapping.is(fieldTarget, key, "target", "to"):
		l.target = text
	default:
		return m.setLink(l, key, text, style)
	}
	return nil
}

func (m *features) point(v vertex) geometry.Point {
	if m.projected {
		return geometry.Point{v[0], v[1]}
	}
	return geometry.OnEarth(v[1], v[0], 0)
}

// connect adds the lines as links: between the points that they name, or else those that they end at or pass through.
func (m *features) connect() error {
	m.unnamed.report(&m.Graph, "point", "numbered %s without a name, starting with %s; --map id=KEY takes the ids from another attribute")
	m.renamed.report(&m.Graph, "point", "numbered %s with the name of an earlier one, starting with %s")
	m.others.report(&m.Graph, "shape", "ignored %s that are neither points nor lines, starting with %s")
	if len(m.lines) > 0 && len(m.Nodes) == 0 {
		return errors.New("the map has lines but no points; export the layer of nodes into the same file")
	}
	grid, exact := geometry.NewGrid(snapMetres), map[vertex]int{}
	for i := 0; len(m.lines) > 0 && i < len(m.Nodes); i++ {
		n, f := &m.Nodes[i], m.axisFields()
		v := vertex{n.values[f[0]], n.values[f[1]]}
		if _, taken := exact[v]; n.stated[f[0]] && !taken {
			exact[v] = i
			grid.Add(i, m.point(v))
		}
		if label := n.texts[Label]; label != "" {
			m.addAlias(label, n.ID)
		}
	}
	nearest := func(v vertex) (node int, metres float64) {
		node, found := exact[v]
		if found {
			return node, 0
		}
		metres = math.Inf(1)
		for i, distance := range grid.Near(m.point(v)) {
			if distance < metres {
				node, metres = i, distance
			}
		}
		return node, metres
	}
	var loose, snapped tally
	for _, line := range m.lines {
		stops, gap := m.stops(&line, nearest)
		if math.IsInf(gap, 1) {
			loose.add(line.name)
			continue
		} else if gap > touchMetres {
			snapped.add(line.name)
		}
		for k := 1; k < len(stops); k++ {
			line.source, line.target = stops[k-1], stops[k]
			if err := m.addLink(line.link); err != nil {
				return err
			}
		}
	}
	snapped.report(&m.Graph, "line", fmt.Sprintf("joined %%s to the nearest points, up to %d m off, starting with %%s", snapMetres))
	loose.report(&m.Graph, "line", fmt.Sprintf("dropped %%s without a point within %d m of each end, starting with %%s", snapMetres))
	return m.ctx.Err()
}

// stops lists the nodes along a line, and how far its ends are from theirs.
func (m *features) stops(line *featureLine, nearest func(vertex) (int, float64)) (ids []string, gap float64) {
	known := func(id string) bool {
		_, isName := m.numbers[id]
		return (isName || m.aliases[id] != "") && m.namesakes[id] == 0
	}
	if known(line.source) && known(line.target) {
		return []string{line.source, line.target}, 0
	}
	if len(line.vertices) < 2 {
		return nil, math.Inf(1)
	}
	for k := 0; k < len(line.vertices) && m.ctx.Err() == nil; k++ {
		i, metres := nearest(line.vertices[k])
		if k == 0 || k == len(line.vertices)-1 {
			gap = max(gap, metres)
		} else if metres > touchMetres {
			continue
		}
		if len(ids) == 0 || ids[len(ids)-1] != m.Nodes[i].ID {
			ids = append(ids, m.Nodes[i].ID)
		}
	}
	return ids, gap
}
