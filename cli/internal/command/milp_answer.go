package command

import (
	"fmt"
	"io"
	"math"
	"strconv"
	"text/tabwriter"
	"time"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// shownValues is how many columns the text lists without --verbose: a screenful.
const shownValues = 15

// stoppedByBackendLimit is a limit of the solver's own, such as a node count.
const stoppedByBackendLimit core.StopReason = "backend_limit"

var stopReasons = map[backend.Limit]core.StopReason{
	backend.TimeLimit:  core.StoppedByTimeLimit,
	backend.Interrupt:  core.StoppedByInterrupt,
	backend.OtherLimit: stoppedByBackendLimit,
}

// milpAnswer is the JSON that milp writes. Other programs rely on its keys.
type milpAnswer struct {
	Status      backend.Status     `json:"status"`
	StoppedBy   *core.StopReason   `json:"stopped_by"`
	Reason      string             `json:"reason,omitempty"`
	Objective   *float64           `json:"objective"`
	Bound       *float64           `json:"bound"`
	Backend     string             `json:"backend"`
	ConfirmedBy string             `json:"confirmed_by,omitempty"`
	Seconds     float64            `json:"seconds"`
	Values      map[string]float64 `json:"values"`
}

// newMILPAnswer words a result. The model is not needed if res has no point.
func newMILPAnswer(model *modelfmt.Model, res backend.Result, elapsed time.Duration) milpAnswer {
	a := milpAnswer{
		Status:      res.Status,
		Reason:      res.Reason,
		Backend:     res.Backend,
		ConfirmedBy: res.ConfirmedBy,
		Seconds:     elapsed.Seconds(),
		Values:      map[string]float64{},
	}
	if reason, stopped := stopReasons[res.Limit]; stopped && res.Status != backend.Optimal {
		a.StoppedBy = &reason
	}
	if res.HasBound && !math.IsInf(res.Bound, 0) {
		a.Bound = new(unsignedZero(res.Bound))
	}
	if res.HasPoint() {
		a.Objective = new(unsignedZero(res.Objective))
		for j, column := range model.Columns {
			a.Values[column.Name] = unsignedZero(res.Values[j])
		}
	}
	return a
}

// unsignedZero turns −0, which solvers often return, into 0.
func unsignedZero(x float64) float64 {
	if x == 0 {
		return 0
	}
	return x
}

// writeText lists the summary, then up to most of the non-zero values, in the
// model's order.
func (a milpAnswer) writeText(w io.Writer, model *modelfmt.Model, most int) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "Status\t%s\n", a.Status)
	if a.StoppedBy != nil {
		fmt.Fprintf(table, "Stopped by\t%s\n", *a.StoppedBy)
	}
	if a.Reason != "" {
		fmt.Fprintf(table, "Reason\t%s\n", display.Lines(a.Reason))
	}
	if a.Objective != nil {
		fmt.Fprintf(table, "Objective\t%s\n", formatNumber(*a.Objective))
	}
	if a.Bound != nil {
		fmt.Fprintf(table, "Bound\t%s\n", formatNumber(*a.Bound))
	}
	fmt.Fprintf(table, "Backend\t%s\n", display.Lines(a.Backend))
	if a.ConfirmedBy != "" {
		fmt.Fprintf(table, "Confirmed by\t%s\n", display.Lines(a.ConfirmedBy))
	}
	fmt.Fprintf(table, "Seconds\t%.3f\n", a.Seconds)
	if a.Objective != nil {
		a.writeValues(table, model, most)
	}
	return table.Flush()
}

func (a milpAnswer) writeValues(w io.Writer, model *modelfmt.Model, most int) {
	fmt.Fprintln(w)
	nonzero := 0
	for _, column := range model.Columns {
		if value := a.Values[column.Name]; value != 0 {
			if nonzero++; nonzero <= most {
				fmt.Fprintf(w, "%s\t%s\n", display.Lines(column.Name), formatNumber(value))
			}
		}
	}
	switch {
	case nonzero > most:
		fmt.Fprintf(w, "and %d more that are not 0; --verbose lists them\n", nonzero-most)
	case nonzero == 0:
		fmt.Fprintln(w, "Every column is 0.")
	case nonzero < len(model.Columns):
		fmt.Fprintln(w, "Every other column is 0.")
	}
}

// formatNumber leaves out the last digits of a float64, which are round-off.
func formatNumber(x float64) string {
	const digits = 12
	return strconv.FormatFloat(x, 'g', digits, 64)
}
