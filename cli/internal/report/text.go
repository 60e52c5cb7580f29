package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
)

const (
	// Lines are kept between these widths: shorter ones cannot hold two names,
	// and longer ones are hard to read.
	minWidth, defaultWidth, maxWidth = 60, 80, 120
	// fieldIndent is the column at which the summary's values start.
	fieldIndent = 13
	// nameColumns is the most that an id takes in abridged text. It holds a MAC
	// address and most host names.
	nameColumns = 22
	// bottleneckLines is how many lines of links the abridged summary names.
	bottleneckLines = 3
	// gatewayRows is how many gateways the abridged table has.
	gatewayRows = 4
	// unlimited is a number of lines or columns that nothing reaches.
	unlimited = 1 << 30
)

// Select Graphic Rendition codes.
const (
	bold       = "1"
	faint      = "2"
	boldGreen  = "1;32"
	boldYellow = "1;33"
)

// screen writes the text report.
type screen struct {
	*report
	width int
	// abridged records that something was left out.
	abridged bool
	// sends has the names of cells, which a long schedule repeats. items is the storage of list.
	sends map[cell]string
	items []string
}

func writeText(r *report) error {
	width := min(max(cmp.Or(r.opts.Width, defaultWidth), minWidth), maxWidth)
	s := &screen{report: r, width: width, sends: map[cell]string{}}
	s.summary()
	s.placementTable()
	s.gateways()
	s.tree()
	s.backups()
	s.schedule()
	if r.opts.Verbose {
		s.tasks()
		s.iterations()
	}
	if s.abridged {
		s.print("\n")
		for _, line := range wrap(strings.Fields("For everything, use --verbose, or -o FILE with .html, .json or .csv."), " ", s.width) {
			s.print(s.paint(faint, line) + "\n")
		}
	}
	return nil
}

func (s *screen) summary() {
	colour := boldYellow
	if s.res.Optimal() {
		colour = boldGreen
	}
	if served := s.servedLine(); served != "" {
		s.print(s.paint(bold, served) + "\n")
	}
	verdict := wrap(strings.Fields(s.status()+": "+s.verdict()+"."), " ", s.width)
	s.print(s.paint(colour, s.status()) + strings.TrimPrefix(strings.Join(verdict, "\n"), s.status()) + "\n\n")
	if !s.res.Optimal() {
		s.field("Stopped", s.stopReason())
		s.field("Warning", sentences(s.res.Warnings))
	}
	s.fieldLines("Added", s.nodeList(s.added(), bottleneckLines))
	s.field("Choice", s.choice())
	s.field("Changes", s.changes())
	s.fieldLines("Changed", s.nodeList(s.res.Changed, 1))
	if s.protected() {
		s.field("Protection", s.protection())
	}
	s.field("Lower bound", s.boundReason())
	s.fieldLines("Bottleneck", s.bottleneckLinks())
	s.field("Settings", s.settingNotes())
	s.field("Multiplier", s.multiplierNote())
	s.field("Saving", s.saving())
	s.fieldLines("Worst relays", s.failureLines(s.worst().Relays))
	s.fieldLines("Worst links", s.failureLines(s.worst().Links))
	if !s.protected() {
		s.field("Protection", s.protection())
	}
	s.field("Network", s.networkSummary())
	s.field("Radio", s.radioSummary())
	s.field("Traffic", s.trafficSummary())
	s.field("Solved", s.solveSummary())
}

func (s *screen) trafficSummary() string {
	if s.net.Packets() == 0 {
		return ""
	}
	direction := ""
	if s.hasDownlink {
		direction = "on the way up, "
	}
	fullest := s.fullestNode()
	return fmt.Sprintf("%s; %smean delay %s slots; peak queue %s at node %s", s.cellSummary(), direction,
		tenths(s.stats.MeanDelay), number(s.stats.PeakQueue[fullest]), s.name(fullest))
}

func (s *screen) nodeList(nodes []int, lines int) []string {
	return s.list(len(nodes), s.width-fieldIndent, s.limit(lines), func(k int) string { return s.name(nodes[k]) })
}

// failureLines names the worst failure and as many more as fit on its line, or all that are ranked when verbose.
func (s *screen) failureLines(failures []mesh.Failure) []string {
	width := s.width - fieldIndent
	var items []string
	for k, f := range failures {
		name := s.name(f.Node)
		if f.Link {
			name = s.linkName(f.Node, s.limit(nameColumns))
		}
		cost := fmt.Sprintf("(%s, %s)", number(f.Silenced), number(f.CutOff))
		if k == 0 {
			cost = fmt.Sprintf("(silences %s, %s cut off)", count(f.Silenced, "node"), number(f.CutOff))
			if columns(name+" "+cost) > width && !s.opts.Verbose {
				return []string{name, cost}
			}
		}
		items = append(items, name+" "+cost)
	}
	if s.opts.Verbose {
		return wrap(items, ", ", width)
	}
	for len(items) > 1 && columns(strings.Join(items, ", ")) > width {
		items = items[:len(items)-1]
	}
	return wrap(items, ", ", unlimited)
}

// gateways writes the table of gateways, if there are several.
func (s *screen) gateways() {
	if len(s.net.Gateways()) == 1 {
		return
	}
	table := s.gatewayTable(s.limit(gatewayRows), s.limit(nameColumns))
	rows := [][]string{append([]string{"gateway"}, table.Header...)}
	for _, row := range table.Rows {
		rows = append(rows, append([]string{row.Name}, row.Figures...))
	}
	s.heading("Gateways", "airtime is the share of the slots with a cell there")
	s.table(align(rows, "  "))
	if table.Rest != "" {
		s.omit(table.Rest)
	}
}

func (s *screen) bottleneckLinks() []string {
	links := s.res.Proof.Bottleneck
	return s.list(len(links), s.width-fieldIndent, s.limit(bottleneckLines), func(k int) string {
		load := s.briefLoad(links[k].From)
		if k == 0 {
			load = s.load(links[k].From)
		}
		return fmt.Sprintf("%s → %s (%s)", s.name(links[k].From), s.name(links[k].To), load)
	})
}

func (s *screen) tasks() {
	if len(s.res.Tasks) == 0 {
		return
	}
	s.heading("Tasks", "what each part of the search cost and gained")
	rows := [][]string{{"task", "steps", "work", "seconds", "gains", "slots saved", "bound raised"}}
	for _, t := range s.res.Tasks {
		rows = append(rows, []string{
			t.Name, number(t.Steps), fmt.Sprintf("%.3f", t.Work), fmt.Sprintf("%.3f", t.Elapsed.Seconds()),
			number(t.Improvements), number(t.SlotsSaved), number(t.BoundGained),
		})
	}
	s.table(align(rows, "  "))
}

func (s *screen) iterations() {
	if len(s.res.Iterations) == 0 {
		return
	}
	s.heading("Iterations", "Z is the relaxation's value")
	paper := s.res.Relaxation == core.PaperRelaxation
	rows := [][]string{{"k", "Z", "step", "μ", "slots", "seconds"}}
	if paper {
		rows[0] = slices.Insert(rows[0], 2, "λ₂", "subgradient")
	}
	digits := func(x float64) string { return strconv.FormatFloat(x, 'g', 6, 64) }
	for k, it := range s.res.Iterations {
		slots := "-"
		if it.Slots > 0 {
			slots = strconv.Itoa(it.Slots)
		}
		row := []string{strconv.Itoa(k + 1), digits(it.Value), digits(it.Step), digits(it.Mu), slots, fmt.Sprintf("%.3f", it.Elapsed.Seconds())}
		if paper {
			row = slices.Insert(row, 2, digits(it.Lambda2), digits(it.Subgradient))
		}
		rows = append(rows, row)
	}
	s.table(align(rows, "  "))
}

// limit lifts a cap on lines or columns when the report is verbose.
func (s *screen) limit(abridged int) int {
	if s.opts.Verbose {
		return unlimited
	}
	return abridged
}

func (s *screen) name(i int) string { return s.label(i, s.limit(nameColumns)) }

func (s *screen) paint(code, text string) string {
	if !s.opts.Color {
		return text
	}
	return "\x1b[" + code + "m" + text + "\x1b[0m"
}

func (s *screen) heading(title, key string) {
	s.printf("\n%s %s\n", s.paint(bold, title), s.paint(faint, "("+key+")"))
}

// field writes a named value of the summary, unless it is empty.
func (s *screen) field(name, value string) {
	s.fieldLines(name, wrap(strings.Fields(value), " ", s.width-fieldIndent))
}

func (s *screen) fieldLines(name string, lines []string) {
	for k, line := range lines {
		if k == 0 {
			s.print(s.paint(bold, name) + spaces(fieldIndent-len(name)) + line + "\n")
		} else {
			s.print(spaces(fieldIndent) + line + "\n")
		}
	}
}

// table writes aligned lines, of which the first is the header.
func (s *screen) table(lines []string) {
	s.print(s.paint(faint, lines[0]) + "\n")
	for _, line := range lines[1:] {
		s.print(line + "\n")
	}
}

// list joins n items with commas on at most maxLines lines, and counts the rest.
// It makes only the items that may fit.
func (s *screen) list(n, width, maxLines int, item func(k int) string) []string {
	// An item and its separator take at least three columns.
	items := s.items[:0]
	for k := range int(min(int64(n), int64(maxLines)*int64(max(width, 0)/3+1)+1)) {
		items = append(items, item(k))
	}
	s.items = items
	if lines := wrap(items, ", ", width); len(lines) <= maxLines {
		return lines
	}
	s.abridged = true
	for keep := len(items) - 1; ; keep-- {
		more := "+" + number(n-keep) + " more"
		if keep == 1 {
			return []string{items[0] + ", " + more}
		}
		if lines := wrap(append(items[:keep:keep], more), ", ", width); len(lines) <= maxLines {
			return lines
		}
	}
}
