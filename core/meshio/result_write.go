package meshio

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

const (
	// resultVersion rises only when a key changes its meaning or goes away.
	resultVersion = 1

	resultOptimal  = "optimal"
	resultFeasible = "feasible"

	// resultBufferBytes keeps system calls rare for a schedule of many megabytes.
	resultBufferBytes = 64 << 10
)

// WriteProblemResult writes a result of the solver as the JSON object of docs/result.schema.json.
// The summary comes first, then one slot a line. The schedule is streamed, so memory grows with
// the nodes alone.
//
// The result records [SpecOf] its problem. flags are usually nil, and otherwise take that spec's place.
func WriteProblemResult(w io.Writer, res *core.Result, flags Flags) error {
	net := res.Problem.Network()
	e := resultEncoder{
		out:   bufio.NewWriterSize(w, resultBufferBytes),
		net:   net,
		res:   res,
		stats: traffic.MeasurePlan(res.Problem, res.Plan()),
		ids:   make([]string, net.Len()),
	}
	for i := range e.ids {
		e.ids[i] = resultString(net.Node(i).ID)
	}
	e.summary()
	e.radio(flags)
	e.outcome()
	e.failures()
	e.traces()
	e.nodes()
	e.plan()
	if err := e.certificate(); err != nil {
		return err
	}
	e.write("\n}\n")
	return e.out.Flush()
}

type resultEncoder struct {
	out   *bufio.Writer
	net   *mesh.Network
	res   *core.Result
	stats traffic.Stats
	// ids holds each node's id as JSON, so that it is escaped only once.
	ids []string
}

func (e *resultEncoder) summary() {
	res := e.res
	status := resultOptimal
	stoppedBy := "null"
	if !res.Optimal() {
		status = resultFeasible
		stoppedBy = resultString(string(res.StoppedBy))
	}
	e.write("{\n  \"version\": " + strconv.Itoa(resultVersion))
	e.member("status", resultString(status))
	e.member("slots", strconv.Itoa(res.Slots()))
	e.member("lower_bound", strconv.Itoa(res.LowerBound))
	if res.Certificate != nil {
		e.member("certified_bound", strconv.Itoa(res.CertifiedBound))
	}
	if served, ok := Served(res); ok {
		most, _ := MostServed(res)
		e.member("served", resultNumber(served))
		e.member("most_served", resultNumber(most))
	}
	e.member("stopped_by", stoppedBy)
	e.member("method", resultString(string(res.Method)))
	if res.Relaxation != "" {
		e.member("relaxation", resultString(string(res.Relaxation)))
	}
	e.member("backend", resultString(res.Backend))
	e.member("backend_solves", strconv.Itoa(res.BackendSolves))
	if racers := slices.Sorted(maps.Keys(res.Wins)); len(racers) > 0 {
		e.block("wins", "{}", len(racers), func(k int) {
			e.write(resultString(racers[k]) + ": " + strconv.Itoa(res.Wins[racers[k]]))
		})
	}
}

func (e *resultEncoder) outcome() {
	res := e.res
	e.member("seconds", resultNumber(res.Elapsed.Seconds()))
	e.member("packets", strconv.Itoa(e.net.Packets()))
	e.member("transmissions", strconv.Itoa(e.stats.Transmissions))
	e.member("mean_delay", resultNumber(e.stats.MeanDelay))
	e.member("fewest_hops_slots", strconv.Itoa(res.FewestHopsSlots))
	if res.ShortestSlots > 0 {
		e.member("shortest_slots", strconv.Itoa(res.ShortestSlots))
	}
	e.block("warnings", "[]", len(res.Warnings), func(k int) { e.write(resultString(res.Warnings[k])) })
	e.member("bound_reason", resultString(res.Proof.Reason))
	if notes := res.Proof.Settings; len(notes) > 0 {
		e.block("setting_notes", "[]", len(notes), func(k int) { e.write(resultString(notes[k])) })
	}
	e.block("bottleneck", "[]", len(res.Proof.Bottleneck), func(k int) {
		link := res.Proof.Bottleneck[k]
		e.write(fmt.Sprintf(`{"from": %s, "to": %s, "packets": %d`, e.ids[link.From], e.ids[link.To],
			e.stats.Sent[link.From]))
		if !res.Problem.UnitRates() {
			e.write(`, "cells": ` + strconv.Itoa(e.stats.Cells[link.From]))
		}
		e.write("}")
	})
}

func (e *resultEncoder) traces() {
	e.block("history", "[]", len(e.res.History), func(k int) {
		p := e.res.History[k]
		e.write(fmt.Sprintf(`{"seconds": %s, "slots": %d, "lower_bound": %d}`, resultNumber(p.Elapsed.Seconds()),
			p.Slots, p.LowerBound))
	})
	if tasks := e.res.Tasks; len(tasks) > 0 {
		e.block("tasks", "[]", len(tasks), func(k int) {
			t := tasks[k]
			e.write(fmt.Sprintf(`{"name": %s, "steps": %d, "work": %.6f, "seconds": %.6f, `,
				resultString(t.Name), t.Steps, t.Work, t.Elapsed.Seconds()))
			e.write(fmt.Sprintf(`"improvements": %d, "slots_saved": %d, "bound_gained": %d}`,
				t.Improvements, t.SlotsSaved, t.BoundGained))
		})
	}
	if e.res.Method != core.Lagrangian {
		return
	}
	e.block("iterations", "[]", len(e.res.Iterations), func(k int) {
		it := e.res.Iterations[k]
		e.write(fmt.Sprintf(`{"value": %s, "step": %s, "mu": %s`, resultNumber(it.Value), resultNumber(it.Step),
			resultNumber(it.Mu)))
		if e.res.Relaxation == core.PaperRelaxation {
			e.write(fmt.Sprintf(`, "lambda2": %s, "subgradient": %s`, resultNumber(it.Lambda2),
				resultNumber(it.Subgradient)))
		}
		if it.Slots > 0 {
			e.write(`, "slots": ` + strconv.Itoa(it.Slots))
		}
		e.write(`, "seconds": ` + resultNumber(it.Elapsed.Seconds()) + "}")
	})
}

func (e *resultEncoder) nodes() {
	var gateways []string
	senders := make([]int, 0, len(e.ids))
	for i := range e.ids {
		if node := e.net.Node(i); node.Gateway {
			gateways = append(gateways, node.ID)
		} else {
			senders = append(senders, i)
		}
	}
	e.member("gateways", resultStrings(gateways))
	e.placement()
	e.block("parents", "{}", len(senders), func(k int) {
		e.write(e.ids[senders[k]], ": ", e.ids[e.res.Tree[senders[k]]])
	})
	e.block("peak_queues", "{}", len(senders), func(k int) {
		e.write(e.ids[senders[k]], ": ", strconv.Itoa(e.stats.PeakQueue[senders[k]]))
	})
}

// member writes a key other than the first, and a value that is already JSON.
func (e *resultEncoder) member(key, value string) {
	e.write(",\n  \"" + key + "\": " + value)
}

// block writes an array or object of n items, one a line, between two brackets.
func (e *resultEncoder) block(key, brackets string, n int, item func(k int)) {
	e.member(key, brackets[:1])
	for k := range n {
		if k > 0 {
			e.write(",")
		}
		e.write("\n    ")
		item(k)
	}
	if n > 0 {
		e.write("\n  ")
	}
	e.write(brackets[1:])
}

// write leaves errors to Flush, which returns the first.
func (e *resultEncoder) write(parts ...string) {
	for _, s := range parts {
		_, _ = e.out.WriteString(s)
	}
}

// resultNumber is x as JSON, which has only null for infinities and NaN.
func resultNumber(x float64) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return "null"
	}
	text, _ := json.Marshal(x) // cannot fail for a finite number
	return string(text)
}

func resultStrings(list []string) string {
	items := make([]string, len(list))
	for k, s := range list {
		items[k] = resultString(s)
	}
	return "[" + strings.Join(items, ", ") + "]"
}

// resultString is s as JSON. Beyond what JSON requires, it escapes markup and
// whatever a terminal might obey instead of showing.
func resultString(s string) string {
	b := append(make([]byte, 0, len(s)+2), '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case r == '<' || r == '>' || r == '&' || !unicode.IsPrint(r):
			for _, unit := range utf16.AppendRune(nil, r) {
				b = fmt.Appendf(b, `\u%04x`, unit)
			}
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return string(append(b, '"'))
}
