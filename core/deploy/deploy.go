// Package deploy writes a plan as the files that a TSCH simulator or operating system runs.
// docs/tsch.md describes them.
package deploy

import (
	"context"
	"embed"
	"fmt"
	"slices"
	"strings"
	"text/template"

	"github.com/rps/rps/core/internal/slotframe"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/tsch"
)

// Target is a tool that runs slotframes.
type Target string

// The targets.
const (
	TSCHSim   Target = "tsch-sim"
	ContikiNG Target = "contiki-ng"
)

// Options describe a deployment.
type Options struct {
	Target Target
	// Simulation has the frame's settings, and describes the run that sizes the queues. TSCH-Sim repeats
	// that run, with its failed nodes. Without a QueueSize, the queues shrink to what the run needs.
	Simulation tsch.Options
	// MACs is nil, or has each node's hardware address as text. Only Contiki-NG uses them.
	MACs []string
	// Numbers is nil, or the numbers that the nodes have in a running network, by id: a result's Numbers.
	Numbers map[string]int
}

// File is one file of a deployment.
type File struct {
	Name, Text string
	// Starter is empty for a file that every deployment replaces. Otherwise the file is the user's to edit,
	// and is meant for a folder that has neither it nor the file that Starter names.
	Starter string
}

// Files lists the files that [New] writes for a target, without their texts.
func (t Target) Files() []File {
	switch t {
	case TSCHSim:
		return []File{{Name: "config.json"}, {Name: "schedule.js"}, {Name: nodeTableName}}
	case ContikiNG:
		return []File{
			{Name: "rps-schedule.c"}, {Name: "rps-schedule.h"}, {Name: "rps-conf.h"}, {Name: nodeTableName},
			{Name: "project-conf.h", Starter: "project-conf.h"},
			{Name: "Makefile", Starter: "Makefile"},
			{Name: "rps-example.c", Starter: "Makefile"},
		}
	}
	return nil
}

// Deployment is what a target needs to run a plan.
type Deployment struct {
	// Files are in the order of [Target.Files].
	Files []File
	// QueueSize is the packets that a node has room for in each direction.
	QueueSize int
	// RAM is about the bytes that Contiki-NG's tables and buffers take on a 32-bit board, and 0 for TSCH-Sim.
	RAM int
	// Outcome is that of the simulation.
	Outcome  *tsch.Outcome
	Warnings []string
	// Usage is a few lines on what to do with the files.
	Usage string
}

// writer makes the files of one target.
type writer interface {
	// check finds what the target cannot run. It may narrow the simulation to what the target has room for.
	check(ctx context.Context, simulation *tsch.Options) error
	// complete adds the target's part to a deployment that has been simulated, and returns what its templates need.
	complete(d *Deployment) any
}

// New returns the files for a target. The plan must pass [mesh.Problem.VerifyCells]. Unless ctx has ended, an
// error says why the target cannot run the plan, and what would change that. It comes before the simulation.
func New(ctx context.Context, p *mesh.Problem, plan mesh.Plan, opts Options) (*Deployment, error) {
	net, err := layOut(p, plan, opts)
	if err != nil {
		return nil, err
	}
	var target writer = &trial{network: net, simulation: opts.Simulation}
	if opts.Target == ContikiNG {
		target = &firmware{network: net, macs: opts.MACs}
	}
	simulation := opts.Simulation
	if err := target.check(ctx, &simulation); err != nil {
		return nil, err
	}
	outcome, err := tsch.Simulate(ctx, p, plan, simulation)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	d := &Deployment{Files: opts.Target.Files(), QueueSize: outcome.QueueSize, Outcome: outcome, Warnings: net.risks()}
	// A short run may not meet the longest queue.
	if opts.Simulation.QueueSize == 0 && outcome.Frames >= net.TrialFrames() {
		d.QueueSize = min(d.QueueSize, net.QueueAbove(outcome.PeakQueue()))
	}
	return d, fillIn(d.Files, target.complete(d))
}

// checkRunnable finds what no TSCH network can do.
func checkRunnable(f *slotframe.Frame) error {
	p := f.Problem
	if p.Interference() == mesh.Primary && p.Channels() == 1 {
		return fmt.Errorf("the plan assumes endless channels (--interference primary) and assigns none; "+
			"solve with --interference %s --channels 4", mesh.Bidirectional)
	}
	if f.Hopping == nil {
		return fmt.Errorf("the plan has %d channels, more than the band; solve with --channels %d",
			p.Channels(), slotframe.LastChannel-slotframe.FirstChannel+1)
	}
	for i, node := range f.Nodes {
		for _, next := range []int{node.Parent, node.Backup} {
			if next != slotframe.None && p.Wired(i, next) {
				return fmt.Errorf("the link from %q to %q is a wire, and the targets have only radios; "+
					"solve without --wired", f.ID(i), f.ID(next))
			}
		}
	}
	for _, c := range f.Cells {
		rate := p.Quality(c.From, c.To).Rate
		remedy := "without --rate"
		if rate.Num <= rate.Den {
			rate = p.Rate(c.From, c.To)
			remedy = "with --headroom 1 or more"
		}
		if rate.Num > rate.Den {
			return fmt.Errorf("the link from %q to %q has a rate of %v, but a TSCH cell carries one packet; solve %s",
				f.ID(c.From), f.ID(c.To), rate, remedy)
		}
	}
	return nil
}

// risks lists what a target can run, but real radios may not.
func (n *network) risks() []string {
	var warnings []string
	p := n.Problem
	if p.Headroom().Float() <= 1 {
		warnings = append(warnings, "the plan has no headroom, so a packet that misses its cell leaves a backlog "+
			"that never drains; solve with --headroom 1.5")
	}
	if rule := p.Interference(); rule != mesh.Bidirectional {
		warnings = append(warnings, fmt.Sprintf(
			"under %s interference an ACK may meet another cell's frame; solve with --interference %s",
			rule, mesh.Bidirectional))
	}
	if slices.ContainsFunc(n.Cells, func(c slotframe.Cell) bool { return p.Quality(c.From, c.To).Rate.Float() < 1 }) {
		warnings = append(warnings,
			"some links have a rate below 1, but TSCH sends a whole packet in every cell; solve without --rate")
	}
	return warnings
}

//go:embed template
var templates embed.FS

// fillIn gives each file the text of the template that has its name.
func fillIn(files []File, data any) error {
	all, err := template.New("").
		Funcs(template.FuncMap{"cString": cString, "json": jsonText, "csv": csvID}).
		ParseFS(templates, "template/*.tmpl")
	if err != nil {
		return err
	}
	for k := range files {
		var text strings.Builder
		if err := all.ExecuteTemplate(&text, files[k].Name+".tmpl", data); err != nil {
			return err
		}
		files[k].Text = text.String()
	}
	return nil
}
