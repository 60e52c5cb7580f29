package simreport

import "github.com/rps/rps/cli/internal/tsch"

type jsonReport struct {
	jsonCounts
	Queued       int         `json:"still_queued"`
	Latency      jsonLatency `json:"latency_ms"`
	Period       float64     `json:"period_ms"`
	FrameLength  int         `json:"frame_slots"`
	Cells        int         `json:"cells"`
	Frames       int         `json:"frames"`
	Seed         int64       `json:"seed"`
	Retries      int         `json:"retries"`
	QueueSize    int         `json:"queue_size"`
	PeakQueue    int         `json:"peak_queue"`
	Advice       *jsonAdvice `json:"advice"`
	WeakestNodes []string    `json:"weakest_nodes"`
	WeakestLinks []jsonLink  `json:"weakest_links"`
	Nodes        []jsonNode  `json:"nodes"`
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

// JSON returns the value to encode for --format json.
func (r Report) JSON() any {
	o, latency := r.Outcome, r.Outcome.Percentiles()
	report := jsonReport{
		jsonCounts: newJSONCounts(o.Counts), Queued: o.Queued,
		Latency: jsonLatency{Mean: inMilliseconds(o.MeanLatency()), P99: inMilliseconds(latency[99]), Worst: inMilliseconds(latency[100])},
		Period:  inMilliseconds(r.Frame.Period()), FrameLength: r.Frame.Length, Cells: r.Frame.Cells(),
		Frames: o.Frames, Seed: o.Seed, Retries: o.Retries, QueueSize: o.QueueSize, PeakQueue: o.PeakQueue(),
	}
	if a := r.Advice; a != nil {
		report.Advice = &jsonAdvice{Headroom: a.Headroom, Retries: a.Retries, QueueSize: a.QueueSize}
	}
	for i, n := range o.Nodes {
		node := jsonNode{ID: r.id(i), jsonCounts: newJSONCounts(n.Counts), DutyCycle: n.DutyCycle, PeakQueue: n.PeakQueue}
		if u := r.Frame.Uplinks[i]; !r.isGateway(i) {
			node.Link = &jsonLink{From: r.id(i), To: r.id(r.Frame.Plan.Tree[i]), PDR: u.PDR, Packets: u.Packets, Cells: u.Cells, Used: n.Busy}
		}
		report.Nodes = append(report.Nodes, node)
	}
	for _, i := range first(r.nodesByWeakness(), weakest) {
		report.WeakestNodes = append(report.WeakestNodes, r.id(i))
	}
	for _, i := range first(r.linksByWeakness(), weakest) {
		report.WeakestLinks = append(report.WeakestLinks, *report.Nodes[i].Link)
	}
	return report
}

func newJSONCounts(c tsch.Counts) jsonCounts {
	return jsonCounts{Delivered: c.Delivered(), InFrame: c.InFrame(), Packets: c.Generated, QueueDrops: c.QueueDrops, RetryDrops: c.RetryDrops}
}
