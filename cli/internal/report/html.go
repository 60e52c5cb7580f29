package report

import (
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"html/template"
	"slices"
	"strings"

	"github.com/rps/rps/cli/internal/report/layout"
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

	Data  pageData
	Style template.CSS
	// ScriptHash lets the page's security policy allow its script and no other.
	ScriptHash string
}

type pageFigure struct{ Name, Value, Note string }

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
		Placement:    placement(d),
		Slots:        r.res.Slots(),
		Data:         r.pageData(d, quality),
	}
	for _, notice := range slices.Concat([]string{r.stopReason(), r.uncertified(), r.multiplierNote()}, r.opts.InputWarnings, r.res.Warnings) {
		if notice != "" {
			p.Notices = append(p.Notices, sentence(notice))
		}
	}
	r.listBottleneck(&p)
	return p
}

// pageLinks is the most links of the bottleneck that the page lists. The map shows them all.
const pageLinks = 200

func (r *report) listBottleneck(p *page) {
	links, busiest, total := r.res.Proof.Bottleneck, 1, 0
	for _, link := range links {
		busiest, total = max(busiest, r.stats.Cells[link.From]), total+r.stats.Cells[link.From]
	}
	for _, link := range links[:min(len(links), pageLinks)] {
		cells := r.stats.Cells[link.From]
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
	if !res.Optimal() {
		gap = "a gap of " + count(res.Slots()-res.LowerBound, "slot") + " (" + percent(res.Slots()-res.LowerBound, res.Slots()) + ")"
	}
	figures := []pageFigure{
		{"Slots", number(res.Slots()), r.cellCount(r.stats.Transmissions)},
		{"Lower bound", number(res.LowerBound), gap},
	}
	if base := res.FewestHopsSlots; base > 0 {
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
