package formulate

import (
	"slices"
	"strings"

	"github.com/rps/rps/core/mesh"
)

// UnsupportedError refuses a problem that a model cannot express.
type UnsupportedError struct {
	// Model names the model, and Settings what it cannot express.
	Model    string
	Settings []string
}

func (e *UnsupportedError) Error() string {
	return e.Model + " cannot express " + strings.Join(e.Settings, ", or ")
}

// CheckPaper returns an [*UnsupportedError] that names each setting of the problem that
// the paper's program and relaxation cannot express. If there is none, the problem is
// that of its network and its rule on the ideal radio.
func CheckPaper(p *mesh.Problem) error {
	net, interferes := p.Network(), p.Interference() != mesh.Primary
	var overheard, fixed bool
	for i := range net.Len() {
		_, has := p.FixedParent(i)
		overheard, fixed = overheard || !slices.Equal(p.Heard(i), net.Neighbours(i)), fixed || has
	}
	var settings []string
	for _, s := range []struct {
		name    string
		applies bool
	}{
		{"bidirectional interference", p.Interference() == mesh.Bidirectional},
		{"several channels", interferes && p.Channels() > 1},
		{"interference between nodes that have no link", interferes && overheard && !p.HasWires()},
		{"link rates, delivery ratios and headroom", !p.UnitRates()},
		{"a queue limit", p.QueueLimit() > 0},
		{"fixed parents", fixed},
		{"wires", p.HasWires()},
	} {
		if s.applies {
			settings = append(settings, s.name)
		}
	}
	if settings != nil {
		return &UnsupportedError{Model: "the paper's model", Settings: settings}
	}
	return nil
}

// idealProblem is mesh.Ideal, except that the rule must be given.
func idealProblem(net *mesh.Network, o Options) (*mesh.Problem, error) {
	if err := o.Interference.Validate(); err != nil {
		return nil, err
	}
	return mesh.Ideal(net, o.Interference)
}

// newIdealWriter starts the paper's program or relaxation.
func newIdealWriter(model string, net *mesh.Network, o Options) (*writer, error) {
	problem, err := idealProblem(net, o)
	if err == nil {
		err = CheckPaper(problem)
	}
	if err != nil {
		return nil, err
	}
	return newWriter(model, problem, o.MaxBytes), nil
}
