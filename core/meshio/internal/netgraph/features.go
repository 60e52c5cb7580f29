package netgraph

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/rps/rps/core/meshio/internal/geometry"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

const (
	// touchMetres is how near a line must come to a point to pass through it.
	touchMetres = 1
	// snapMetres is how near a line must end to a point to be drawn to it by hand.
	snapMetres = 30
)

// Features turns a map's points into nodes, and its lines into links.
type Features struct {
	*Builder
	// Projected says that coordinates are lengths, not degrees.
	Projected bool
	Lines     []FeatureLine
	// unnamed counts the points that were given a number, and others the shapes that are neither points nor lines.
	unnamed, Others message.Tally
	// namesakes counts, by name, the points beyond the first that have it. renamed counts them all.
	namesakes map[string]int
	renamed   message.Tally
}

// Vertex is a longitude and a latitude, or an x and a y.
type Vertex [2]float64

// FeatureLine is one of a map's lines, with the attributes of the links that it will make.
type FeatureLine struct {
	Link
	Name     string
	Vertices []Vertex
}

// NewFeatures returns an empty map, whose points will be all the nodes of b.
func NewFeatures(b *Builder) *Features {
	b.HasNodeList = true
	b.Axes = AxesOfMap
	return &Features{Builder: b, namesakes: map[string]int{}}
}

// VertexOf reads the first two of a position's numbers.
func (m *Features) VertexOf(numbers []string) (v Vertex, err error) {
	if len(numbers) < 2 {
		return v, errors.New("a position needs a longitude and a latitude; complete it")
	}
	for axis := range v {
		var ok bool
		v[axis], ok = textscan.ParsePlain(numbers[axis])
		if !ok || math.Abs(v[axis]) > 1e12 {
			return v, fmt.Errorf("a position has %s, %w", message.Quote(numbers[axis]), textscan.ErrNotNumber)
		}
	}
	if !m.Projected && (math.Abs(v[0]) > 360 || math.Abs(v[1]) > 90) {
		return v, fmt.Errorf("the position %g, %g is no longitude and latitude; export the map in WGS 84 (EPSG:4326)",
			v[0], v[1])
	}
	return v, nil
}

// AddPoint lists a node at a position, whose third number is its height. Without one, it has only its attributes.
func (m *Features) AddPoint(n *Node, numbers []string) error {
	if n.ID == "" {
		n.ID = "point " + strconv.Itoa(len(m.Nodes)+1)
		m.unnamed.Add(n.ID)
	}
	if numbers == nil {
		return m.AddNode(n)
	}
	v, err := m.VertexOf(numbers)
	if len(numbers) > 2 && !n.Stated[Z] {
		err = cmp.Or(err, n.Set(Z, numbers[2], textscan.PointStyle()))
	}
	if err != nil {
		return err
	}
	// Columns of coordinates that a GIS has kept may be stale, so the geometry counts.
	n.Stated[X] = false
	n.Stated[Y] = false
	n.Stated[Latitude] = false
	n.Stated[Longitude] = false
	for axis, f := range m.axisFields() {
		n.Put(f, v[axis])
	}
	m.renameNamesake(n)
	return m.AddNode(n)
}

// renameNamesake numbers a point that has the name of another one elsewhere. A repeated id stays an error.
func (m *Features) renameNamesake(n *Node) {
	number, taken := m.numbers[n.ID]
	if !taken || n.Texts[Label] != n.ID {
		return
	}
	first := &m.Nodes[m.nodeOf[number]]
	isElsewhere := func(f Field) bool { return first.Stated[f] && n.Stated[f] && first.values[f] != n.values[f] }
	if !slices.ContainsFunc([]Field{X, Y, Z, Latitude, Longitude}, isElsewhere) {
		return
	}
	name := n.ID
	for taken {
		m.namesakes[name]++
		n.ID = fmt.Sprintf("%s (%d)", name, m.namesakes[name]+1)
		_, taken = m.numbers[n.ID]
	}
	m.renamed.Add(n.ID)
}

func (m *Features) axisFields() [2]Field {
	if m.Projected {
		return [2]Field{X, Y}
	}
	return [2]Field{Longitude, Latitude}
}

// SetLine takes one of a line's attributes, which may name an end.
func (m *Features) SetLine(l *Link, key, text string, style *textscan.NumberStyle) error {
	switch {
	case m.Mapping.Is(FieldSource, key, "source", "from"):
		l.Source = text
	case m.Mapping.Is(FieldTarget, key, "target", "to"):
		l.Target = text
	default:
		return m.SetLink(l, key, text, style)
	}
	return nil
}

func (m *Features) point(v Vertex) geometry.Point {
	if m.Projected {
		return geometry.Point{v[0], v[1]}
	}
	return geometry.OnEarth(v[1], v[0], 0)
}

// Connect adds the lines as links: between the points that they name, or else those that they end at or pass through.
func (m *Features) Connect() error {
	m.unnamed.Report(m, "point", "numbered %s without a name, starting with %s; "+
		"--map id=KEY takes the ids from another attribute")
	m.renamed.Report(m, "point", "numbered %s with the name of an earlier one, starting with %s")
	m.Others.Report(m, "shape", "ignored %s that are neither points nor lines, starting with %s")
	if len(m.Lines) > 0 && len(m.Nodes) == 0 {
		return errors.New("the map has lines but no points; export the layer of nodes into the same file")
	}
	grid := geometry.NewGrid(snapMetres)
	exact := map[Vertex]int{}
	for i := 0; len(m.Lines) > 0 && i < len(m.Nodes); i++ {
		n := &m.Nodes[i]
		f := m.axisFields()
		v := Vertex{n.values[f[0]], n.values[f[1]]}
		if _, taken := exact[v]; n.Stated[f[0]] && !taken {
			exact[v] = i
			grid.Add(i, m.point(v))
		}
		if label := n.Texts[Label]; label != "" {
			m.AddAlias(label, n.ID)
		}
	}
	nearest := func(v Vertex) (node int, metres float64) {
		node, found := exact[v]
		if found {
			return node, 0
		}
		metres = math.Inf(1)
		for i, distance := range grid.Near(m.point(v)) {
			if distance < metres {
				node = i
				metres = distance
			}
		}
		return node, metres
	}
	var loose, snapped message.Tally
	for _, line := range m.Lines {
		stops, gap := m.stops(&line, nearest)
		if math.IsInf(gap, 1) {
			loose.Add(line.Name)
			continue
		} else if gap > touchMetres {
			snapped.Add(line.Name)
		}
		for k := 1; k < len(stops); k++ {
			line.Source = stops[k-1]
			line.Target = stops[k]
			if err := m.AddLink(line.Link); err != nil {
				return err
			}
		}
	}
	snapped.Report(m, "line", fmt.Sprintf("joined %%s to the nearest points, up to %d m off, starting with %%s",
		snapMetres))
	loose.Report(m, "line", fmt.Sprintf("dropped %%s without a point within %d m of each end, starting with %%s",
		snapMetres))
	return m.Ctx.Err()
}

// stops lists the nodes along a line, and how far its ends are from theirs.
func (m *Features) stops(line *FeatureLine, nearest func(Vertex) (int, float64)) (ids []string, gap float64) {
	known := func(id string) bool {
		_, isName := m.numbers[id]
		return (isName || m.aliases[id] != "") && m.namesakes[id] == 0
	}
	if known(line.Source) && known(line.Target) {
		return []string{line.Source, line.Target}, 0
	}
	if len(line.Vertices) < 2 {
		return nil, math.Inf(1)
	}
	for k := 0; k < len(line.Vertices) && m.Ctx.Err() == nil; k++ {
		i, metres := nearest(line.Vertices[k])
		if k == 0 || k == len(line.Vertices)-1 {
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
