package simreport

import (
	"time"

	"github.com/rps/rps/core/tsch"
)

type jsonReport struct {
	jsonCounts
	Queued       int                `json:"still_queued"`
	Latency      jsonLatency        `json:"latency_ms"`
	Period       float64            `json:"period_ms"`
	FrameLength  int                `json:"frame_slots"`
	Frame        int                `json:"frame"`
	Cells        int                `json:"cells"`
	Frames       int                `json:"frames"`
	Seed         int64              `json:"seed"`
	Retries      int                `json:"retries"`
	QueueSize    int                `json:"queue_size"`
	PeakQueue    int                `json:"peak_queue"`
	Battery      float64            `json:"battery_mah"`
	Interrupted  bool               `json:"interrupted"`
	Advice       *jsonAdvice        `json:"advice"`
	Downlink     *jsonCounts        `json:"downlink,omitempty"`
	Failed       []string           `json:"failed,omitempty"`
	Silenced     []string           `json:"silenced,omitempty"`
	Sweeps       []jsonSweep        `json:"sweeps,omitempty"`
	ByNode       map[string]float64 `json:"delivered_by_node"`
	WeakestNodes []string           `json:"weakest_nodes"`
	WeakestLinks []jsonLink         `json:"weakest_links"`
	Nodes        []jsonNode         `json:"nodes"`
}

type jsonCounts struct {
	Delivered  float64 `json:"delivered"`
	InFrame    float64 `json:"in_frame"`
	Packets    int     `json:"packets"`
	QueueDrops int     `json:"queue_drops"`
	RetryDrops int     `json:"retry_drops"`
}

type jsonLatency struct {
	Mean  float64 `json:"mean"`
	P99   float64 `json:"p99"`
	Worst float64 `json:"worst"`
}

type jsonAdvice struct {
	Headroom  float64 `json:"headroom,omitzero"`
	Retries   int     `json:"retries,omitzero"`
	QueueSize int     `json:"queue_size,omitzero"`
}

type jsonNode struct {
	ID string `json:"id"`
	jsonCounts
	DutyCycle float64   `json:"duty_cycle"`
	Current   float64   `json:"current_ua"`
	Life      *float64  `json:"battery_days"`
	PeakQueue int       `json:"peak_queue"`
	Link      *jsonLink `json:"link"`
}

type jsonLink struct {
	From    string  `json:"from"`
	To      string  `json:"to"`
	PDR     float64 `json:"pdr"`
	Packets int     `json:"packets"`
	Cells   int     `json:"cells"`
	Used    float64 `json:"cells_used"`
}

type jsonSweep struct {
	Start     time.Time    `json:"start"`
	Packets   int          `json:"packets"`
	Delivered float64      `json:"delivered"`
	Changes   []jsonChange `json:"changes"`
}

// jsonChange has a parent if it is the link to that parent that changed.
type jsonChange struct {
	Node      string  `json:"node"`
	Parent    *string `json:"parent"`
	Recovered bool    `json:"recovered"`
}

// JSON returns the value to encode for --format json.
func (r Report) JSON() any {
	o := r.Outcome
	latency := o.Percentiles()
	report := jsonReport{
		jsonCounts: newJSONCounts(o.Counts), Queued: o.Queued,
		Latency: jsonLatency{
			Mean: inMilliseconds(o.MeanLatency()), P99: inMilliseconds(latency[99]), Worst: inMilliseconds(latency[100]),
		},
		Period: inMilliseconds(o.Period), FrameLength: o.Timeslots, Frame: o.Timeslots, Cells: o.Cells,
		Frames: o.Frames, Seed: r.Seed, Retries: o.Tries - 1, QueueSize: o.QueueSize, PeakQueue: o.PeakQueue(),
		Battery: r.Battery, Interrupted: r.Interrupted, Failed: r.ids(r.failed()), Silenced: r.ids(r.silenced()),
		WeakestNodes: r.ids(first(r.nodesByWeakness(), weakest)), ByNode: map[string]float64{},
	}
	if a := r.Advice; a != nil {
		report.Advice = &jsonAdvice{Headroom: a.Headroom, Retries: max(a.Tries-1, 0), QueueSize: a.QueueSize}
	}
	if o.Downlink.Generated > 0 {
		report.Downlink = new(newJSONCounts(o.Downlink))
	}
	for _, sweep := range o.Sweeps {
		report.Sweeps = append(report.Sweeps, r.jsonSweep(sweep))
	}
	for i, n := range o.Nodes {
		report.Nodes = append(report.Nodes, r.jsonNode(i))
		if n.Generated > 0 {
			report.ByNode[r.id(i)] = n.Delivered()
		}
	}
	for _, i := range first(r.linksByWeakness(), weakest) {
		report.WeakestLinks = append(report.WeakestLinks, *report.Nodes[i].Link)
	}
	return report
}

func (r Report) ids(nodes []int) []string {
	var ids []string
	for _, i := range nodes {
		ids = append(ids, r.id(i))
	}
	return ids
}

func (r Report) jsonNode(i int) jsonNode {
	n := r.Outcome.Nodes[i]
	node := jsonNode{
		ID: r.id(i), jsonCounts: newJSONCounts(n.Counts),
		DutyCycle: n.DutyCycle, Current: r.microamperes(i), PeakQueue: n.PeakQueue,
	}
	if r.isAlive(i) {
		node.Life = new(r.days(i))
	}
	if u := n.Uplink; !r.isGateway(i) {
		node.Link = &jsonLink{
			From: r.id(i), To: r.id(r.Plan.Tree[i]), PDR: u.PDR, Packets: u.Packets, Cells: u.Cells, Used: u.Busy,
		}
	}
	return node
}

func (r Report) jsonSweep(sweep tsch.Sweep) jsonSweep {
	changes := make([]jsonChange, len(sweep.Changes))
	for k, change := range sweep.Changes {
		changes[k] = jsonChange{Node: r.id(change.Node), Recovered: change.Recovered}
		if change.Link {
			changes[k].Parent = new(r.id(r.Plan.Tree[change.Node]))
		}
	}
	return jsonSweep{Start: sweep.Start, Packets: sweep.Generated, Delivered: sweep.Delivered(), Changes: changes}
}

func newJSONCounts(c tsch.Counts) jsonCounts {
	return jsonCounts{
		Delivered: c.Delivered(), InFrame: c.InFrame(), Packets: c.Generated,
		QueueDrops: c.QueueDrops, RetryDrops: c.RetryDrops,
	}
}
