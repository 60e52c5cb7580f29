// Package modelfile reads a model from a file of either format.
package modelfile

import (
	"context"
	"errors"
	"io"
	"regexp"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/internal/text"
	"github.com/rps/rps/modelfmt/lp"
	"github.com/rps/rps/modelfmt/mps"
)

// An MPS file begins with a * comment or a section's name, so the first word tells.
var (
	lpSolveStart = regexp.MustCompile(`(?i)^\s*(/\*|//|(max|min)[a-z]*\s*:[^;]*;)`)
	lpStart      = regexp.MustCompile(`(?i)^\s*(\\|(max|min)(imi[sz]e|imum)?\b)`)
)

// Read parses an MPS or CPLEX LP file, gzipped or not, and tells which by its
// content. The warnings are those of [mps.ReadWithWarnings].
func Read(ctx context.Context, r io.Reader) (m *modelfmt.Model, warnings []string, err error) {
	content, err := text.Open(r)
	if err != nil {
		return nil, nil, err
	}
	start, _ := content.Peek(text.BufferSize) // reading meets any error again
	switch {
	case lpSolveStart.Match(start):
		return nil, nil, errors.New("this is lp_solve's own LP format, not CPLEX's; convert it with: lp_solve -parse_only FILE -wfmps model.mps")
	case lpStart.Match(start):
		m, err = lp.Read(ctx, content)
		return m, nil, err
	}
	return mps.ReadWithWarnings(ctx, content)
}
