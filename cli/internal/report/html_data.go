package report

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"

	"github.com/rps/rps/cli/internal/report/layout"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

// pageGrid is the number of steps across a drawing. Whole numbers keep the page
// small, and a million of them survive any zoom that it offers.
const pageGrid = 1e6

// pageNameColumns bounds the ids on the page, which shortens them further to fit.
const pageNameColumns = 200

// pageData is what page/model.js reads, but for the lists that writePageData adds. Nodes are
// known by their index.
type pageData struct {
	Names   []string `json:"names"`
	Packets []int    `json:"packets"`
	// Parents holds -1 for a gateway.
	Parents []int `json:"parents"`
	Peaks   []int `json:"peaks"`
	// Order is the nodes by importance, and Bottleneck the senders of its links.
	Order      []int    `json:"order"`
	Bottleneck []int    `json:"bottleneck"`
	Points     [][2]int `json:"points"`
	Spacing    float64  `json:"spacing"`
	Links      [][2]int `json:"links"`

	// The rest of the radio is null or empty where it is the ideal one's. Grades is parallel
	// to Links, and Uplinks to the nodes.
	ChannelCount int          `json:"channelCount"`
	Grades       []int        `json:"grades"`
	Uplinks      []pageUplink `json:"uplinks"`
	Hearing      [][2]int     `json:"hearing"`
	Fixed        []int        `json:"fixed"`

	// The series are lists of [x, y], with x in seconds or iterations.
	Incumbent [][2]float64 `json:"incumbent"`
	Bound     [][2]float64 `json:"bound"`
	Value     [][2]float64 `json:"value"`
	Lambda2   [][2]float64 `json:"lambda2"`
}

// pageUplink describes the link to a node's parent: its rate, its delivery ratio,
// the packets a cell that follow from them, and its grade.
type pageUplink [4]float64

func (r *report) pageData(d layout.Drawing, quality *qualityScale) pageData {
	links := r.net.Links()
	data := pageData{
		Parents: r.res.Tree, Peaks: r.stats.PeakQueue, Order: r.byImportance(), Spacing: d.Spacing * pageGrid,
		Bottleneck: []int{}, Links: make([][2]int, len(links)),
		ChannelCount: r.problem.Channels(), Hearing: r.hearingPairs(), Fixed: r.fixedNodes(),
	}
	for i, p := range d.Points {
		data.Names = append(data.Names, r.label(i, pageNameColumns))
		data.Packets = append(data.Packets, r.net.Node(i).Packets)
		data.Points = append(data.Points, [2]int{int(p.X * pageGrid), int(p.Y * pageGrid)})
	}
	for _, link := range r.res.Proof.Bottleneck {
		data.Bottleneck = append(data.Bottleneck, link.From)
	}
	for k, link := range links {
		if data.Links[k] = [2]int{link.A, link.B}; quality != nil {
			data.Grades = append(data.Grades, quality.grade(link.A, link.B))
		}
	}
	if r.showCells || quality != nil {
		data.Uplinks = r.uplinks(quality)
	}
	data.addSeries(r.res)
	return data
}

// writePageData writes the data as a JSON object that is safe in a script element. It streams
// three more members, with a list for each slot: each cell's sender, whose parent receives, its
// channel, and the packets that it moves. The last two are null on the ideal radio.
func (r *report) writePageData(data pageData) error {
	text, err := json.Marshal(data) // which escapes <, > and &
	if err != nil {
		return err
	}
	r.out.Write(bytes.TrimSuffix(text, []byte("}")))
	r.writeByCell("senders", true, func(t, k int) int { return r.res.Schedule[t][k].From })
	r.writeByCell("channels", r.plan.Channels != nil, r.plan.Channel)
	queues := traffic.NewQueues(r.problem)
	r.writeByCell("moved", r.showCells && r.res.Slots() > 0, func(t, k int) int { return queues.Send(r.res.Schedule[t][k]) })
	r.print("}")
	return nil
}

// writeByCell asks for the value of each cell k of each slot t in turn.
func (r *report) writeByCell(key string, wanted bool, value func(t, k int) int) {
	if r.printf(",%q:", key); !wanted {
		r.print("null")
		return
	}
	r.print("[")
	var list []byte
	for t, slot := range r.res.Schedule {
		if list = list[:0]; t > 0 {
			list = append(list, ',')
		}
		list = append(list, '[')
		for k := range slot {
			if k > 0 {
				list = append(list, ',')
			}
			list = strconv.AppendInt(list, int64(value(t, k)), 10)
		}
		list = append(list, ']')
		r.out.Write(list)
	}
	r.print("]")
}

func (r *report) uplinks(quality *qualityScale) []pageUplink {
	uplinks := make([]pageUplink, r.net.Len())
	for i, parent := range r.res.Tree {
		if parent != mesh.NoParent {
			q := r.problem.Quality(i, parent)
			uplinks[i] = pageUplink{q.Rate.Float(), q.PDR.Float(), r.problem.Rate(i, parent).Float(), float64(quality.grade(i, parent))}
		}
	}
	return uplinks
}

func (d *pageData) addSeries(res *core.Result) {
	add := func(series *[][2]float64, x, y float64) {
		if !math.IsNaN(y) && !math.IsInf(y, 0) {
			*series = append(*series, [2]float64{x, y})
		}
	}
	progress := func(p core.Progress) {
		add(&d.Incumbent, p.Elapsed.Seconds(), float64(p.Slots))
		// A bound of 0 only means that there is none yet, and would flatten the plot.
		if p.LowerBound > 0 || res.LowerBound == 0 {
			add(&d.Bound, p.Elapsed.Seconds(), float64(p.LowerBound))
		}
	}
	for _, p := range res.History {
		progress(p)
	}
	progress(core.Progress{Elapsed: res.Elapsed, Slots: res.Slots(), LowerBound: res.LowerBound})
	for k, it := range res.Iterations {
		add(&d.Value, float64(k+1), it.Value)
		if res.Relaxation == core.PaperRelaxation {
			add(&d.Lambda2, float64(k+1), it.Lambda2)
		}
	}
}
