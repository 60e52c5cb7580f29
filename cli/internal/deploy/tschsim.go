package deploy

import (
	"encoding/json"
	"fmt"

	"github.com/rps/rps/cli/internal/tsch"
)

const tschSimUsage = `Run it with TSCH-Sim's 'node source/main.mjs' and the path of config.json.
The statistics land in results/stats.json, beside that file.`

// connection is one direction between two nodes that hear each other.
type connection struct {
	From    int     `json:"FROM_ID"`
	To      int     `json:"TO_ID"`
	Model   string  `json:"LINK_MODEL"`
	Quality float64 `json:"LINK_QUALITY"`
	RSSI    int     `json:"RSSI"`
}

// rssi is the same for all, since a plan counts on no frame being strong enough to survive a collision.
const rssi = -70

// maxPackets is what one node may send in a run. TSCH-Sim passes all its latencies as the
// arguments of one call, and Node.js has room for about 120,000.
const maxPackets = 100_000

type position struct {
	ID   int
	X, Y float64
}

func (d *Deployment) addTSCHSim(f *tsch.Slotframe, nodes []node) error {
	frames := d.Outcome.Frames
	for _, n := range nodes {
		frames = min(frames, max(1, maxPackets/max(1, n.Packets)))
	}
	if frames < d.Outcome.Frames {
		d.Warnings = append(d.Warnings, fmt.Sprintf("TSCH-Sim will run only %d frames, as it cannot sum up more than %d packets of one node", frames, maxPackets))
	}
	// The first frame stays empty, for TSCH-Sim runs no callback at ASN 0.
	frames += 1 + tsch.DrainFrames
	data := map[string]any{
		"Frame": f, "Nodes": nodes, "MAC": d.MAC, "Seed": d.Outcome.Seed, "DrainFrames": tsch.DrainFrames,
		"Seconds":     float64(int64(frames)*f.Period().Milliseconds()) / 1000,
		"Connections": connections(f, nodes), "Positions": positions(nodes),
	}
	d.Usage = tschSimUsage
	if err := d.addTemplate(File{Name: "config.json"}, data); err != nil {
		return err
	}
	return d.addTemplate(File{Name: "schedule.js"}, data)
}

// connections puts a link's whole loss in the direction of the data, since its ratio
// counts lost ACKs already. A pair that is no link has quality 0, and only interferes.
func connections(f *tsch.Slotframe, nodes []node) (all []connection) {
	p, tree := f.Problem, f.Plan.Tree
	for i := range nodes {
		for _, j := range p.Heard(i) {
			c := connection{From: nodes[i].Number, To: nodes[j].Number, Model: "Fixed", RSSI: rssi}
			switch {
			case !p.Network().Linked(i, j):
			case tree[i] == j, tree[j] != i && i > j:
				c.Quality = p.Quality(i, j).PDR.Float()
			default:
				c.Quality = 1
			}
			all = append(all, c)
		}
	}
	return all
}

// positions are for TSCH-Sim's map only. They are nil unless every node has one.
func positions(nodes []node) (all []position) {
	for _, n := range nodes {
		if n.Position == nil {
			return nil
		}
		all = append(all, position{ID: n.Number, X: n.Position.X, Y: n.Position.Y})
	}
	return all
}

// jsonText is also a JavaScript literal: package json escapes U+2028 and U+2029.
func jsonText(value any) (string, error) {
	text, err := json.Marshal(value)
	return string(text), err
}
