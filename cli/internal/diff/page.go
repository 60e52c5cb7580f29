package diff

import (
	_ "embed"
	"fmt"
	"html/template"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/cli/internal/report"
	"github.com/rps/rps/cli/internal/report/layout"
	"github.com/rps/rps/core/mesh"
)

//go:embed page.html
var pageMarkup string

// The map's measures, in pixels.
const (
	mapWidth, mapHeight, mapInset = 1000, 640, 48
	// widestSpacing keeps a handful of nodes from being spread over the page.
	widestSpacing = 120
)

// The map names the nodes that differ if they are at most namedDiffering, and all others too in a network of at
// most namedNodes. Each node has its name as a tooltip.
const namedDiffering, namedNodes = 60, 30

// page is what page.html shows. It has no script.
type page struct {
	Title, Headline, Legend, Placement string
	Summary                            []string
	Statuses                           []Status
	Width, Height                      int
	Radius                             float64
	// Links has a path for each class of link, in the order of drawing.
	Links []pagePath
	// Nodes are in the order of drawing, and Rows are those that differ.
	Nodes, Rows []pageNode
	// Bar is the length of the scale bar, or 0.
	Bar      float64
	BarLabel string
}

type pagePath struct{ Class, Path string }

type pageNode struct {
	Index            int
	Name             string
	Status           Status
	X, Y             float64
	Gateway, Labeled bool
	Details          []string
}

func (w *writer) page() error {
	markup, err := template.New("page").Parse(pageMarkup)
	if err != nil {
		return err
	}
	index := make(map[string]int, len(w.all))
	for i, node := range w.all {
		index[node.ID] = i
	}
	d, err := w.layOut(index)
	if err != nil {
		return err
	}
	scale := min((mapWidth-2*mapInset)/d.Size.X, (mapHeight-2*mapInset)/d.Size.Y, widestSpacing/d.Spacing)
	p := page{
		Title: w.opts.Title, Headline: w.headline(), Summary: w.summary(), Legend: w.legend(), Placement: d.Placement(),
		Statuses: statuses, Width: mapWidth, Height: int(d.Size.Y*scale) + 2*mapInset,
		Radius: min(max(0.25*d.Spacing*scale, 2), 9),
	}
	if d.Scale > 0 {
		p.Bar, p.BarLabel = d.ScaleBar(scale, report.OnEarth(w.opts.Network))
	}
	nodes := make([]pageNode, len(w.all))
	for i, node := range w.all {
		nodes[i] = pageNode{
			Index: i, Name: w.name(node.ID), Status: node.Status, Details: w.details(node),
			X: mapWidth/2 + (d.Points[i].X-d.Size.X/2)*scale, Y: mapInset + d.Points[i].Y*scale,
			Gateway: node.Parent.New == nil && (node.Status != Left || node.Parent.Old == nil),
			Labeled: len(w.all) <= namedNodes,
		}
		if node.Status == "" {
			p.Nodes = append(p.Nodes, nodes[i])
		}
	}
	for _, node := range w.Nodes {
		row := nodes[index[node.ID]]
		row.Labeled = len(w.Nodes) <= namedDiffering
		p.Rows = append(p.Rows, row)
	}
	p.Nodes = slices.Concat(p.Nodes, p.Rows)
	p.Links = w.paths(func(id string) pageNode { return nodes[index[id]] })
	return markup.Execute(w.out, p)
}

// layOut draws the nodes of both plans, by the network's positions and links where there is one, and by
// the links of both plans.
func (w *writer) layOut(index map[string]int) (layout.Drawing, error) {
	nodes := make([]mesh.Node, len(w.all))
	var links []mesh.Link
	for i, node := range w.all {
		// A plan that nobody has verified may leave nodes without a path, which only gateways may be.
		nodes[i] = mesh.Node{ID: strconv.Itoa(i), Gateway: true}
		for _, peer := range []*string{node.Parent.Old, node.Parent.New, node.Backup.Old, node.Backup.New} {
			if peer != nil {
				links = append(links, mesh.Link{A: i, B: index[*peer]})
			}
		}
	}
	if w.opts.Network != nil {
		links = append(links, borrow(w.opts.Network.Network(), index, nodes)...)
	}
	both, err := mesh.New(nodes, links)
	if err != nil {
		return layout.Drawing{}, err
	}
	return layout.Of(both), nil
}

// borrow gives the nodes their positions in net, and returns net's links between them.
func borrow(net *mesh.Network, index map[string]int, nodes []mesh.Node) (links []mesh.Link) {
	for k := range net.Len() {
		i, known := index[net.Node(k).ID]
		if !known {
			continue
		}
		nodes[i].Position = net.Node(k).Position
		for _, neighbour := range net.Neighbours(k) {
			if j, known := index[net.Node(neighbour).ID]; known && i < j {
				links = append(links, mesh.Link{A: i, B: j})
			}
		}
	}
	return links
}

// paths draws the links that both trees have, those that only one has, and the new links to backups.
func (w *writer) paths(at func(id string) pageNode) []pagePath {
	var kept, dropped, added, backups strings.Builder
	line := func(path *strings.Builder, from string, to *string) {
		if to != nil {
			fmt.Fprintf(path, "M%.1f %.1fL%.1f %.1f", at(from).X, at(from).Y, at(*to).X, at(*to).Y)
		}
	}
	for _, node := range w.all {
		if node.Parent.differs() {
			line(&dropped, node.ID, node.Parent.Old)
			line(&added, node.ID, node.Parent.New)
		} else {
			line(&kept, node.ID, node.Parent.New)
		}
		if node.Backup.differs() {
			line(&backups, node.ID, node.Backup.New)
		}
	}
	return []pagePath{
		{"kept", kept.String()}, {"dropped", dropped.String()}, {"backup", backups.String()}, {"added", added.String()},
	}
}
