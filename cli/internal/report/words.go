package report

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core"
)

// The sentences that the formats for people share. None holds a node id.

func (r *report) status() string {
	if r.res.Optimal() {
		return "Optimal"
	}
	return "Feasible"
}

// verdict follows the status: the length, and how good it is known to be.
func (r *report) verdict() string {
	slots := count(r.res.Slots(), "slot")
	if r.hasDownlink {
		slots += fmt.Sprintf(" (%s up, %s down)", number(len(r.res.Schedule)), number(len(r.res.Downlink)))
	}
	if r.hasGoal() {
		slots += " " + r.goalVerdict()
	}
	scope := ", "
	if r.res.Placement != nil {
		// The bound is for the chosen gateways alone.
		slots += " with " + count(len(r.added()), "gateway") + " added"
		scope = "; for those, "
	}
	switch {
	case r.res.Optimal() && r.res.Placement != nil:
		return slots + scope + "none is shorter"
	case r.res.Optimal():
		return slots + ", and no shorter schedule exists"
	case r.hasGoal():
		return slots
	}
	return fmt.Sprintf("%s%sat most %s above the optimum", slots, scope, number(r.res.Slots()-r.res.LowerBound))
}

// stopReason says why the solve ended without a proof, and what to try.
func (r *report) stopReason() string {
	if r.res.Optimal() || r.keptOldPlan() {
		return ""
	}
	if reason := r.goalStopReason(); reason != "" && (r.hasGoal() || r.hasDownlink) {
		return reason
	}
	switch r.res.StoppedBy {
	case core.StoppedByTimeLimit:
		if r.res.Method != core.Auto {
			return "The time limit was reached. Use --method auto, which is usually much faster."
		}
		if len(r.res.Warnings) > 0 {
			return "The time limit was reached." // They say what else held the search back.
		}
		return "The time limit was reached. A longer --time-limit may close the gap."
	case core.StoppedByWorkLimit:
		return "The limit on work was reached. A higher --work-limit may close the gap."
	case core.StoppedByInterrupt:
		return "Interrupted. This is the best schedule found until then."
	case core.StoppedByIterations:
		return "The iteration cap was reached. Raise --max-iterations, or use --method auto for a proof."
	case core.StoppedByConvergence:
		if r.res.Method == core.Auto {
			return "The search has nothing left to try, so more time would not close the gap."
		}
		return "The method converged without closing the gap. Use --method auto for a proof."
	case core.StoppedByBackendFailure:
		return "The backend failed. This is the best schedule found; another --backend may close the gap."
	case core.StoppedByInternalError:
		return "A fault in rpsctl ended the search. The schedule is verified; please report the warning."
	default:
		return display.Line(string(r.res.StoppedBy))
	}
}

// boundReason gives the lower bound and the argument for it.
func (r *report) boundReason() string {
	parts := []string{count(r.res.LowerBound, "slot") + ".", sentence(r.res.Proof.Reason), r.boundScope(), r.uncertified()}
	return strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), " ")
}

// boundScope says what the bound leaves out, if the plan is longer for it.
func (r *report) boundScope() string {
	if !r.hasGoal() || r.res.Optimal() {
		return ""
	}
	return "The bound takes no account of " + r.beyondBound() + "."
}

// uncertified says what part of the bound cannot be checked, if any.
func (r *report) uncertified() string {
	switch certified := r.res.CertifiedBound; {
	case certified >= r.res.LowerBound:
		return ""
	case r.res.BackendSolves == 0:
		return "The certificate proves only " + count(certified, "slot") + "."
	case certified == 0:
		return "This bound is the backend's verdict alone; no certificate proves it."
	default:
		return "The certificate proves only " + count(certified, "slot") + "; the rest is the backend's verdict alone."
	}
}

// settingNotes says what the proof shows about the radio's settings.
func (r *report) settingNotes() string { return sentences(r.res.Proof.Settings) }

func sentences(list []string) string {
	whole := make([]string, len(list))
	for k, s := range list {
		whole[k] = sentence(s)
	}
	return strings.Join(whole, " ")
}

// multiplierNote warns when Algorithm 1 has driven λ₂ to 0, where Z is useless.
func (r *report) multiplierNote() string {
	trace := r.res.Iterations
	if r.res.Relaxation != core.PaperRelaxation || len(trace) == 0 {
		return ""
	}
	last := trace[len(trace)-1]
	if last.Lambda2 > 0 {
		return ""
	}
	verb := "stayed at"
	if slices.ContainsFunc(trace, func(it core.Iteration) bool { return it.Lambda2 > 0 }) {
		verb = "has fallen to"
	}
	return "λ₂ " + verb + " 0, where Z is only 1. Try --relaxation cliques."
}

// baselineSlots is the length that one gets without optimising, or 0 if that plan does less than this one.
func (r *report) baselineSlots() int {
	if r.hasGoal() {
		return 0
	}
	return r.res.FewestHopsSlots
}

// saving compares the schedule with the baseline.
func (r *report) saving() string {
	base := r.baselineSlots()
	saved := base - r.res.Slots()
	switch {
	case base == 0:
		return ""
	case saved > 0:
		return fmt.Sprintf("%s (%s) fewer than the %s of a %s tree", count(saved, "slot"), percent(saved, base), number(base), r.baseline())
	case saved == 0:
		return "none: a " + r.baseline() + " tree also takes " + count(base, "slot")
	default:
		return "none: a " + r.baseline() + " tree takes only " + count(base, "slot")
	}
}

func (r *report) networkSummary() string {
	ends := 0
	for i := range r.net.Len() {
		ends += len(r.net.Neighbours(i))
	}
	packets := count(r.net.Packets(), "packet")
	if r.hasDownlink {
		packets += " up and " + number(r.problem.Downlink().Network().Packets()) + " down"
	}
	return fmt.Sprintf("%s, %s, %s, %s; %s interference", count(r.net.Len(), "node"), count(ends/2, "link"),
		count(len(r.net.Gateways()), "gateway"), packets, r.problem.Interference())
}

// cellSummary counts the frame's cells by their kind.
func (r *report) cellSummary() string {
	text := r.cellCount(r.stats.Transmissions)
	if r.hasDownlink {
		down := 0
		for _, slot := range r.res.Downlink {
			down += len(slot)
		}
		text += " up, " + number(down) + " down"
	}
	if len(r.spare) > 0 {
		text += " and " + number(len(r.spare)) + " spare"
	}
	return text
}

func (r *report) solveSummary() string {
	res := r.res
	s := fmt.Sprintf("in %s by method %s", duration(res.Elapsed), res.Method)
	if res.Method == core.Lagrangian {
		s += fmt.Sprintf(" (%s relaxation, %s)", res.Relaxation, count(len(res.Iterations), "iteration"))
	}
	if res.BackendSolves == 0 && res.Optimal() {
		return s + "; no backend was needed"
	} else if res.BackendSolves == 0 {
		return s + "; the backend solved nothing"
	}
	s += fmt.Sprintf(", with %s on %s", count(res.BackendSolves, "solve"), display.Line(cmp.Or(res.Backend, "the backend")))
	racers := slices.Sorted(maps.Keys(res.Wins))
	slices.SortStableFunc(racers, func(a, b string) int { return res.Wins[b] - res.Wins[a] })
	for _, name := range racers {
		s += fmt.Sprintf("; %s won %s", display.Line(name), number(res.Wins[name]))
	}
	return s
}

// sentence gives s a capital letter and a full stop.
func sentence(s string) string {
	if s == "" {
		return ""
	}
	return strings.TrimSuffix(display.Line(capitalised(s)), ".") + "."
}

func capitalised(s string) string {
	if s != "" && 'a' <= s[0] && s[0] <= 'z' {
		return strings.ToUpper(s[:1]) + s[1:]
	}
	return s
}

// number groups the digits of n, which is not negative, in threes.
func number(n int) string {
	s := strconv.Itoa(n)
	for i := len(s) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// tenths is number with one decimal.
func tenths(x float64) string {
	n := int(math.Round(10 * x))
	return number(n/10) + "." + strconv.Itoa(n%10)
}

func count(n int, noun string) string { return number(n) + " " + display.Plural(n, noun) }

func percent(part, whole int) string {
	share := 100 * float64(part) / float64(whole)
	switch {
	case share < 0.1:
		return "under 0.1%"
	case share < 10:
		return fmt.Sprintf("%.1f%%", share)
	default:
		return fmt.Sprintf("%.0f%%", share)
	}
}

func duration(d time.Duration) string {
	switch {
	case d < 100*time.Microsecond:
		return "under 0.1 ms"
	case d < 10*time.Millisecond:
		return fmt.Sprintf("%.1f ms", d.Seconds()*1000)
	case d < time.Second:
		return fmt.Sprintf("%d ms", d.Milliseconds())
	default:
		return fmt.Sprintf("%.1f s", d.Seconds())
	}
}
