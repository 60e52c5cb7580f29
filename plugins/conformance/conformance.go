// Package conformance is the suite that every backend passes.
//
// Call [Test] from a Go test, or run the same cases on a plugin in any language
// with "rpsctl plugin test". Each case knows its answer beforehand: by hand, by
// construction or by exhaustive search, never from another solver.
package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/plugins/backend"
)

// Timeout is the usual time allowed for one case. A sound backend needs about a
// second at most; the rest is for busy machines.
const Timeout = 2 * time.Minute

// ErrSkipped is wrapped by the error of a case that needs a capability which
// the backend does not claim.
var ErrSkipped = errors.New("skipped")

// Case is one named check of a backend.
type Case struct {
	// Name is "topic/subject", followed by "/lp" or "/integer" when one model is
	// tried with both kinds of column.
	Name string

	needs backend.Capabilities
	run   func(context.Context, *trial) error
}

// Cases returns the whole suite, simplest first.
func Cases() []Case {
	return slices.Concat(
		describeCases(), outcomeCases(), boundCases(), rowCases(), objectiveCases(), emptyCases(),
		precisionCases(), dualCases(), randomCases(), mixedCases(), updateCases(), sessionCases(), startCases(),
		optionCases(), limitCases(), sizeCases(),
	)
}

// Run tries the case on b. It returns nil for a pass and wraps [ErrSkipped] for
// a skip. Any other error is a failure, and shows the model, the expected answer
// and the given one. Run gives up on a backend that is still busy when ctx ends.
func (c Case) Run(ctx context.Context, b backend.Backend) error {
	info, err := await(ctx, func() (backend.Info, error) { return b.Describe(ctx) })
	if err != nil {
		return fmt.Errorf("describing the backend: %w", err)
	}
	if info.Unavailable != "" {
		return fmt.Errorf("the backend is unavailable: %s", info.Unavailable)
	}
	if missing := unclaimed(c.needs, info.Capabilities); len(missing) > 0 {
		return fmt.Errorf("%w: does not claim %s", ErrSkipped, strings.Join(missing, ", "))
	}
	t := &trial{backend: b, info: info}
	err = c.run(ctx, t)
	if closeErr := t.close(ctx); err == nil {
		err = closeErr
	}
	return err
}

// Test runs every case on b, each as a subtest of t.
func Test(t *testing.T, b backend.Backend) {
	t.Helper()
	for _, c := range Cases() {
		t.Run(c.Name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), Timeout)
			defer cancel()
			switch err := c.Run(ctx, b); {
			case errors.Is(err, ErrSkipped):
				t.Skip(err)
			case err != nil:
				t.Errorf("\n%v", err)
			}
		})
	}
}

func unclaimed(needs, claims backend.Capabilities) []string {
	var missing []string
	for _, c := range []struct {
		name            string
		needed, claimed bool
	}{
		{"continuous", needs.Continuous, claims.Continuous},
		{"integer", needs.Integer, claims.Integer},
		{"duals", needs.Duals, claims.Duals},
		{"start", needs.Start, claims.Start},
		{"progress", needs.Progress, claims.Progress},
		{"threads", needs.Threads, claims.Threads},
		{"seed", needs.Seed, claims.Seed},
	} {
		if c.needed && !c.claimed {
			missing = append(missing, c.name)
		}
	}
	return missing
}
