package conformance

import (
	"fmt"
	"strings"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// mostShown is how many items of a list a failure prints.
const mostShown = 16

// failure sets out all that an author needs to repeat a fault.
func (s *session) failure(fault, expected, given string) error {
	title := "model"
	if s.updates > 0 {
		title = fmt.Sprintf("model, after update %d", s.updates)
	}
	return fmt.Errorf("%s\n%s:\n%s\nexpected: %s\ngiven:    %s", fault, title, showModel(s.model), expected, given)
}

func (a answer) String() string {
	text := string(a.status)
	if a.status == backend.Optimal {
		text += fmt.Sprintf(", objective %v", a.optimum)
	}
	if a.duals != nil {
		text += ", duals " + showValues(a.duals)
	}
	if a.limit != backend.NoLimit {
		text += fmt.Sprintf("; or feasible or unknown, with limit %s", a.limit)
	}
	return text
}

func showResult(r backend.Result) string {
	text := string(r.Status)
	if text == "" {
		text = "no status"
	}
	if r.Limit != backend.NoLimit {
		text += ", limit " + string(r.Limit)
	}
	if r.HasPoint() || len(r.Values) > 0 {
		text += fmt.Sprintf(", objective %v at x = %s", r.Objective, showValues(r.Values))
	}
	if r.HasBound {
		text += fmt.Sprintf(", bound %v", r.Bound)
	}
	if len(r.Duals) > 0 {
		text += ", duals " + showValues(r.Duals)
	}
	if r.Reason != "" {
		text += fmt.Sprintf(", reason %q", r.Reason)
	}
	return text
}

// showModel writes m as indented algebra, with column j as xj.
func showModel(m *modelfmt.Model) string {
	var costs []modelfmt.Term
	for j, c := range m.Columns {
		if c.Cost != 0 {
			costs = append(costs, modelfmt.Var(j).Times(c.Cost))
		}
	}
	objective := "minimise " + showSum(costs)
	if m.Maximize {
		objective = "maximise " + showSum(costs)
	}
	if m.Offset != 0 {
		objective += fmt.Sprintf(" + %v", m.Offset)
	}
	lines := []string{objective}
	lines = append(lines, showEach(m.Rows, "rows", func(i int, r modelfmt.Row) string {
		return fmt.Sprintf("row %d: %s", i, showRange(r.Lower, showSum(r.Terms), r.Upper))
	})...)
	lines = append(lines, showEach(m.Columns, "columns", showColumn)...)
	return "  " + strings.ReplaceAll(strings.Join(lines, "\n  "), "+ -", "- ")
}

func showColumn(j int, c modelfmt.Column) string {
	text := showRange(c.Lower, fmt.Sprintf("x%d", j), c.Upper)
	if c.Integer {
		text += ", integer"
	}
	if c.Name != "" {
		text += fmt.Sprintf(", named %.40q", c.Name)
	}
	return text
}

func showRange(lower float64, body string, upper float64) string {
	switch {
	case lower == upper:
		return fmt.Sprintf("%s = %v", body, upper)
	case lower == -inf && upper == inf:
		return body + " free"
	case lower == -inf:
		return fmt.Sprintf("%s <= %v", body, upper)
	case upper == inf:
		return fmt.Sprintf("%s >= %v", body, lower)
	}
	return fmt.Sprintf("%v <= %s <= %v", lower, body, upper)
}

func showSum(terms []modelfmt.Term) string {
	if len(terms) == 0 {
		return "0"
	}
	return strings.Join(showEach(terms, "terms", func(_ int, t modelfmt.Term) string {
		return fmt.Sprintf("%v x%d", t.Coef, t.Var)
	}), " + ")
}

func showValues(values []float64) string {
	each := showEach(values, "values", func(_ int, v float64) string { return fmt.Sprint(v) })
	return "[" + strings.Join(each, " ") + "]"
}

func showEach[T any](items []T, noun string, show func(int, T) string) []string {
	var shown []string
	for i, item := range items {
		if i == mostShown {
			return append(shown, fmt.Sprintf("(%d more %s)", len(items)-i, noun))
		}
		shown = append(shown, show(i, item))
	}
	return shown
}
