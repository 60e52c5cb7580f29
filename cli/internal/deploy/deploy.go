// Package deploy writes a slotframe as the files that a TSCH simulator or
// operating system runs.
package deploy

import (
	"context"
	"embed"
	"fmt"
	"slices"
	"strings"
	"text/template"

	"github.com/rps/rps/cli/internal/tsch"
	"github.com/rps/rps/core/mesh"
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
	// Simulation is the run that sizes the queues. TSCH-Sim repeats it.
	Simulation tsch.Options
	// FitQueues shrinks the queues to what that run needs.
	FitQueues bool
	// MACs has each node's hardware address as text, or "". Only Contiki-NG uses them.
	MACs []string
}

// File is one file of a deployment.
type File struct {
	Name, Text string
	// Starter marks one that is the user's to edit, and so is never replaced.
	Starter bool
}

// Deployment is what a target needs to run a slotframe.
type Deployment struct {
	Files []File
	tsch.MAC
	// Outcome is that of the simulation.
	Outcome  *tsch.Outcome
	Warnings []string
	// Usage is a few lines on what to do with the files.
	Usage string
}

//go:embed template
var templates embed.FS

// New returns the files for a target. Unless ctx has ended, an error says why the
// target cannot run the frame, and which flag would change that.
func New(ctx context.Context, frame *tsch.Slotframe, opts Options) (*Deployment, error) {
	if err := checkRunnable(frame); err != nil {
		return nil, err
	}
	nodes, err := layOut(frame, opts.Target)
	if err != nil {
		return nil, err
	}
	d := &Deployment{MAC: opts.Simulation.MAC, Outcome: frame.Simulate(ctx, opts.Simulation), Warnings: risks(frame)}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if opts.FitQueues {
		d.QueueSize = min(d.QueueSize, tsch.QueueAbove(d.Outcome.PeakQueue()))
	}
	if opts.Target == ContikiNG {
		err = d.addContiki(frame, nodes, opts.MACs)
	} else {
		err = d.addTSCHSim(frame, nodes)
	}
	if err != nil {
		return nil, err
	}
	d.Files = append(d.Files, nodeTable(nodes))
	return d, nil
}

// checkRunnable finds what no TSCH network can do.
func checkRunnable(f *tsch.Slotframe) error {
	p := f.Problem
	if p.Interference() == mesh.Primary && p.Channels() == 1 {
		return fmt.Errorf("the plan assumes endless channels (--interference primary) and assigns none; solve with --interference %s --channels 4", mesh.Bidirectional)
	}
	if f.Hopping == nil {
		return fmt.Errorf("the plan has %d channels, more than the band; solve with --channels %d", p.Channels(), tsch.LastChannel-tsch.FirstChannel+1)
	}
	for i, u := range f.Uplinks {
		if u.Cells == 0 {
			continue
		}
		parent := f.Plan.Tree[i]
		rate, remedy := u.Rate, "without --rate"
		if rate.Num <= rate.Den {
			rate, remedy = p.Rate(i, parent), "with --headroom 1 or more"
		}
		if rate.Num > rate.Den {
			return fmt.Errorf("the link from %q to %q has a rate of %v, but a TSCH cell carries one packet; solve %s",
				p.Network().Node(i).ID, p.Network().Node(parent).ID, rate, remedy)
		}
	}
	return nil
}

// risks lists what a target can run, but real radios may not.
func risks(f *tsch.Slotframe) (warnings []string) {
	if f.Problem.Headroom().Float() <= 1 {
		warnings = append(warnings, "the plan has no headroom, so a packet that misses its cell leaves a backlog that never drains; solve with --headroom 1.5")
	}
	if rule := f.Problem.Interference(); rule != mesh.Bidirectional {
		warnings = append(warnings, fmt.Sprintf("under %s interference an ACK may meet another cell's frame; solve with --interference %s", rule, mesh.Bidirectional))
	}
	if slices.ContainsFunc(f.Uplinks, func(u tsch.Uplink) bool { return u.Cells > 0 && u.Rate.Num < u.Rate.Den }) {
		warnings = append(warnings, "some links have a rate below 1, but TSCH sends a whole packet in every cell; solve without --rate")
	}
	return warnings
}

// addTemplate fills in the template that has the file's name.
func (d *Deployment) addTemplate(file File, data any) error {
	t, err := template.New(file.Name+".tmpl").
		Funcs(template.FuncMap{"cString": cString, "json": jsonText}).
		ParseFS(templates, "template/"+file.Name+".tmpl")
	if err != nil {
		return err
	}
	var text strings.Builder
	err = t.Execute(&text, data)
	file.Text = text.String()
	d.Files = append(d.Files, file)
	return err
}
