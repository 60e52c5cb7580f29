package cbc

import (
	"encoding/binary"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/adapter"
	"github.com/rps/rps/plugins/internal/process"
)

// boundDigits is how many digits the log gives of the root's bound. Later
// bounds have more, but are no more accurate than the solver's tolerances.
const boundDigits = 6

var (
	boundLine = regexp.MustCompile(`^(?:Continuous objective value is|Cbc0013I .* to|Cbc00(?:10|05)I .*best possible) ([-+.e\d]+)`)
	pointLine = regexp.MustCompile(`(?:Integer solution of|Solution found of) ([-+.e\d]+)`)
	// CBC skips an option that it does not understand, and only says so.
	complaintLine = regexp.MustCompile(`^(?:No match for|Multiple matches for|Short match for|<?Possible options for)|is illegal for|valid range is`)
)

// logReader follows the log, which is the only place with bounds.
type logReader struct {
	job     *adapter.Job
	stopped func() bool
	abandon func()

	incumbent  atomic.Bool // CBC holds a point of its own finding
	cutoff     float64     // the best objective logged, or +∞
	restricted bool        // lines may come from a search around the start
	searched   bool        // branch-and-bound ran to its end
	crossed    bool        // tightening made bounds cross, after which CBC may crash
	complaint  string
}

func (l *logReader) line(line string) {
	if v, ok := find(pointLine, line); ok {
		l.cutoff = min(l.cutoff, v)
		if !strings.Contains(line, "found by Reduced search after 0 iterations") { // the start
			l.incumbent.Store(true)
		}
	}
	// A node whose LP is cut short drops out of the bound, and so does any that
	// cannot beat the incumbent.
	if v, ok := find(boundLine, line); ok && !l.restricted && !l.stopped() {
		l.job.PrintedBound(min(v, l.cutoff), boundDigits)
	}
	switch {
	case strings.Contains(line, "variables are still fractional"):
		l.restricted = true
	case strings.HasPrefix(line, "Cbc0001I"):
		l.searched = !l.restricted
	case strings.HasPrefix(line, "Problem is infeasible - tightenPrimalBounds"):
		l.crossed = true
	case l.complaint == "" && len(l.job.Options) > 0 && complaintLine.MatchString(line):
		l.complaint = line
		l.abandon()
	}
}

// find returns the number that the pattern captures from the line.
func find(pattern *regexp.Regexp, line string) (float64, bool) {
	match := pattern.FindStringSubmatch(line)
	if match == nil {
		return 0, false
	}
	v, err := strconv.ParseFloat(match[1], 64)
	return v, err == nil
}

// grace waits for CBC only if it may have something to save. Without stdbuf the
// log comes too late to tell.
func (l *logReader) grace() time.Duration {
	if l.incumbent.Load() || l.job.Model.HasIntegers() && !process.CanUnbuffer() {
		return saveTime
	}
	return 0
}

func readSolution(text string, saved []byte, job *adapter.Job, log *logReader) (claim adapter.Claim, ok bool) {
	first, _, _ := strings.Cut(text, "\n")
	status, _, ok := strings.Cut(first, " - objective value")
	objective, duals, values := readSaved(saved, len(job.Model.Rows), len(job.Model.Columns))
	if !ok || values == nil {
		return adapter.Claim{}, false
	}
	claim = adapter.Claim{Status: backend.Unknown}
	switch {
	case status == "Optimal":
		return adapter.Claim{Status: backend.Optimal, Objective: objective, Values: values, Duals: duals}, true
	case status == "Infeasible" || status == "Integer infeasible":
		// The simplex also says this of unbounded models, and preprocessing of
		// those on which it ran out of time.
		return adapter.Claim{Status: backend.Infeasible, Doubtful: !log.searched}, true
	case status == "Unbounded":
		return adapter.Claim{Status: backend.Unbounded}, true
	case strings.HasPrefix(status, "Stopped on time"):
		claim.Limit = backend.TimeLimit
	case strings.HasPrefix(status, "Optimal (within gap"):
		claim.Limit, claim.Reason = backend.OtherLimit, "cbc stopped with a gap left"
	case strings.HasPrefix(status, "Stopped on iterations"):
		claim.Limit, claim.Reason = backend.OtherLimit, "cbc reached a limit on nodes, iterations or solutions"
	default:
		claim.Reason = "cbc ended with the status " + strconv.Quote(status)
	}
	if job.Model.HasIntegers() && !strings.Contains(status, "no integer solution") {
		claim.Values = values
	}
	return claim, true
}

// readSaved decodes the file of -saveSolution: two int32 sizes, then as doubles
// the objective, row activities, row duals, values and reduced costs.
func readSaved(data []byte, rows, columns int) (objective float64, duals, values []float64) {
	var size [2]int32
	numbers := make([]float64, 1+2*rows+2*columns)
	n, err := binary.Decode(data, binary.NativeEndian, size[:])
	if err == nil {
		_, err = binary.Decode(data[n:], binary.NativeEndian, numbers)
	}
	if err != nil || int(size[0]) != rows || int(size[1]) != columns {
		return 0, nil, nil
	}
	return numbers[0], numbers[1+rows:][:rows], numbers[1+2*rows:][:columns]
}
