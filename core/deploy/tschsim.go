package deploy

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/rps/rps/core/internal/slotframe"
	"github.com/rps/rps/core/tsch"
)

const tschSimUsage = `Run it with TSCH-Sim's 'node source/main.mjs' and the path of config.json.
The statistics land in results/stats.json, beside that file.`

// rssi is the same for all, since a plan counts on no frame being strong enough to survive a collision.
const rssi = -70

// maxPackets is what one node may send in a run. TSCH-Sim passes all its latencies as the
// arguments of one call, and Node.js has room for about 120,000.
const maxPackets = 100_000

// leastFrames is the shortest run that a long period gets by default.
const leastFrames = 50

// trial writes for TSCH-Sim. The templates read its exported fields and methods.
type trial struct {
	*network
	simulation tsch.Options

	Seconds                         float64
	Seed                            int64
	Retries, QueueSize, DrainFrames int
	// Failed has the numbers of the nodes that are dead from the start.
	Failed []int
}

func (*trial) check(context.Context, *tsch.Options) error { return nil }

func (t *trial) complete(d *Deployment) any {
	frames := d.Outcome.Frames
	if t.simulation.Frames == 0 {
		// TSCH-Sim steps through empty timeslots too, so a stretched frame is repeated less often.
		frames = min(frames, max(frames*t.Shortest/t.Length, leastFrames))
	}
	sent := make([]int, len(t.Motes))
	for i, m := range t.Motes {
		sent[i] += m.Packets
		sent[m.Root.Index] += m.PacketsDown
	}
	if most := max(1, maxPackets/slices.Max(sent)); frames > most {
		frames = most
		d.Warnings = append(d.Warnings, fmt.Sprintf(
			"TSCH-Sim will run only %d frames, as it cannot sum up more than %d packets of one node", frames, maxPackets))
	}
	// The first frame stays empty, for TSCH-Sim runs no callback at ASN 0.
	t.DrainFrames = slotframe.DrainFrames
	t.Seconds = float64(1+frames+t.DrainFrames) * float64(t.Period().Microseconds()) / 1e6
	t.Seed = t.simulation.Seed
	t.Retries = d.Outcome.Tries - 1
	t.QueueSize = d.QueueSize
	t.Failed = []int{}
	for _, i := range t.simulation.Failed {
		t.Failed = append(t.Failed, t.Motes[i].Number)
	}
	d.Usage = tschSimUsage
	return t
}

// nodeType is a run of consecutive numbers.
type nodeType struct {
	Name  string `json:"NAME"`
	Start int    `json:"START_ID"`
	Count int    `json:"COUNT"`
}

// NodeTypes has one entry unless the numbers have gaps.
func (t *trial) NodeTypes() []nodeType {
	numbers := make([]int, len(t.Motes))
	for i, m := range t.Motes {
		numbers[i] = m.Number
	}
	slices.Sort(numbers)
	types := []nodeType{{Name: "node", Start: numbers[0]}}
	for k, number := range numbers {
		if k > 0 && number > numbers[k-1]+1 {
			types = append(types, nodeType{Name: fmt.Sprint("node", number), Start: number})
		}
		types[len(types)-1].Count++
	}
	return types
}

// connection is one direction between two nodes that hear each other.
type connection struct {
	From    int     `json:"FROM_ID"`
	To      int     `json:"TO_ID"`
	Model   string  `json:"LINK_MODEL"`
	Quality float64 `json:"LINK_QUALITY"`
	RSSI    int     `json:"RSSI"`
}

// Connections puts a link's whole loss in the direction of the uplink's data, since its ratio counts lost
// ACKs already. A pair that is no link has quality 0, and only interferes.
func (t *trial) Connections() []connection {
	var all []connection
	p := t.Problem
	for i := range t.Motes {
		for _, j := range p.Heard(i) {
			c := connection{From: t.Motes[i].Number, To: t.Motes[j].Number, Model: "Fixed", RSSI: rssi}
			switch there, back := t.use(i, j), t.use(j, i); {
			case !p.Network().Linked(i, j):
			case there > back, there == back && i > j:
				c.Quality = p.Quality(i, j).PDR.Float()
			default:
				c.Quality = 1
			}
			all = append(all, c)
		}
	}
	return all
}

// use ranks how much node i sends to node j: most to its parent, less to its backup.
func (t *trial) use(i, j int) int {
	return slices.Index([]int{t.Nodes[i].Backup, t.Nodes[i].Parent}, j)
}

type position struct {
	ID   int
	X, Y float64
}

// Positions are for TSCH-Sim's map only. They are nil unless every node has one, or the numbers are not 1 to n.
// TSCH-Sim cannot place such nodes itself, so they stand in a row.
func (t *trial) Positions() []position {
	placed := !slices.ContainsFunc(t.Motes, func(m mote) bool { return m.Position == nil })
	gaps := slices.ContainsFunc(t.Motes, func(m mote) bool { return m.Number > len(t.Motes) })
	var all []position
	for i, m := range t.Motes {
		if placed {
			all = append(all, position{ID: m.Number, X: m.Position.X, Y: m.Position.Y})
		} else if gaps {
			all = append(all, position{ID: m.Number, X: float64(i)})
		}
	}
	return all
}

// jsonText is also a JavaScript literal: package json escapes U+2028 and U+2029.
func jsonText(value any) (string, error) {
	text, err := json.Marshal(value)
	return string(text), err
}
