package meshio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/traffic"
)

// ErrWrongResult matches, by [errors.Is], the errors for a result file that is
// well formed but untrue: it names nodes that the network lacks, its schedule
// breaks a rule, or its summary contradicts its schedule.
var ErrWrongResult = errors.New("the result is wrong")

type wrongResultError struct{ error }

func (wrongResultError) Is(target error) bool { return target == ErrWrongResult }

// Verify replays the file's schedule on p, and checks that what the file says of
// itself is consistent. Its errors match [ErrWrongResult]. The result has its Problem,
// its plan, LowerBound, StoppedBy and Interference. The lower bound is taken on trust.
func (f *ResultFile) Verify(p *mesh.Problem) (*core.Result, error) {
	res, err := f.verify(p, f.replay)
	if err != nil {
		return nil, err
	}
	if err := f.checkServed(res); err != nil {
		return nil, wrongResultError{err}
	}
	return res, nil
}

// VerifyCells is [ResultFile.Verify] by [mesh.Problem.VerifyCells], for a plan that was
// made for other loads or link qualities than p's.
func (f *ResultFile) VerifyCells(p *mesh.Problem) (*core.Result, error) {
	return f.verify(p, func(res *core.Result) error { return p.VerifyCells(res.Plan()) })
}

func (f *ResultFile) verify(p *mesh.Problem, replay func(*core.Result) error) (*core.Result, error) {
	res, err := f.match(p.Network())
	if err == nil {
		res.Problem = p
		res.Interference = p.Interference()
		if f.fromCSV {
			completeTree(p, res.Tree)
		}
		err = cmp.Or(replay(res), f.checkSummary(), f.checkBound())
	}
	if err != nil {
		return nil, wrongResultError{err}
	}
	return res, nil
}

// NamedPlan returns the file's plan with the ids that it names, and needs no network. The plan is not
// verified. An error means that a cell lies outside the schedule.
func (f *ResultFile) NamedPlan() (*mesh.NamedPlan, error) {
	named := &mesh.NamedPlan{Numbers: f.numbers}
	index := map[resultID]int{}
	add := func(ids ...resultID) {
		for _, id := range ids {
			if _, known := index[id]; !known {
				index[id] = len(named.IDs)
				named.IDs = append(named.IDs, string(id))
			}
		}
	}
	add(f.gateways...)
	add(f.children...)
	for _, links := range []map[resultID]resultID{f.parents, f.backups} {
		add(slices.Sorted(maps.Keys(links))...)
		add(slices.Sorted(maps.Values(links))...)
	}
	add(f.ids...)
	for _, c := range f.spare {
		if slots := len(f.uplink.schedule); c.Slot < 0 || c.Slot >= slots {
			return nil, fmt.Errorf("a spare cell has the slot index %d, but the schedule has %d slots", c.Slot, slots)
		}
	}
	var err error
	named.Plan, err = f.plan(len(named.IDs), func(id resultID) (int, error) { return index[id], nil })
	return named, err
}

// match turns the file's ids into the network's nodes.
func (f *ResultFile) match(net *mesh.Network) (*core.Result, error) {
	index := func(id resultID) (int, error) { return id.in(net) }
	if f.fromCSV {
		index = func(id resultID) (int, error) { return csvIndex(net, id) }
	}
	plan, err := f.plan(net.Len(), index)
	if err := cmp.Or(err, f.matchGateways(net)); err != nil {
		return nil, err
	}
	res := &core.Result{
		LowerBound: f.lowerBound, StoppedBy: f.stoppedBy,
		Interference: cmp.Or(f.Interference, mesh.Protocol),
	}
	res.SetPlan(plan)
	res.Numbers = f.numbers
	return res, nil
}

func (id resultID) in(net *mesh.Network) (int, error) {
	i, ok := net.Index(string(id))
	if !ok {
		return 0, fmt.Errorf("node %q is not in the network; use the network and input flags of the solve", id)
	}
	return i, nil
}

// plan returns the file's plan for so many nodes, which index finds by their ids.
func (f *ResultFile) plan(nodes int, index func(resultID) (int, error)) (mesh.Plan, error) {
	plan := mesh.Plan{Channels: f.uplink.channels, DownlinkChannels: f.downlink.channels, Exposed: f.exposed}
	var err error
	if plan.Tree, err = matchTree(f.parents, nodes, index); err != nil {
		return plan, fmt.Errorf("parents: %w", err)
	}
	if f.backups != nil {
		if plan.Backups, err = matchTree(f.backups, nodes, index); err != nil {
			return plan, fmt.Errorf("backups: %w", err)
		}
	}
	places := matchedPlaces{nodes: make([]int, len(f.ids)), faults: make([]error, len(f.ids))}
	for place, id := range f.ids {
		places.nodes[place], places.faults[place] = index(id)
	}
	if plan.Schedule, err = places.schedule(f.uplink.schedule); err != nil {
		return plan, err
	}
	if plan.Downlink, err = places.schedule(f.downlink.schedule); err != nil {
		return plan, fmt.Errorf("downlink %w", err)
	}
	for k, c := range f.spare {
		if err := cmp.Or(places.faults[c.From], places.faults[c.To]); err != nil {
			return plan, fmt.Errorf("spare cell %d: %w", k+1, err)
		}
		c.From = places.nodes[c.From]
		c.To = places.nodes[c.To]
		plan.Spare = append(plan.Spare, c)
	}
	return plan, nil
}

func matchTree(parents map[resultID]resultID, nodes int, index func(resultID) (int, error)) (mesh.Tree, error) {
	tree := slices.Repeat(mesh.Tree{mesh.NoParent}, nodes)
	for _, id := range slices.Sorted(maps.Keys(parents)) {
		child, err := index(id)
		if err == nil {
			tree[child], err = index(parents[id])
		}
		if err != nil {
			return nil, err
		}
	}
	return tree, nil
}

// matchedPlaces has the node for each of a file's ids, or the reason why there is none.
type matchedPlaces struct {
	nodes  []int
	faults []error
}

func (m matchedPlaces) schedule(byPlace mesh.Schedule) (mesh.Schedule, error) {
	schedule := slices.Clone(byPlace)
	for t, slot := range byPlace {
		schedule[t] = make([]mesh.Transmission, len(slot))
		for k, s := range slot {
			if err := cmp.Or(m.faults[s.From], m.faults[s.To]); err != nil {
				return nil, fmt.Errorf("slot %d: %w", t+1, err)
			}
			schedule[t][k] = mesh.Transmission{From: m.nodes[s.From], To: m.nodes[s.To]}
		}
	}
	return schedule, nil
}

func (f *ResultFile) matchGateways(net *mesh.Network) error {
	if f.gateways == nil {
		return nil
	}
	listed := make([]bool, net.Len())
	for _, id := range f.gateways {
		i, err := id.in(net)
		if err != nil {
			return fmt.Errorf("gateways: %w", err)
		}
		listed[i] = true
	}
	for i := range listed {
		if node := net.Node(i); node.Gateway != listed[i] {
			return fmt.Errorf("the result and the network disagree on whether %q is a gateway; "+
				"use the --gateway flags of the solve", node.ID)
		}
	}
	return nil
}

// replay verifies the plan, with the packets that its cells claim.
func (f *ResultFile) replay(res *core.Result) error {
	if res.Backups != nil && !f.keys["exposed"] && res.Problem.VerifyCells(res.Plan()) == nil {
		res.Exposed = res.Problem.Exposed(res.Plan())
	}
	plan := res.Plan()
	if !slices.ContainsFunc(f.uplink.moved, func(slot []int) bool { return slices.Contains(slot, unclaimed) }) {
		plan.Moved = f.uplink.moved
		return res.Problem.Verify(plan)
	}
	// A plan claims for all its cells or for none, so the gaps are filled with the truth.
	if err := res.Problem.Verify(plan); err != nil {
		return err
	}
	for _, slot := range f.uplink.moved {
		plan.Moved = append(plan.Moved, slices.Clone(slot))
	}
	for c := range traffic.Play(res.Problem, plan) {
		if claim := &plan.Moved[c.Slot][c.Index]; *claim == unclaimed {
			*claim = c.Moved
		}
	}
	return res.Problem.Verify(plan)
}

func (f *ResultFile) length() int { return len(f.uplink.schedule) + len(f.downlink.schedule) }

func (f *ResultFile) checkSummary() error {
	slots := f.length()
	bound := f.lowerBound
	switch {
	case f.keys["slots"] && f.slots != slots:
		return fmt.Errorf("the result claims %d slots, but its schedule has %d", f.slots, slots)
	case bound > slots:
		return fmt.Errorf("the result claims a lower bound of %d, but its own schedule has %d slots", bound, slots)
	case f.keys["status"] && f.status != resultOptimal && f.status != resultFeasible:
		return fmt.Errorf("the result has the status %q, which is neither %s nor %s",
			f.status, resultOptimal, resultFeasible)
	case f.status == resultOptimal && bound < slots, f.status == resultFeasible && f.keys["lower_bound"] &&
		bound == slots:
		return fmt.Errorf("the result claims to be %s, with %d slots and a lower bound of %d", f.status, slots, bound)
	}
	return nil
}

// checkBound finds the contradictions that remain once the summary fits a valid schedule.
func (f *ResultFile) checkBound() error {
	busy := 0
	for _, slot := range slices.Concat(f.uplink.schedule, f.downlink.schedule) {
		if len(slot) > 0 {
			busy++
		}
	}
	switch {
	case f.lowerBound > busy:
		return fmt.Errorf("the result claims a lower bound of %d, but without its empty slots its own schedule has %d",
			f.lowerBound, busy)
	case f.lowerBound == f.length() && f.stoppedBy != "":
		return fmt.Errorf("the result meets its lower bound, but claims that %q stopped it before a proof", f.stoppedBy)
	}
	return nil
}

// checkServed holds the file's claims about the demand against its cells.
func (f *ResultFile) checkServed(res *core.Result) error {
	const tolerance = 1e-4 // for a figure that a person has rounded
	served, hasDemand := Served(res)
	switch {
	case f.served != nil && !hasDemand:
		return errors.New(`the result has "served", which needs --capacity; give it`)
	case f.served != nil && math.Abs(*f.served/served-1) > tolerance:
		return fmt.Errorf("the result claims to serve %.6g times the demand, but its cells serve %.6g",
			*f.served, served)
	case f.mostServed != nil && *f.mostServed < served*(1-tolerance):
		return fmt.Errorf("the result claims that no plan serves more than %.6g times the demand, "+
			"but its own serves %.6g",
			*f.mostServed, served)
	}
	return nil
}
