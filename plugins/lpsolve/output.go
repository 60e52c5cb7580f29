package lpsolve

import (
	"strconv"
	"strings"

	"github.com/rps/rps/plugins/internal/adapter"
)

// boundDigits is how many digits of the root's bound are believed. More are
// printed, but they are below the solver's tolerances.
const boundDigits = 7

// outputReader follows standard output, where the log, each incumbent and the
// answer all appear.
type outputReader struct {
	job *adapter.Job

	objective     float64
	values, duals []float64
	complaint     string

	// filling is the list that "name value" lines are being added to, if any.
	filling *[]float64
	point   []float64
}

func (o *outputReader) line(line string) {
	switch {
	case strings.HasPrefix(line, "_"): // a generated name
		o.entry(line)
	case strings.HasPrefix(line, "Actual values of the variables"):
		o.point, o.filling = nil, &o.point
	case strings.HasPrefix(line, "Dual values with"):
		o.duals, o.filling = nil, &o.duals
	case strings.HasPrefix(line, "Value of objective function:"):
		o.values = nil
		o.objective, _ = strconv.ParseFloat(line[strings.LastIndex(line, " ")+1:], 64)
	case strings.HasPrefix(line, "Relaxed solution"):
		if fields := strings.Fields(line); len(fields) > 2 {
			o.job.PrintedBound(fields[2], boundDigits)
		}
	case strings.HasPrefix(line, "Error, Unrecognized command line argument"):
		o.complaint = line
	}
}

func (o *outputReader) entry(line string) {
	if o.filling == nil {
		return
	}
	_, rest, _ := strings.Cut(line, " ")
	number, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
	v, err := strconv.ParseFloat(number, 64)
	if err != nil {
		o.filling = nil
		return
	}
	*o.filling = append(*o.filling, v)
	switch {
	case o.filling == &o.duals && len(o.duals) == len(o.job.Model.Rows):
		o.filling = nil
	case o.filling == &o.point && len(o.point) == len(o.job.Model.Columns):
		o.values, o.filling = o.point, nil
		o.job.OnPoint(o.point)
	}
}
