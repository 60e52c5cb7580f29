package simreport

import (
	"fmt"
	"strconv"
	"strings"
)

// table has text of any width in the last column.
type table struct {
	Title string
	Rows  [][]string
}

// shownSweeps is the most sweeps that a summary lists one by one.
const shownSweeps = 24

// tables returns a replay's sweeps, and the weakest nodes and links or all of them from the weakest down.
func (r Report) tables(all bool) []table {
	var tables []table
	if r.Outcome.Sweeps != nil {
		tables = append(tables, r.sweepTable(all))
	}
	nodes := r.nodesByWeakness()
	links := r.linksByWeakness()
	if all {
		return append(tables, r.nodeTable("Nodes, weakest first", nodes), r.linkTable("Links, weakest first", links))
	}
	return append(tables,
		r.nodeTable("Weakest nodes", first(nodes, weakest)), r.linkTable("Weakest links", first(links, weakest)))
}

func (r Report) nodeTable(title string, nodes []int) table {
	rows := [][]string{{"delivered", "in frame", "duty cycle", "current", "battery", "peak queue", "node"}}
	for _, i := range nodes {
		n := r.Outcome.Nodes[i]
		shares := []string{"-", "-"}
		if n.Generated > 0 {
			shares = []string{percent(n.Delivered()), percent(n.InFrame())}
		}
		rows = append(rows, append(shares,
			percent(n.DutyCycle), r.current(i), r.life(i), strconv.Itoa(n.PeakQueue), r.name(i)))
	}
	return table{title, rows}
}

func (r Report) linkTable(title string, senders []int) table {
	rows := [][]string{{"pdr", "packets", "cells", "cells used", "dropped", "link"}}
	for _, i := range senders {
		n := r.Outcome.Nodes[i]
		rows = append(rows, []string{
			fmt.Sprintf("%.2f", n.Uplink.PDR), strconv.Itoa(n.Uplink.Packets), strconv.Itoa(n.Uplink.Cells),
			percent(n.Uplink.Busy), strconv.Itoa(drops(n)), r.link(i),
		})
	}
	return table{title, rows}
}

func (r Report) link(i int) string { return r.name(i) + " → " + r.name(r.Plan.Tree[i]) }

// sweepTable leaves out some of the sweeps of a long trace, but none in which something changed.
func (r Report) sweepTable(all bool) table {
	sweeps := r.Outcome.Sweeps
	every := (len(sweeps) + shownSweeps - 1) / shownSweeps
	rows := [][]string{{"from", "delivered", "what changed"}}
	for k, sweep := range sweeps {
		if all || k%every == 0 || sweep.Changes != nil {
			rows = append(rows, []string{r.when(k), percent(sweep.Delivered()), strings.Join(r.changes(k), "; ")})
		}
	}
	return table{"Over time", rows}
}

func (r Report) when(sweep int) string {
	sweeps := r.Outcome.Sweeps
	start := sweeps[sweep].Start
	return fmt.Sprintf("%s (%.1f h)", start.Format("2006-01-02 15:04"), start.Sub(sweeps[0].Start).Hours())
}

func (r Report) changes(sweep int) []string {
	var changes []string
	for _, change := range r.Outcome.Sweeps[sweep].Changes {
		what := "node " + r.name(change.Node)
		if change.Link {
			what = "link " + r.link(change.Node)
		}
		if change.Recovered {
			changes = append(changes, what+" recovered")
		} else {
			changes = append(changes, what+" failed")
		}
	}
	return changes
}
