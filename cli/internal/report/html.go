package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"slices"
	"strings"

	"github.com/rps/rps/cli/internal/report/layout"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
)

//go:embed page
var pageFiles embed.FS

// page is what page/page.html shows. The answer and its proof are in the markup,
// so that they can be read without scripts; the drawings are made from Data.
type page struct {
	Title, Status, Verdict  string
	Optimal                 bool
	Network, Radio, Solved  string
	Figures                 []pageFigure
	Notices                 []string
	Bound, Reason, Settings string
	Bottleneck              []pageLink
	// BottleneckRest counts the links that are not listed.
	BottleneckRest  string
	BottleneckTotal string
	Placement       string
	Slots           int
	// Quality is nil if all links are alike. HearingPairs counts those that only interfere.
	Quality                 *qualityScale
	HearingPairs            int
	ShowChannels, ShowCells bool

	// These are "" or false where they do not apply.
	Served, Changes, Protection, BoundScope string
	Choice, RingMeaning                     string
	Steps                                   []placementStep
	Protected, HasSpare, HasDownlink        bool
	Gateways                                gatewayTable
	WorstRelays, WorstLinks                 []pageFailure

	Data  pageData
	Style template.CSS
	// ScriptHash lets the page's security policy allow its script and no other.
	ScriptHash string
}

type pageFigure struct{ Name, Value, Note string }

type pageFailure struct {
	Node int
	// To is "" for a relay.
	From, To         string
	Silenced, CutOff string
}

type pageLink struct {
	Node     int
	From, To string
	Cells    string
	// Percent is its load against that of the bottleneck's busiest link.
	Percent int
}

// writeHTML writes one page that needs no other file and no network.
func writeHTML(r *report) error {
	markup, err := template.ParseFS(pageFiles, "page/page.html")
	if err != nil {
		return err
	}
	style, err := joinPageFiles("style.css")
	if err != nil {
		return err
	}
	script, err := joinPageFiles("model.js", "canvas.js", "marks.js", "map.js", "grid.js", "chart.js", "channels.js", "plots.js", "panel.js", "player.js", "main.js")
	if err != nil {
		return err
	}
	script = "\"use strict\";\n" + script
	hash := sha256.Sum256([]byte(script))

	p := r.page(r.opts.drawing())
	p.Style = template.CSS(style) // an embedded file, not input
	p.ScriptHash = base64.StdEncoding.EncodeToString(hash[:])
	if err := markup.Execute(r.out, p); err != nil {
		return err
	}
	// The template would hold several copies of the data in memory, and scan each.
	r.print(`<script type="application/json" id="data">`)
	err = r.writePageData(p.Data)
	r.print("</script>\n<script>" + script + "</script>\n</body>\n</html>\n")
	return err
}

func joinPageFiles(names ...string) (string, error) {
	var b strings.Builder
	for _, name := range names {
		text, err := pageFiles.ReadFile("page/" + name)
		if err != nil {
			return "", err
		}
		b.Write(text)
	}
	// A browser hashes a script without the carriage returns that a checkout on
	// Windows may have added.
	return strings.ReplaceAll(b.String(), "\r", ""), nil
}

func (r *report) page(d layout.Drawing) page {
	quality := r.qualityScale()
	p := page{
		Radio:        r.radioSummary(),
		Quality:      quality,
		HearingPairs: r.hearingPairCount(),
		ShowChannels: r.showChannels,
		ShowCells:    r.showCells,
		Title:        r.title(),
		Status:       r.status(),
		Verdict:      r.verdict(),
		Optimal:      r.res.Optimal(),
		Network:      r.networkSummary(),
		Solved:       r.solveSummary(),
		Figures:      r.figures(),
		Bound:        count(r.res.LowerBound, "slot"),
		Reason:       sentence(r.res.Proof.Reason),
		Settings:     r.settingNotes(),
		Placement:    d.Placement(),
		Slots:        r.res.Slots(),
		Served:       r.servedLine(),
		Changes:      r.changes(),
		Protection:   r.protection(),
		BoundScope:   r.boundScope(),
		Protected:    r.protected(),
		HasSpare:     len(r.spare) > 0,
		HasDownlink:  r.hasDownlink,
		Gateways:     r.gatewayTable(pageGateways, pageNameColumns),
		WorstRelays:  r.pageFailures(r.worst().Relays),
		WorstLinks:   r.pageFailures(r.worst().Links),
		Data:         r.pageData(d, quality),
	}
	p.Choice = r.choice()
	p.Steps = r.placementSteps(nameColumns)
	p.Data.Ringed, p.RingMeaning = r.ringed()
	stopped := r.stopReason()
	if r.hasGoal() && r.res.StoppedBy == core.StoppedByConvergence {
		stopped = "" // That is how such a search ends, and no cause for a notice.
	}
	own := []string{stopped, r.uncertified(), r.multiplierNote()}
	for _, notice := range slices.Concat(own, r.opts.InputWarnings, r.res.Warnings) {
		if notice != "" {
			p.Notices = append(p.Notices, sentence(notice))
		}
	}
	r.listBottleneck(&p)
	return p
}

// The most links of the bottleneck, and the most gateways, that the page lists. The map shows them all.
const pageLinks, pageGateways = 200, 100

func (r *report) pageFailures(failures []mesh.Failure) []pageFailure {
	rows := make([]pageFailure, len(failures))
	for k, f := range failures {
		rows[k] = pageFailure{
			Node: f.Node, From: r.label(f.Node, nameColumns), Silenced: number(f.Silenced), CutOff: number(f.CutOff),
		}
		if f.Link {
			rows[k].To = r.label(r.res.Tree[f.Node], nameColumns)
		}
	}
	return rows
}

func (r *report) listBottleneck(p *page) {
	links := r.res.Proof.Bottleneck
	busiest := 1
	total := 0
	for _, link := range links {
		busiest = max(busiest, r.links[link.From].airCells())
		total += r.links[link.From].airCells()
	}
	for _, link := range links[:min(len(links), pageLinks)] {
		cells := r.links[link.From].airCells()
		p.Bottleneck = append(p.Bottleneck, pageLink{
			Node: link.From, From: r.label(link.From, nameColumns), To: r.label(link.To, nameColumns),
			Cells: number(cells), Percent: 100 * cells / busiest,
		})
	}
	if len(links) > pageLinks {
		p.BottleneckRest = count(len(links)-pageLinks, "more link")
	}
	p.BottleneckTotal = count(len(links), "link") + ", " + r.cellCount(total)
}

func (r *report) figures() []pageFigure {
	res := r.res
	gap := "met by the schedule"
	if r.boundScope() != "" {
		gap = "ignoring " + r.beyondBound()
	} else if !res.Optimal() {
		gap = "a gap of " + count(res.Slots()-res.LowerBound, "slot") + " (" + percent(res.Slots()-res.LowerBound, res.Slots()) + ")"
	}
	figures := []pageFigure{
		{"Slots", number(res.Slots()), r.cellSummary()},
		{"Lower bound", number(res.LowerBound), gap},
	}
	figures = append(figures, r.goalFigures()...)
	if base := r.baselineSlots(); base > 0 {
		saving := "nothing saved"
		if saved := base - res.Slots(); saved > 0 {
			saving = count(saved, "slot") + " saved (" + percent(saved, base) + ")"
		}
		figures = append(figures, pageFigure{capitalised(r.baseline()) + " tree", number(base), saving})
	}
	if r.net.Packets() > 0 {
		fullest := r.fullestNode()
		figures = append(figures,
			pageFigure{"Mean delay", tenths(r.stats.MeanDelay), "slots until delivery"},
			pageFigure{"Peak queue", number(r.stats.PeakQueue[fullest]), "at node " + r.label(fullest, nameColumns)})
	}
	return figures
}

func (r *report) goalFigures() []pageFigure {
	var figures []pageFigure
	shortest := "Without backups"
	if r.replanned() {
		shortest = "Fresh plan"
		figures = append(figures, pageFigure{"Changed", number(len(r.res.Changed)), "in parent or sends"})
	}
	if r.res.ShortestSlots > 0 {
		figures = append(figures, pageFigure{shortest, number(r.res.ShortestSlots), "the shortest found"})
	}
	if r.protected() {
		figures = append(figures, pageFigure{"Exposed", number(r.worst().Exposed), "failure and node pairs"})
	}
	return figures
}
