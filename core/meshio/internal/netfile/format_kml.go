package netfile

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"fmt"
	"net/url"
	"path"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
	"github.com/rps/rps/core/meshio/internal/unpack"
	"github.com/rps/rps/core/meshio/internal/xmlscan"
)

// kmlFormat is KML, as Google Earth and My Maps write it. A KMZ is unpacked before.
type kmlFormat struct{}

func (kmlFormat) matches(d *document) bool { return d.xmlRoot == "kml" }

type kmlReader struct {
	xmlReader
	shapes *netgraph.Features
	style  *textscan.NumberStyle
	// references are the files that NetworkLinks name, as they are written.
	references []string
}

func (kmlFormat) read(b *netgraph.Builder, d *document) error {
	r := &kmlReader{
		xmlReader: newXMLReader(b), shapes: netgraph.NewFeatures(b),
		style: textscan.NewNumberStyle(b.Options.Decimal),
	}
	if err := r.Walk(d.text, r.element); err != nil {
		return err
	}
	if err := r.readLayers(d.kmz); err != nil {
		return err
	}
	return r.shapes.Connect()
}

func (r *kmlReader) element(e xml.StartElement) error {
	switch e.Name.Local {
	case "Placemark":
		return r.placemark(e)
	case "NetworkLink":
		_, err := r.Leaves(func(inner xml.StartElement, text string) {
			if inner.Name.Local == "href" {
				r.references = append(r.references, text)
			}
		})
		return err
	}
	return r.Children(nil, r.element)
}

// readLayers follows the references to other KML files of a KMZ, which may be nil. It reads
// each once, and opens nothing outside the archive.
func (r *kmlReader) readLayers(kmz *zip.Reader) error {
	layers, first := kmlMembers(kmz)
	type reference struct{ from, href string }
	var queue []reference
	enqueue := func(from string) {
		for _, href := range r.references {
			queue = append(queue, reference{from, href})
		}
		r.references = nil
	}
	enqueue(first)
	if layers["doc.kml"] != nil { // the main file, wherever it stands in the archive
		queue = append(queue, reference{href: "doc.kml"})
	}
	done := map[string]bool{first: true}
	var remote message.Tally
	for ; len(queue) > 0; queue = queue[1:] {
		href := strings.ReplaceAll(queue[0].href, `\`, "/")
		unescaped, _ := url.PathUnescape(href)
		name := path.Join(path.Dir(queue[0].from), href)
		if layers[name] == nil {
			name = path.Join(path.Dir(queue[0].from), unescaped)
		}
		switch {
		case done[name]:
		case layers[name] == nil || !r.Revise():
			remote.Add(queue[0].href)
		default:
			done[name] = true
			if err := r.readLayer(layers[name]); err != nil {
				return fmt.Errorf("in %s: %w", message.Quote(name), err)
			}
			enqueue(name)
		}
	}
	remote.Report(r, "reference", "did not follow %s to other files, starting with %s; save the map with its contents")
	return nil
}

// kmlMembers finds a KMZ's KML files by name, and the first of them.
func kmlMembers(kmz *zip.Reader) (members map[string]*zip.File, first string) {
	members = map[string]*zip.File{}
	for i := 0; kmz != nil && i < len(kmz.File); i++ {
		if f := kmz.File[i]; strings.EqualFold(path.Ext(f.Name), ".kml") {
			members[f.Name] = f
			first = cmp.Or(first, f.Name)
		}
	}
	return members, first
}

func (r *kmlReader) readLayer(f *zip.File) error {
	data, err := unpack.ReadMember(f)
	if err != nil {
		return unpack.Damaged("KMZ", err)
	}
	text, err := textscan.Decode(data, r.Options.Encoding, r.Warnf)
	if err != nil {
		return err
	}
	return r.Walk(text, r.element)
}

// kmlShape is a Point or a LineString.
type kmlShape struct {
	isPoint     bool
	coordinates string
	// hasHeights says that it is not clamped to the ground, as it is by default.
	hasHeights bool
}

func (r *kmlReader) placemark(placemark xml.StartElement) error {
	var name, value string
	var data []attribute
	var shapes []kmlShape
	var shape kmlShape
	_, err := r.Leaves(func(e xml.StartElement, text string) {
		switch e.Name.Local {
		case "name":
			name = cmp.Or(name, text)
		case "value":
			value = text
		case "Data", "SimpleData":
			data = append(data, attribute{key: xmlscan.Attribute(e, "name"), value: cmp.Or(value, text)})
			value = ""
		case "coordinates":
			shape.coordinates = text
		case "altitudeMode":
			shape.hasHeights = !strings.HasPrefix(text, "clampTo")
		case "Point", "LineString":
			shape.isPoint = e.Name.Local == "Point"
			shapes = append(shapes, shape)
			shape = kmlShape{}
		case "LookAt", "Camera", "Polygon", "Region":
			shape = kmlShape{}
		}
	})
	if len(shapes) == 0 {
		r.shapes.Others.Add(name)
	}
	for _, shape := range shapes {
		if err != nil {
			return err
		}
		if shape.isPoint {
			err = r.point(name, xmlscan.Attribute(placemark, "id"), data, shape)
		} else {
			err = r.polyline(name, data, shape)
		}
	}
	return cmp.Or(err, r.Ctx.Err())
}

func (r *kmlReader) point(name, ownID string, data []attribute, shape kmlShape) (err error) {
	n := netgraph.Node{ID: name}
	for _, a := range data {
		if r.Mapping.Names(netgraph.FieldID, a.key) ||
			n.ID == "" && r.Mapping.Is(netgraph.FieldID, a.key, "id", "name") {
			n.ID = a.value
		}
	}
	n.ID = cmp.Or(n.ID, ownID)
	n.Texts[netgraph.Label] = name
	for _, a := range data {
		err = cmp.Or(err, r.SetNode(&n, a.key, a.value, r.style))
	}
	numbers := strings.Split(strings.Join(strings.Fields(shape.coordinates), ""), ",")
	if !shape.hasHeights {
		numbers = numbers[:min(len(numbers), 2)]
	}
	return cmp.Or(err, r.shapes.AddPoint(&n, numbers))
}

func (r *kmlReader) polyline(name string, data []attribute, shape kmlShape) (err error) {
	line := netgraph.FeatureLine{Name: cmp.Or(name, fmt.Sprint("line ", len(r.shapes.Lines)+1))}
	for _, a := range data {
		err = cmp.Or(err, r.shapes.SetLine(&line.Link, a.key, a.value, r.style))
	}
	for position := range strings.FieldsSeq(strings.ReplaceAll(shape.coordinates, ", ", ",")) {
		v, errVertex := r.shapes.VertexOf(strings.Split(position, ","))
		line.Vertices = append(line.Vertices, v)
		err = cmp.Or(err, errVertex)
	}
	r.shapes.Lines = append(r.shapes.Lines, line)
	return err
}
