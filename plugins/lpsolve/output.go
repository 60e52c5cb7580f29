package lpsolve

import (
	"fmt"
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

	objective float64
	values    []float64 // the last point printed in full
	partial   []float64 // the point being printed, or nil
	complaint string
}

func (o *outputReader) line(line string) {
	switch {
	case o.partial != nil:
		o.value(line)
	case strings.HasPrefix(line, "Actual values of the variables"):
		o.partial = make([]float64, 0, len(o.job.Model.Columns))
	case strings.HasPrefix(line, "Value of objective function:"):
		o.values = nil
		o.objective, _ = strconv.ParseFloat(lastWord(line), 64)
	case strings.HasPrefix(line, "Relaxed solution"):
		var root float64
		if _, err := fmt.Sscanf(line, "Relaxed solution %g after", &root); err == nil {
			o.job.PrintedBound(root, boundDigits)
		}
	case strings.HasPrefix(line, "Error, Unrecognized command line argument"):
		o.complaint = line
	}
}

func (o *outputReader) value(line string) {
	v, err := strconv.ParseFloat(lastWord(line), 64)
	if err != nil || !strings.HasPrefix(line, "C") {
		return // a line of the log
	}
	if o.partial = append(o.partial, v); len(o.partial) == len(o.job.Model.Columns) {
		o.values, o.partial = o.partial, nil
		if o.job.Model.HasIntegers() {
			o.job.OnPoint(o.values)
		}
	}
}

func lastWord(line string) string { return line[strings.LastIndex(line, " ")+1:] }
