package report

import (
	"fmt"
	"strings"

	"github.com/rps/rps/core"
)

// What the formats say of backups and of re-planning. Both come before a short frame, and the bound
// knows neither. So the slots above the bound are their price, and no gap that a search could close.

const (
	// A re-plan has changed many nodes if they are at least manyChanged, and one in manyChangedOf.
	manyChanged, manyChangedOf = 5, 5
)

func (r *report) protected() bool { return r.res.Backups != nil }
func (r *report) replanned() bool { return r.res.Changed != nil }
func (r *report) hasGoal() bool   { return r.protected() || r.replanned() }

// keptOldPlan reports whether a re-plan found that the old plan still holds, and so made no search.
func (r *report) keptOldPlan() bool {
	return r.replanned() && len(r.res.Changed) == 0 && r.res.ShortestSlots == 0
}

// goalVerdict follows the length in the verdict.
func (r *report) goalVerdict() string {
	var parts []string
	if r.protected() {
		parts = append(parts, "backups")
	}
	if r.replanned() {
		parts = append(parts, count(len(r.res.Changed), "node")+" changed")
	}
	return "with " + strings.Join(parts, " and ")
}

// beyondBound names what a plan needs slots for that the lower bound does not count.
func (r *report) beyondBound() string {
	switch {
	case r.protected() && r.replanned():
		return "spare cells or the old plan"
	case r.protected():
		return "spare cells"
	}
	return "the old plan"
}

// goalStopReason is stopReason where the search was for more than a short uplink. It is "" for the reasons
// whose words suit any search.
func (r *report) goalStopReason() string {
	better := "a shorter plan"
	if r.replanned() {
		better = "fewer changes"
	} else if r.protected() {
		better = "a better plan"
	}
	switch r.res.StoppedBy {
	case core.StoppedByTimeLimit:
		return "The time limit was reached. A longer --time-limit may find " + better + "."
	case core.StoppedByWorkLimit:
		return "The limit on work was reached. A higher --work-limit may find " + better + "."
	case core.StoppedByConvergence:
		if r.hasGoal() {
			return "The search had stopped improving."
		}
		return "The search had stopped improving. The bound lets each direction have its own tree, so it may be out of reach."
	case core.StoppedByBackendFailure:
		return "The backend failed. This is the best plan found."
	default:
		return ""
	}
}

// protection says what the backups achieve and cost. Without backups, it says whether they would help.
func (r *report) protection() string {
	exposed := r.worst().Exposed
	if !r.protected() {
		if exposed == 0 {
			return ""
		}
		// Some node of a subtree that is not cut off has a link out of it, and so could use a backup.
		return "None. With solve --backups, a failure would silence fewer nodes."
	}
	text := fmt.Sprintf("%s of %s have a backup, with %s. ", number(len(r.backupLinks())),
		count(r.net.Len()-len(r.net.Gateways()), "node"), count(len(r.spare), "spare cell"))
	if exposed == 0 {
		text += "No single failure silences a node that still has a path."
	} else {
		text += "Still exposed: " + count(exposed, "pair") +
			" of a failure and a node that it silences although a path is left."
	}
	return strings.TrimSpace(text + " " + r.protectionCost())
}

func (r *report) protectionCost() string {
	slots := r.res.Slots()
	shortest := r.res.ShortestSlots
	switch {
	case r.res.Optimal():
		return "The protection costs no slot."
	case r.replanned(): // ShortestSlots is then that of a protected plan.
		return ""
	case shortest == 0:
		return "The protection costs at most " + count(slots-r.res.LowerBound, "slot") + ", the distance to the bound."
	case shortest == slots:
		return "No shorter plan was found without the protection."
	}
	return fmt.Sprintf("The protection costs %s: the shortest plan found without it has %s.",
		count(slots-shortest, "slot"), number(shortest))
}

// changes says how many nodes a re-plan changes, and what keeping the others costs in slots.
func (r *report) changes() string {
	if !r.replanned() {
		return ""
	}
	changed := len(r.res.Changed)
	nodes := r.net.Len() - len(r.net.Gateways())
	text := fmt.Sprintf("%s of %s. ", number(changed), count(nodes, "node"))
	if r.keptOldPlan() {
		text = "None: the old plan still holds. "
	}
	switch shortest := r.res.ShortestSlots; {
	case r.res.Optimal():
		text += "No fresh plan is shorter."
	case shortest == 0:
		text += "A fresh plan needs at least " + count(r.res.LowerBound, "slot") + "."
	case shortest == r.res.Slots():
		text += "No shorter fresh plan was found."
	default:
		text += fmt.Sprintf("A fresh plan reached %s, which is %s fewer.",
			count(shortest, "slot"), number(r.res.Slots()-shortest))
	}
	if longer := r.res.FewerChanges; longer != nil {
		text += fmt.Sprintf(" A plan of %s was found that changes only %s; --max-slots %d allows it.",
			count(longer.Slots, "slot"), count(longer.Changed, "node"), longer.Slots)
	} else if changed >= manyChanged && changed*manyChangedOf >= nodes {
		text += " A higher --max-slots may change fewer nodes."
	}
	return text
}
