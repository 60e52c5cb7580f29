package report

import (
	"errors"
	"math"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// OnEarth reports whether any node has a latitude and a longitude. The positions are then in metres.
func OnEarth(p *mesh.Problem) bool {
	source := meshio.SourceOf(p)
	for i := range p.Network().Len() {
		if _, _, ok := source.LatLon(p.Network().Node(i).ID); ok {
			return true
		}
	}
	return false
}

// checkOnEarth refuses a problem of which GeoJSON could place no node.
func checkOnEarth(p *mesh.Problem) error {
	if OnEarth(p) {
		return nil
	}
	has := "no positions"
	for i := range p.Network().Len() {
		if p.Network().Node(i).Position != nil {
			has = "only x and y"
		}
	}
	return errors.New("GeoJSON places nodes by latitude and longitude, and this network has " + has +
		"; add them to the file or with --nodes, or use svg or html")
}

// feature is a node or a link, as RFC 7946 has it. A key of the properties has one type throughout,
// since a GIS makes one table of them all.
type feature struct {
	Type string `json:"type"`
	// Geometry is nil unless the node, or both ends of the link, have a place.
	Geometry   *geometry `json:"geometry"`
	Properties any       `json:"properties"`
}

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

// lonLat is a longitude and a latitude, in GeoJSON's order.
type lonLat [2]float64

// nodeProperties and linkProperties leave out what does not apply to the plan.
type nodeProperties struct {
	Kind        string   `json:"kind"`
	ID          string   `json:"id"`
	Name        string   `json:"name"`
	Gateway     bool     `json:"gateway"`
	Tree        string   `json:"tree"`
	Parent      *string  `json:"parent"`
	Backup      *string  `json:"backup,omitempty"`
	Packets     int      `json:"packets"`
	PacketsDown *int     `json:"packets_down,omitempty"`
	Demand      *float64 `json:"demand,omitempty"`
	DemandDown  *float64 `json:"demand_down,omitempty"`
	Load        int      `json:"load"`
	Airtime     float64  `json:"airtime"`
	Silenced    *int     `json:"silenced,omitempty"`
	CutOff      *int     `json:"cut_off,omitempty"`
	Changed     *bool    `json:"changed,omitempty"`
	Added       *bool    `json:"added,omitempty"`
}

type linkProperties struct {
	Kind       string   `json:"kind"`
	Source     string   `json:"source"`
	Target     string   `json:"target"`
	Role       string   `json:"role"`
	Wire       bool     `json:"wire"`
	Tree       *string  `json:"tree,omitempty"`
	Load       int      `json:"load"`
	LoadDown   *int     `json:"load_down,omitempty"`
	Capacity   *float64 `json:"capacity,omitempty"`
	Demand     *float64 `json:"demand,omitempty"`
	DemandDown *float64 `json:"demand_down,omitempty"`
	Cells      int      `json:"cells"`
	SpareCells int      `json:"spare_cells"`
	Airtime    *float64 `json:"airtime,omitempty"`
	Bottleneck bool     `json:"bottleneck"`
	Silenced   *int     `json:"silenced,omitempty"`
	CutOff     *int     `json:"cut_off,omitempty"`
}

// geoMap holds what the features need, by node.
type geoMap struct {
	*report
	roots, nodeCells, loads []int
	changed, isAdded        []bool
	nodeLoss, linkLoss      []mesh.Failure
	// up and down are the demands through each node, and nil without capacities.
	up, down []float64
}

// writeGeoJSON writes a feature for each node and each link, one a line.
func writeGeoJSON(r *report) error {
	m := &geoMap{report: r, roots: r.gatewayOf(), nodeCells: r.cellsAt(), changed: r.marks(r.res.Changed)}
	m.isAdded = r.marks(r.added())
	m.loads = subtreeSums(r, func(i int) int { return r.net.Node(i).Packets })
	m.nodeLoss, m.linkLoss = r.failuresByNode()
	if r.hasCapacities() {
		m.up, m.down = r.demandsThrough()
	}
	separator := "\n"
	write := func(shape *geometry, properties any) error {
		text, err := display.JSON(feature{"Feature", shape, properties})
		r.print(separator)
		r.out.Write(text)
		separator = ",\n"
		return err
	}
	r.print(`{"type":"FeatureCollection","features":[`)
	for i := range r.net.Len() {
		if err := write(m.point(i), m.node(i)); err != nil {
			return err
		}
	}
	for _, l := range r.net.Links() {
		from, to := m.orient(l)
		if err := write(m.line(from, to), m.link(from, to)); err != nil {
			return err
		}
	}
	r.print("\n]}\n")
	return nil
}

func (m *geoMap) id(i int) string { return m.net.Node(i).ID }

func (m *geoMap) backsUp(i, j int) bool { return m.protected() && m.res.Backups[i] == j }

// orient makes a link lead to the parent, or else to the backup.
func (m *geoMap) orient(l mesh.Link) (from, to int) {
	if m.res.Tree[l.B] == l.A || m.res.Tree[l.A] != l.B && m.backsUp(l.B, l.A) {
		return l.B, l.A
	}
	return l.A, l.B
}

func (m *geoMap) place(i int) (lonLat, bool) {
	latitude, longitude, ok := meshio.SourceOf(m.problem).LatLon(m.id(i))
	return lonLat{longitude, latitude}, ok
}

func (m *geoMap) point(i int) *geometry {
	at, ok := m.place(i)
	if !ok {
		return nil
	}
	return &geometry{"Point", at}
}

// line is cut in two where it crosses the antimeridian, so that it is not drawn round the earth.
func (m *geoMap) line(i, j int) *geometry {
	a, hasA := m.place(i)
	b, hasB := m.place(j)
	if !hasA || !hasB {
		return nil
	}
	east := 360 - math.Abs(a[0]-b[0])
	if east >= 180 || east <= 0 {
		return &geometry{"LineString", []lonLat{a, b}}
	}
	edge := math.Copysign(180, a[0])
	latitude := a[1] + (b[1]-a[1])*math.Abs(edge-a[0])/east
	return &geometry{"MultiLineString", [][]lonLat{{a, {edge, latitude}}, {{-edge, latitude}, b}}}
}

func (m *geoMap) node(i int) nodeProperties {
	node := m.net.Node(i)
	source := meshio.SourceOf(m.problem)
	p := nodeProperties{
		Kind: "node", ID: node.ID, Name: source.Name(node.ID), Gateway: node.Gateway, Tree: m.id(m.roots[i]),
		Packets: node.Packets, Load: m.loads[i], Airtime: m.airtime(m.nodeCells[i]),
	}
	if m.res.Placement != nil {
		p.Added = &m.isAdded[i]
	}
	if node.Gateway {
		return p
	}
	p.Parent = new(m.id(m.res.Tree[i]))
	p.Silenced = &m.nodeLoss[i].Silenced
	p.CutOff = &m.nodeLoss[i].CutOff
	if m.protected() && m.res.Backups[i] != mesh.NoParent {
		p.Backup = new(m.id(m.res.Backups[i]))
	}
	if m.replanned() {
		p.Changed = &m.changed[i]
	}
	up, down := source.Demands(node.ID)
	if m.up != nil {
		p.Demand = &up
	}
	if m.hasDownlink {
		p.PacketsDown = new(m.packetsDown(i))
	}
	if m.hasDownlink && m.up != nil {
		p.DemandDown = &down
	}
	return p
}

func (m *geoMap) link(from, to int) linkProperties {
	p := linkProperties{Kind: "link", Source: m.id(from), Target: m.id(to), Role: "unused"}
	p.Wire = m.problem.Wired(from, to)
	for _, ends := range [][2]int{{from, to}, {to, from}} {
		if m.backsUp(ends[0], ends[1]) {
			p.Role = "backup"
			p.SpareCells += m.links[ends[0]].cells[backupCell]
		}
	}
	if m.res.Tree[from] == to {
		m.describeTreeLink(&p, from)
	}
	if capacity, ok := meshio.SourceOf(m.problem).Capacity(p.Source, p.Target); ok {
		p.Capacity = &capacity
	}
	if !p.Wire {
		p.Airtime = new(m.airtime(p.Cells + p.SpareCells))
	}
	return p
}

func (m *geoMap) describeTreeLink(p *linkProperties, child int) {
	link := m.links[child]
	p.Role = "tree"
	p.Tree = new(m.id(m.roots[child]))
	p.Load = link.sent
	p.Cells = link.cells[uplinkCell] + link.cells[downlinkCell]
	p.SpareCells += link.cells[spareCell]
	p.Bottleneck = m.bottleneck[child]
	p.Silenced = &m.linkLoss[child].Silenced
	p.CutOff = &m.linkLoss[child].CutOff
	if m.up != nil {
		p.Demand = &m.up[child]
	}
	if m.hasDownlink {
		p.LoadDown = &link.sentDown
	}
	if m.hasDownlink && m.up != nil {
		p.DemandDown = &m.down[child]
	}
}
