package report

import "fmt"

// What the formats say of the gateways that `rpsctl place` has chosen.

// added lists those gateways.
func (r *report) added() []int {
	if r.res.Placement == nil {
		return nil
	}
	return r.res.Placement.Added
}

// ringed lists the nodes that a map points out, and says what they are. A placement is never a re-plan.
func (r *report) ringed() (nodes []int, meaning string) {
	if r.res.Placement != nil {
		return r.added(), "added"
	}
	return r.res.Changed, "changed"
}

// choice says how good the choice of gateways is known to be.
func (r *report) choice() string {
	placement := r.res.Placement
	if placement == nil {
		return ""
	}
	others := "choice of " + count(len(placement.Added), "gateway")
	if placement.Bound == r.res.Slots() {
		return "Proven best: no other " + others + " gives a shorter frame."
	}
	if placement.Bound == 0 {
		return "The best choice found."
	}
	return fmt.Sprintf("The best choice found. No %s gives fewer than %s.", others, count(placement.Bound, "slot"))
}

// placementStep is the best choice found for one number of new gateways.
type placementStep struct {
	// Saved is against the step before, and "" for the first.
	Added, Slots, Saved string
	Names               []string
}

func (r *report) placementSteps(nameWidth int) []placementStep {
	if r.res.Placement == nil {
		return nil
	}
	steps := r.res.Placement.Steps
	rows := make([]placementStep, len(steps))
	for k, step := range steps {
		rows[k] = placementStep{Added: number(len(step.Added)), Slots: number(step.Slots)}
		if k > 0 {
			rows[k].Saved = saved(steps[k-1].Slots, step.Slots)
		}
		for _, i := range step.Added {
			rows[k].Names = append(rows[k].Names, r.label(i, nameWidth))
		}
	}
	return rows
}

func saved(before, after int) string {
	if after >= before {
		return "none"
	}
	return number(before-after) + " (" + percent(before-after, before) + ")"
}

// placementTable writes what each further gateway gains.
func (s *screen) placementTable() {
	steps := s.placementSteps(s.limit(nameColumns))
	if len(steps) < 2 {
		return
	}
	rows := [][]string{{"added", "slots", "saved"}}
	for _, step := range steps {
		rows = append(rows, []string{step.Added, step.Slots, step.Saved})
	}
	lines := align(rows, "  ")
	margin := columns(lines[0]) + 2
	s.heading("Further gateways", "the best choice found for each number")
	s.print(s.paint(faint, lines[0]+"  gateways") + "\n")
	for k, step := range steps {
		line := lines[k+1]
		if len(step.Names) == 0 {
			s.print(line + "\n")
		}
		s.hang(line+spaces(margin-columns(line)), len(step.Names), func(n int) string { return step.Names[n] })
	}
}
