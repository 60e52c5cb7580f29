package netfile

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"strconv"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
	"github.com/rps/rps/core/meshio/internal/xmlscan"
)

// coojaFormat is a simulation of Cooja, the simulator of Contiki and Contiki-NG (.csc).
type coojaFormat struct{}

func (coojaFormat) matches(d *document) bool { return d.xmlRoot == "simconf" }

type coojaReader struct {
	xmlReader
	// mediumName is the radio medium's class, and settings are its numbers.
	mediumName string
	settings   map[string]float64
	// byChannel says that some edge is for one channel only.
	byChannel bool
}

func (coojaFormat) read(b *netgraph.Builder, d *document) error {
	b.HasNodeList = true
	b.Axes = netgraph.AxesOfMap
	b.OneWay = netgraph.OneWayIsDead
	b.UsePDR(netgraph.PDRSelects)
	r := &coojaReader{xmlReader: newXMLReader(b), settings: map[string]float64{}}
	if err := r.Walk(d.text, r.element); err != nil {
		return err
	}
	if r.byChannel {
		b.Warnf("edges for single channels are not modelled; each pair has its lowest ratio on all channels")
	}
	return r.applyMedium()
}

func (r *coojaReader) element(e xml.StartElement) error {
	switch e.Name.Local {
	case "simulation", "motetype":
		return r.Children(nil, r.element)
	case "mote":
		return r.mote()
	case "radiomedium":
		return r.radioMedium()
	case "plugin":
		class, err := r.Content()
		if strings.Contains(class, "Mobility") {
			r.Warnf("mobility is not modelled; the motes stay where they start")
		}
		return err
	}
	return r.Skip(e)
}

func (r *coojaReader) mote() error {
	var n netgraph.Node
	var position [3]string
	_, err := r.Leaves(func(e xml.StartElement, text string) {
		for axis, name := range [...]string{"x", "y", "z"} {
			switch e.Name.Local {
			case name:
				position[axis] = text
			case "pos":
				position[axis] = xmlscan.Attribute(e, name)
			}
		}
		if e.Name.Local == "id" {
			n.ID = text
		}
	})
	if n.ID == "" {
		n.ID = strconv.Itoa(len(r.Nodes) + 1)
	}
	for axis, text := range position {
		err = cmp.Or(err, n.Set(netgraph.X+netgraph.Field(axis), cmp.Or(text, "0"), textscan.PointStyle()))
	}
	if err != nil {
		return err
	}
	return r.AddNode(&n)
}

func (r *coojaReader) radioMedium() error {
	var class strings.Builder
	err := r.Children(&class, func(e xml.StartElement) error {
		if e.Name.Local == "edge" {
			return r.edge()
		}
		text, err := r.Content()
		value, isNumber := textscan.ParsePlain(text)
		if name := e.Name.Local; isNumber {
			r.settings[name] = value
		} else if name == "enable_time_variation" && text == "true" {
			r.Warnf("path loss that varies over time is not modelled")
		} else if err == nil && (strings.HasSuffix(name, "_range") || strings.HasPrefix(name, "success_ratio")) {
			return fmt.Errorf("%s is %s, %w", message.Quote(name), message.Quote(text), textscan.ErrNotNumber)
		}
		return err
	})
	name := strings.TrimSpace(class.String())
	r.mediumName = name[strings.LastIndexByte(name, '.')+1:]
	return err
}

func (r *coojaReader) edge() error {
	stated := map[string]string{"ratio": "1", "channel": "-1"}
	if _, err := r.Leaves(func(e xml.StartElement, text string) { stated[e.Name.Local] = text }); err != nil {
		return err
	}
	r.byChannel = r.byChannel || stated["channel"] != "-1"
	ratio, ok := textscan.ParsePlain(stated["ratio"])
	if !ok || ratio < 0 || ratio > 1 {
		return fmt.Errorf("an edge has the ratio %s; use 0 to 1", message.Quote(stated["ratio"]))
	}
	return r.AddPair(stated["source"], stated["radio"], ratio, true)
}

// applyMedium links the motes by distance, with Cooja's defaults. --range takes the medium's place.
func (r *coojaReader) applyMedium() error {
	setting := func(name string, usual float64) float64 {
		if value, stated := r.settings[name]; stated {
			return value
		}
		return usual
	}
	var m netgraph.Medium
	switch r.mediumName {
	case "DirectedGraphMedium":
		return nil
	case "UDGM", "UDGMConstantLoss":
		m = netgraph.UnitDisk(setting("transmitting_range", 50), setting("success_ratio_rx", 1), r.mediumName != "UDGM")
		r.InterferenceRange = max(0, setting("interference_range", 100))
	case "LogisticLoss":
		m = netgraph.LogisticLoss(setting("transmitting_range", 20),
			setting("rx_sensitivity", -100)-setting("rssi_inflection_point", -92),
			setting("path_loss_exponent", 3))
	default:
		if r.Options.Range == 0 {
			return fmt.Errorf("the radio medium %s is not modelled; "+
				"add --range R to link the motes that are at most R apart", message.Quote(r.mediumName))
		}
	}
	if r.Options.Range > 0 {
		r.Warnf("--range takes the place of the radio medium's links and losses")
		return nil
	}
	sent := setting("success_ratio_tx", setting("success_ratio", 1))
	if received := setting("success_ratio_rx", 1); min(sent, received) < 0 || max(sent, received) > 1 {
		return fmt.Errorf("the success ratios are %g and %g; use 0 to 1", sent, received)
	}
	motes := r.AllNodes()
	ratio := func(distance float64) float64 { return sent * m.Ratio(distance) }
	return r.AddInReach(motes, motes, netgraph.Medium{Reach: m.Reach, Ratio: ratio})
}
