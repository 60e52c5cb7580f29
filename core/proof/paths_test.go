package proof_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// version2 has the keys that version 1 lacks, and proves the diamond's optimum. The file must never change.
func version2(t testing.TB) string { return readFile(t, "testdata/version2.json") }

func TestCheckNamesWhatFailsInPaths(t *testing.T) {
	const splits = `[[3, 1, 1], [], []]`
	for _, tc := range []struct{ from, to, want string }{
		{``, ``, ""},
		{`"bound": 8`, `"bound": 9`, "step 1: at entry 2 of its splits, each source still has a path that fits in 8 slots"},
		{`"version": 2`, `"version": 1`, "sum -1: a sum needs version 2"},
		{`"middle"`, `"cells": [[3, 1, 3]], "middle"`, ""},
		{`"middle"`, `"cells": [[3, 1, 4]], "middle"`, `sum -1: it gives the cells from "c" to "a" the weight -1`},
		{`[[0, -1, 3]]`, `[[0, -2, 3]]`, "sum -1: slot -2 is not among"},
		{`"cuts": [0, -1]`, `"cuts": [-2]`, "step 2: there is no sum -2 among the 1 listed"},
		{`"cut": 0`, `"cut": -9223372036854775808`, "step 0: there is no sum"},
		{`"at_most": 1`, `"at_most": 0`, "step 2: at entry 0 of its splits"},
		{`"at_most": 1`, `"at_most": -1`, "step 0: it splits at -1"},
		{`"at_most": 1`, `"at_most": 9223372036854775807`, "bits in a number"},
		{`"node": 3`, `"node": 4`, "step 0: there is no node 4"},
		{`"node": 3`, `"node": 1`, "step 2: at entry 0 of its splits"},
		{`"cut": 0`, `"cut": 2`, "step 0: there is no cut 2"},
		{`"cuts": [0, -1]`, `"cuts": [1]`, "step 2: at entry 0 of its splits"},
		{`"cuts": [0, -1]`, `"cuts": []`, "step 2: at entry 0 of its splits"},
		{`"cuts": [0, -1]`, `"cuts": [2]`, "step 2: there is no cut 2"},
		{`[[1, 2]]`, `[[], [1]]`, ""},
		{`[[1, 2]]`, `[[1, -2]]`, "step 1: a mix must have at most 2 multipliers, and none below 0"},
		{`[[1, 2]]`, `[[1, 2, 3]]`, "step 1: a mix must have at most 2"},
		{`[[1, 2]]`, `[[1, 4611686018427387904]]`, "bits in a number"},
		{splits, `[]`, "step 1: entry 0 of its splits is missing"},
		{splits, `[[3, 1, 1], []]`, "step 1: entry 2 of its splits is missing"},
		{splits, `[[], []]`, "step 1: entry 1 of its splits belongs to no case"},
		{splits, `[[3, 1], [], []]`, "step 1: entry 0 of its splits must have 3 numbers or none"},
		{splits, `[[4, 1, 0], [], []]`, "step 1: there is no node 4"},
		{splits, `[[1, 1, 0], [], []]`, "step 1: entry 0 of its splits must name a node with packets"},
		{splits, `[[3, 2, 0], [], []]`, "step 1: entry 0 of its splits must name a node with packets, and one of its cuts"},
		{`{"paths": {"cuts": [0, -1], `, `{"prices": {}, "paths": {"cuts": [0, -1], `, "step 2: it must have exactly one of"},
		{`{"path_split"`, `{"prices": {}, "path_split"`, "step 0: it must have exactly one of"},
	} {
		t.Run(tc.to, func(t *testing.T) {
			wantError(t, proof.Check(t.Context(), diamond(t), decode(t, edit(t, version2(t), tc.from, tc.to))), tc.want)
		})
	}
	c := decode(t, version2(t))
	c.Sums[0].Potentials = []int64{1}
	wantError(t, proof.Check(t.Context(), diamond(t), c), "sum -1: a sum needs version 2, and has no potentials")
	c.Sums[0] = proof.Prices{Packets: [][3]int64{{3, 1, 1}}}
	wantError(t, proof.Check(t.Context(), diamond(t), c), "and no packets")
	c.Version, c.Sums = 1, nil
	wantError(t, proof.Check(t.Context(), diamond(t), c), "step 0: path_split and paths need version 2")
}

// Each of these variants of the diamond has a schedule of at most 7 slots.
func TestPathsDoNotCarryOverToEasierProblems(t *testing.T) {
	net := diamond(t).Network()
	nodes := func(change func(nodes []mesh.Node)) []mesh.Node {
		nodes := []mesh.Node{net.Node(0), net.Node(1), net.Node(2), net.Node(3)}
		change(nodes)
		return nodes
	}
	same := nodes(func([]mesh.Node) {})
	fast := map[mesh.Link]mesh.Quality{{A: 0, B: 2}: {Rate: mesh.Fraction{Num: 4, Den: 3}}}
	for name, p := range map[string]*mesh.Problem{
		"shortcut":      diamond(t, mesh.Link{A: 0, B: 3}),
		"faster link":   newProblem(t, same, net.Links(), mesh.Radio{Links: fast}),
		"fixed parent":  newProblem(t, same, net.Links(), mesh.Radio{Links: fast, Parents: map[int]int{2: 0}}),
		"fewer packets": newProblem(t, nodes(func(n []mesh.Node) { n[3].Packets = 3 }), net.Links(), mesh.Radio{}),
		"new gateway": newProblem(t, append(same, mesh.Node{ID: "h", Gateway: true}),
			slices.Concat(net.Links(), []mesh.Link{{A: 3, B: 4}}), mesh.Radio{}),
	} {
		t.Run(name, func(t *testing.T) {
			wantError(t, proof.Check(t.Context(), p, decode(t, version2(t))), "still has a path that fits in 7 slots")
		})
	}
}

// pathCase is the sides of some path splits.
type pathCase []pathSide

type pathSide struct {
	proof.PathSplit
	above bool
}

// weight is that of a packet on the arc.
func (r *reference) weight(cut int, a proof.Arc) int64 {
	k, rate := slices.Index(r.cert.Cuts[cut].Arcs, a), r.Rate(a[0], a[1])
	if k < 0 {
		return 0
	}
	return weightOf(r.cert.Cuts[cut], k) * rate.Den / rate.Num
}

func (r *reference) budget(cut int) int64 {
	c := r.cert.Cuts[cut]
	var lead, tail int64 = 1e6, 1e6
	for _, a := range c.Arcs {
		lead, tail = min(lead, r.lead[a[0]]), min(tail, r.tail[a[1]])
	}
	if c.PerChannel {
		c.Capacity *= int64(r.Channels())
	}
	return c.Capacity * max(0, int64(r.cert.Bound-1)-lead-tail)
}

// labels has an entry for each path from v that avoids the nodes seen. A leaf has all the cuts, in order.
func (r *reference) labels(v int, within pathCase, seen []int) (labels [][]int64) {
	if r.gateway(v) {
		labels = [][]int64{make([]int64, len(r.cert.Cuts))}
	}
	for _, a := range r.out(v) {
		if slices.Contains(seen, a[1]) {
			continue
		}
		for _, label := range r.labels(a[1], within, append(seen, v)) {
			for cut := range label {
				label[cut] += r.weight(cut, a)
			}
			labels = append(labels, label)
		}
	}
	for _, side := range within {
		for _, label := range labels {
			if side.Node == v && side.above {
				label[side.Cut] = max(label[side.Cut], side.AtMost+1)
			}
		}
	}
	return slices.DeleteFunc(labels, func(label []int64) bool {
		return slices.ContainsFunc(within, func(s pathSide) bool { return s.Node == v && !s.above && label[s.Cut] > s.AtMost })
	})
}

func minimal(labels [][]int64) [][]int64 {
	return slices.DeleteFunc(slices.Clone(labels), func(label []int64) bool {
		return slices.ContainsFunc(labels, func(other []int64) bool {
			for cut := range label {
				if other[cut] > label[cut] {
					return false
				}
			}
			return !slices.Equal(other, label)
		})
	})
}

// strike drops labels by the sums of cuts, and reports whether a source has none left.
func (r *reference) strike(labels [][][]int64, sums [][]int64) bool {
	dot := func(sum, label []int64) (total int64) {
		for cut, multiplier := range sum {
			total += multiplier * label[cut]
		}
		return total
	}
	var budgets []int64
	for cut := range r.cert.Cuts {
		budgets = append(budgets, r.budget(cut))
	}
	for v := range labels {
		if r.packets[v] > 0 && len(labels[v]) == 0 {
			return true
		}
	}
	for _, sum := range sums {
		least, slack := make([]int64, len(labels)), dot(sum, budgets)
		for v := range labels {
			for k, label := range labels[v] {
				if k == 0 || dot(sum, label) < least[v] {
					least[v] = dot(sum, label)
				}
			}
			slack -= r.packets[v] * least[v]
		}
		for v, before := range labels {
			labels[v] = slices.DeleteFunc(slices.Clone(before), func(label []int64) bool { return r.packets[v]*(dot(sum, label)-least[v]) > slack })
			if len(labels[v]) < len(before) {
				return r.strike(labels, sums)
			}
		}
	}
	return false
}

// divide returns splits, down to cases that hold or cannot be divided.
func (p *prover) divide(labels [][][]int64, sums [][]int64) (splits [][]int64, holds bool) {
	if p.strike(labels, sums) {
		return [][]int64{{}}, true
	}
	for _, v := range p.Perm(len(labels)) {
		for _, cut := range p.Perm(len(p.cert.Cuts)) {
			k := slices.IndexFunc(labels[v], func(label []int64) bool { return label[cut] != labels[v][0][cut] })
			if k < 0 {
				continue
			}
			atMost := min(labels[v][0][cut], labels[v][k][cut])
			splits, holds = [][]int64{{int64(v), int64(cut), atMost}}, true
			for _, above := range []bool{false, true} {
				part := slices.Clone(labels)
				part[v] = slices.DeleteFunc(slices.Clone(part[v]), func(label []int64) bool { return label[cut] > atMost != above })
				if holds {
					rest, held := p.divide(part, sums)
					splits, holds = append(splits, rest...), held
				}
			}
			return splits, holds
		}
	}
	return [][]int64{{}}, false
}

// drawPaths returns a leaf with all cuts and some mixes, and whether it holds.
func (p *prover) drawPaths(within pathCase) (*proof.Paths, bool) {
	leaf, labels := &proof.Paths{}, make([][][]int64, len(p.packets))
	var sums [][]int64
	for cut := range p.cert.Cuts {
		leaf.Cuts, sums = append(leaf.Cuts, cut), append(sums, append(make([]int64, cut), 1))
	}
	for range p.IntN(3) {
		var mix []int64
		for range p.IntN(len(leaf.Cuts) + 1) {
			mix = append(mix, p.Int64N(4))
		}
		leaf.Mixes = append(leaf.Mixes, mix)
	}
	for v, packets := range p.packets {
		if packets > 0 {
			labels[v] = minimal(p.labels(v, within, nil))
		}
	}
	var holds bool
	leaf.Splits, holds = p.divide(labels, append(sums, leaf.Mixes...))
	return leaf, holds
}

// drawVersion2 returns a certificate with a sum, a path split and two leaves, which need not hold.
func (p *prover) drawVersion2() *proof.Certificate {
	c, sum := *p.cert, p.drawPrices(3)
	sum.Potentials, sum.Packets, sum.Cells = nil, nil, nil
	split := proof.PathSplit{Node: p.IntN(len(p.packets)), Cut: p.IntN(len(c.Cuts)), AtMost: p.Int64N(4)}
	c.Version, c.Sums, c.Steps = 2, []proof.Prices{*sum}, []proof.Step{{PathSplit: &split}}
	for _, above := range []bool{false, true} {
		leaf, _ := p.drawPaths(pathCase{{split, above}})
		leaf.Cuts, c.Steps = append(leaf.Cuts, -1), append(c.Steps, proof.Step{Paths: leaf})
	}
	return &c
}

// drawCase returns a case of the tree, or most likely of some other if there is none.
func (p *prover) drawCase(tree mesh.Tree) (within pathCase) {
	for range p.IntN(6) {
		side := pathSide{proof.PathSplit{Node: p.IntN(len(p.packets)), Cut: p.IntN(len(p.cert.Cuts))}, p.IntN(4) > 0}
		if side.AtMost = p.Int64N(4); tree != nil {
			weight := int64(0)
			for v := side.Node; !p.gateway(v); v = tree[v] {
				weight += p.weight(side.Cut, proof.Arc{v, tree[v]})
			}
			side.AtMost = max(0, weight-p.Int64N(2))
			side.above = weight > side.AtMost
		}
		within = append(within, side)
	}
	return within
}

// checkPaths compares the checker with the reference on a leaf. The other sides of the case's splits
// lie where a source may not send, so that empty prices refute them.
func (p *prover) checkPaths(t *testing.T, within pathCase, leaf *proof.Paths, holds bool) {
	t.Helper()
	p.cert.Version, p.cert.FirstSlots, p.cert.LastSlots, p.cert.Steps = 2, 0, 0, nil
	for _, a := range p.out(slices.IndexFunc(p.packets, func(packets int64) bool { return packets > 0 })) {
		p.cert.Steps = append(p.cert.Steps, proof.Step{Split: &proof.Split{Arc: a}})
	}
	for _, side := range within {
		if p.cert.Steps = append(p.cert.Steps, proof.Step{PathSplit: &side.PathSplit}); side.above {
			p.cert.Steps = append(p.cert.Steps, proof.Step{Prices: &proof.Prices{}})
		}
	}
	p.cert.Steps = append(p.cert.Steps, proof.Step{Paths: leaf})
	want := fmt.Sprintf("step %d: it is missing", len(p.cert.Steps))
	if !holds {
		want = fmt.Sprintf("step %d: at entry %d of its splits", len(p.cert.Steps)-1, len(leaf.Splits)-1)
	}
	wantError(t, proof.Check(t.Context(), p.Problem, p.cert), want)
}

func TestPathsLeaveTheCaseOfARealSchedule(t *testing.T) {
	eachProver(t, 400, 6, func(p *prover) {
		p.cert.Bound++
		for range 4 {
			within := p.drawCase(p.plan.Tree)
			leaf, holds := p.drawPaths(within)
			if p.checkPaths(t, within, leaf, holds); holds {
				t.Errorf("%+v refutes the case %v of a real schedule", leaf, within)
			}
		}
	})
}

// Each case is tried at the highest bound that its leaf proves, and at the next.
func TestPathsAgreeWithBruteForce(t *testing.T) {
	divided := 0
	compare := func(p *prover) {
		within := p.drawCase(nil)
		p.cert.Bound = 1
		for step := 64; step > 0 && p.cert.Bound < 1000; {
			p.cert.Bound += step
			leaf, holds := p.drawPaths(within)
			if p.checkPaths(t, within, leaf, holds); !holds {
				p.cert.Bound, step = p.cert.Bound-step, step/2
			} else if len(leaf.Splits) > 1 {
				divided++
			}
		}
	}
	eachProver(t, 200, 6, compare)
	// Heavy, unequal sources with many ways need splits.
	eachProver(t, 100, 2, func(p *prover) {
		net := generate.Must(generate.Options{Family: generate.Sparse, Nodes: 11, Degree: 3.6, Placement: generate.Edge, MinPackets: 2, MaxPackets: 9, Idle: 0.3, Seed: p.Int64N(1000)})
		problem, err := mesh.Ideal(net, mesh.Primary)
		wantError(t, err, "")
		p.reference = newReference(problem, 1)
		for v := range net.Len() {
			if at := slices.DeleteFunc(slices.Clone(p.arcs), func(a proof.Arc) bool { return a[0] != v && a[1] != v }); net.Hops(v) > 0 && net.Hops(v) <= 2 {
				p.cert.Cuts = append(p.cert.Cuts, proof.Cut{Arcs: at, Capacity: 1})
			}
		}
		compare(p)
	})
	if divided < 10 {
		t.Errorf("only %d leaves needed a split", divided)
	}
}

// leastByPaths is the least of a sum if each source takes its lightest path.
func (r *reference) leastByPaths(sum linear) int64 {
	lightest := slices.Clone(r.tail)
	for v := range lightest {
		lightest[v] = min(1, lightest[v]) << 40
	}
	for _, a := range slices.Repeat(r.arcs, len(lightest)) {
		rate := r.Rate(a[0], a[1])
		lightest[a[0]] = min(lightest[a[0]], lightest[a[1]]+sum[cellsOf(a)]*rate.Den/rate.Num)
	}
	least := sum[variable{}]
	for v, packets := range r.packets {
		least += packets * lightest[v]
	}
	for _, a := range r.arcs {
		for _, slot := range r.boundary() {
			if int64(slot) > r.lead[a[0]] || int64(-slot) > r.tail[a[1]] {
				least += min(0, sum[cellIn(a, slot)])
			}
		}
	}
	return least
}

// A leaf of one sum holds just if the lightest paths exceed its budget.
func TestSumsAgreeWithBruteForce(t *testing.T) {
	tried := 0
	eachProver(t, 400, 6, func(p *prover) {
		rows, optimum := p.drawPrices(1+p.IntN(6)), p.cert.Bound
		rows.Potentials, rows.Packets = nil, nil
		p.cert.Version, p.cert.Sums = 2, []proof.Prices{*rows, *rows}
		p.cert.Steps = []proof.Step{{Paths: &proof.Paths{Cuts: []int{-2}, Splits: [][]int64{{}}}}}
		if slices.ContainsFunc(p.arcs, func(a proof.Arc) bool { return p.sum(rows)[cellsOf(a)] < 0 }) {
			wantError(t, proof.Check(t.Context(), p.Problem, p.cert), "below 0")
			return
		}
		for p.cert.Bound = optimum + 1; p.cert.Bound > p.cert.FirstSlots+p.cert.LastSlots; p.cert.Bound-- {
			if p.leastByPaths(p.sum(rows)) <= 0 {
				wantError(t, proof.Check(t.Context(), p.Problem, p.cert), "still has a path")
				continue
			}
			if wantError(t, proof.Check(t.Context(), p.Problem, p.cert), ""); p.cert.Bound > optimum {
				t.Errorf("%+v refutes the optimum", rows)
			}
			tried += min(1, len(p.boundary()))
			return
		}
	})
	if tried < 10 {
		t.Errorf("only %d sums with boundary slots proved a bound", tried)
	}
}
