package report

import (
	"bytes"
	"encoding/json"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/rps/rps/cli/internal/report/layout"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
)

// pageGrid is the number of steps across a drawing. Whole numbers keep the page
// small, and a million of them survive any zoom that it offers.
const pageGrid = 1e6

// pageNameColumns bounds the ids on the page, which shortens them further to fit.
const pageNameColumns = 200

// pageData is what page/model.js reads, but for the lists that writePageData adds. Nodes are
// known by their index.
type pageData struct {
	Names []string `json:"names"`
	// IDs has the ids of those nodes that go by a name.
	IDs     map[int]string `json:"ids"`
	Packets []int          `json:"packets"`
	// Parents holds -1 for a gateway.
	Parents []int `json:"parents"`
	Peaks   []int `json:"peaks"`
	// Order is the nodes by importance, and Bottleneck the senders of its links.
	Order      []int    `json:"order"`
	Bottleneck []int    `json:"bottleneck"`
	Points     [][2]int `json:"points"`
	Spacing    float64  `json:"spacing"`
	Links      [][2]int `json:"links"`

	// Scale is the distance that a step of Points stands for, or 0.
	Scale    float64 `json:"scale"`
	InMetres bool    `json:"inMetres"`
	// Sent is the packets on each node's link to its parent.
	Sent []int `json:"sent"`
	// Losses has what the loss of each node costs: the nodes silenced, and those cut off.
	Losses      [][2]int `json:"losses"`
	UplinkSlots int      `json:"uplinkSlots"`

	// These are null or empty for a plan without them. Trees holds each node's colour, and Ringed the
	// nodes that a re-plan has changed or the gateways that a placement has added.
	Trees       []int    `json:"trees"`
	Backups     [][2]int `json:"backups"`
	Ringed      []int    `json:"ringed"`
	PacketsDown []int    `json:"packetsDown"`
	SentDown    []int    `json:"sentDown"`
	Wires       [][2]int `json:"wires"`
	Holders     []int    `json:"holders"`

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
	links := slices.DeleteFunc(r.net.Links(), func(l mesh.Link) bool { return r.problem.Wired(l.A, l.B) })
	data := pageData{
		Parents: r.res.Tree, Peaks: r.stats.PeakQueue, Order: r.byImportance(), Spacing: d.Spacing * pageGrid,
		Bottleneck: []int{}, Links: make([][2]int, len(links)),
		ChannelCount: r.problem.Channels(), Hearing: r.hearingPairs(), Fixed: r.fixedNodes(),
		IDs: map[int]string{}, Scale: d.Scale / pageGrid, InMetres: OnEarth(r.problem), UplinkSlots: len(r.res.Schedule),
		Trees: r.colourTrees(), Backups: r.backupLinks(), Wires: r.wires(),
	}
	if r.problem.HasWires() {
		data.Holders = r.problem.Holders(r.res.Tree)
	}
	losses, _ := r.failuresByNode()
	for i, p := range d.Points {
		data.Names = append(data.Names, r.label(i, pageNameColumns))
		data.Packets = append(data.Packets, r.net.Node(i).Packets)
		data.Points = append(data.Points, [2]int{int(p.X * pageGrid), int(p.Y * pageGrid)})
		data.Sent = append(data.Sent, r.links[i].sent)
		data.Losses = append(data.Losses, [2]int{losses[i].Silenced, losses[i].CutOff})
		if id := r.net.Node(i).ID; id != r.names[i] {
			data.IDs[i] = visible(id, pageNameColumns)
		}
		if r.hasDownlink {
			data.PacketsDown = append(data.PacketsDown, r.packetsDown(i))
			data.SentDown = append(data.SentDown, r.links[i].sentDown)
		}
	}
	for _, link := range r.res.Proof.Bottleneck {
		data.Bottleneck = append(data.Bottleneck, link.From)
	}
	for k, link := range links {
		data.Links[k] = [2]int{link.A, link.B}
		if quality != nil {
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
// more members, with a list for each slot of the frame: each cell's child, which is the end of its link that
// is further from the gateway; its [cellKind]; its channel; and the packets that it moves. The last three are
// null where the page can tell them by itself.
func (r *report) writePageData(data pageData) error {
	text, err := json.Marshal(data) // which escapes <, > and &
	if err != nil {
		return err
	}
	r.out.Write(bytes.TrimSuffix(text, []byte("}")))
	r.writeByCell("children", true, r.allSlots(), cell.child)
	r.writeByCell("kinds", len(r.spare) > 0, r.allSlots(), func(c cell) int { return int(c.kind) })
	r.writeByCell("channels", r.showChannels, r.allSlots(), func(c cell) int { return c.channel })
	r.writeByCell("moved", r.showCells, r.playedSlots(0, r.res.Slots()), func(c cell) int { return c.moved })
	r.print("}")
	return nil
}

// writeByCell writes a member with a value for each cell, or null unless it is wanted.
func (r *report) writeByCell(key string, wanted bool, slots iter.Seq2[int, []cell], value func(cell) int) {
	r.printf(",%q:", key)
	if !wanted {
		r.print("null")
		return
	}
	r.print("[")
	var list []byte
	for t, cells := range slots {
		list = list[:0]
		if t > 0 {
			list = append(list, ',')
		}
		list = append(list, '[')
		for k, c := range cells {
			if k > 0 {
				list = append(list, ',')
			}
			list = strconv.AppendInt(list, int64(value(c)), 10)
		}
		list = append(list, ']')
		r.out.Write(list)
	}
	r.print("]")
}

func (r *report) uplinks(quality *qualityScale) []pageUplink {
	uplinks := make([]pageUplink, r.net.Len())
	for i, parent := range r.res.Tree {
		if parent != mesh.NoParent && !r.links[i].wired {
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
