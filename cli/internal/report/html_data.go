package report

import (
	"math"

	"github.com/rps/rps/cli/internal/report/layout"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
)

// pageGrid is the number of steps across a drawing. Whole numbers keep the page
// small, and a million of them survive any zoom that it offers.
const pageGrid = 1e6

// pageNameColumns bounds the ids on the page, which shortens them further to fit.
const pageNameColumns = 200

// pageData is what page/model.js reads. Nodes are known by their index.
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
	// Senders lists them for each slot. Their receivers are their parents.
	Senders [][]int `json:"senders"`

	// The rest of the radio is null or empty where it is the ideal one's. Channels and
	// Moved have the shape of Senders, Grades is parallel to Links, and Uplinks to the nodes.
	ChannelCount int          `json:"channelCount"`
	Channels     [][]int      `json:"channels"`
	Moved        [][]int      `json:"moved"`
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
	data := pageData{
		Parents: r.res.Tree, Peaks: r.stats.PeakQueue, Order: r.byImportance(), Spacing: d.Spacing * pageGrid,
		Bottleneck: []int{}, Links: [][2]int{}, Senders: make([][]int, r.res.Slots()),
		ChannelCount: r.problem.Channels(), Channels: r.plan.Channels, Hearing: r.hearingPairs(), Fixed: r.fixedNodes(),
	}
	for i, p := range d.Points {
		data.Names = append(data.Names, r.label(i, pageNameColumns))
		data.Packets = append(data.Packets, r.net.Node(i).Packets)
		data.Points = append(data.Points, [2]int{int(p.X * pageGrid), int(p.Y * pageGrid)})
	}
	for _, link := range r.res.Proof.Bottleneck {
		data.Bottleneck = append(data.Bottleneck, link.From)
	}
	for _, link := range r.net.Links() {
		data.Links = append(data.Links, [2]int{link.A, link.B})
		if quality != nil {
			data.Grades = append(data.Grades, quality.grade(link.A, link.B))
		}
	}
	for t, slot := range r.res.Schedule {
		data.Senders[t] = make([]int, len(slot))
		for k, send := range slot {
			data.Senders[t][k] = send.From
		}
	}
	if r.showCells {
		for _, moved := range r.movedBySlot() {
			data.Moved = append(data.Moved, append([]int{}, moved...))
		}
	}
	if r.showCells || quality != nil {
		data.Uplinks = r.uplinks(quality)
	}
	data.addSeries(r.res)
	return data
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
