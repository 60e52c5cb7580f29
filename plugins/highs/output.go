package highs

import (
	"bytes"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/adapter"
)

// boundDigits is how many digits of a logged bound are believed. More are
// printed, but they are below the solver's tolerances.
const boundDigits = 7

// tableRow captures BestBound from a row of the branch-and-bound table.
var tableRow = regexp.MustCompile(`^(?:[A-Za-z] +)?\d\S* +\d\S* +\d\S* +[\d.]+% +(\S+)`)

// modelLine shows that the options and the model have been read.
var modelLine = regexp.MustCompile(` has \d+ rows?;`)

// logReader follows the log, and the file to which each incumbent is appended.
type logReader struct {
	job        *adapter.Job
	incumbents *os.File
	unread     bytes.Buffer
	bound      float64 // the latest, or -∞
	// complaint is an error from before the solve started. A later one is
	// numerical trouble, which a careful run may avoid.
	complaint string
	started   bool
}

func (l *logReader) line(line string) {
	if row := tableRow.FindStringSubmatch(line); row != nil {
		l.readIncumbents()
		l.readBound(row[1])
	} else if bound, ok := strings.CutPrefix(line, "Dual bound"); ok {
		l.readBound(strings.TrimSpace(bound))
	} else if modelLine.MatchString(line) {
		l.started = true
	} else if strings.HasPrefix(line, "ERROR") && l.complaint == "" && !l.started {
		l.complaint = line
	}
}

func (l *logReader) readBound(text string) {
	if v, err := strconv.ParseFloat(text, 64); err == nil {
		l.bound = v
		l.job.PrintedBound(v, boundDigits)
	}
}

// readIncumbents reports the newest point that has been written in full.
func (l *logReader) readIncumbents() {
	if l.incumbents == nil {
		file, err := os.Open(l.job.Path(".incumbents"))
		if err != nil {
			return
		}
		l.incumbents = file
	}
	_, _ = l.unread.ReadFrom(l.incumbents) // what cannot be read is only news lost
	var newest []float64
	for text := l.unread.String(); ; {
		x, rest := readBlock(text, "Columns", len(l.job.Model.Columns))
		if x == nil {
			break
		}
		l.unread.Next(len(text) - len(rest))
		newest, text = x, rest
	}
	if newest != nil {
		l.job.OnPoint(newest)
	}
}

func (l *logReader) close() {
	if l.incumbents != nil {
		_ = l.incumbents.Close()
	}
}

// readBlock returns the values of the n "name value" lines after the first
// "# kind n", and the text that follows, or nil if they are not all there.
func readBlock(text, kind string, n int) (values []float64, rest string) {
	_, text, _ = strings.Cut(text, "# "+kind+" "+strconv.Itoa(n))
	_, text, _ = strings.Cut(text, "\n")
	values = make([]float64, n)
	for i := range values {
		line, after, whole := strings.Cut(text, "\n")
		_, number, _ := strings.Cut(strings.TrimSpace(line), " ")
		v, err := strconv.ParseFloat(number, 64)
		if err != nil || !whole {
			return nil, ""
		}
		values[i], text = v, after
	}
	return values, text
}

func readSolution(text string, job *adapter.Job, bound float64) adapter.Claim {
	_, text, _ = strings.Cut(text, "\n")
	status, text, _ := strings.Cut(text, "\n")
	primal, dual, _ := strings.Cut(text, "# Dual solution values")
	claim := adapter.Claim{Status: backend.Unknown}
	switch status = strings.TrimSpace(status); {
	case status == "Infeasible":
		return adapter.Claim{Status: backend.Infeasible}
	case status == "Unbounded":
		claim.Status = backend.Unbounded
	case status == "Primal infeasible or unbounded":
		claim.Status = backend.InfeasibleOrUnbounded
	case status == "Optimal":
		claim.Status = backend.Optimal
	case status == "Time limit reached":
		claim.Limit = backend.TimeLimit
	case strings.Contains(status, "limit reached") || strings.Contains(status, "objective reached"):
		claim.Limit, claim.Reason = backend.OtherLimit, "highs: "+status
	default:
		claim.Reason = "highs ended with the status " + strconv.Quote(status)
	}
	claim.Values, _ = readBlock(primal, "Columns", len(job.Model.Columns))
	if claim.Status != backend.Optimal || claim.Values == nil {
		return claim
	}
	claim.Objective = job.Model.Objective(claim.Values)
	if !job.Model.HasIntegers() {
		claim.Duals, _ = readBlock(dual, "Rows", len(job.Model.Rows))
	} else if bound < claim.Objective && !adapter.Agree(bound, claim.Objective) {
		// HiGHS also says Optimal when it stops at a gap that the user allowed.
		claim.Status, claim.Limit, claim.Reason = backend.Unknown, backend.OtherLimit, "highs stopped with a gap left"
	}
	return claim
}
