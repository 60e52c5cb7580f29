package lpsolve_test

import (
	"testing"

	"github.com/rps/rps/internal/testenv"
	"github.com/rps/rps/plugins/conformance"
	"github.com/rps/rps/plugins/lpsolve"
)

func TestConformance(t *testing.T) {
	testenv.Program(t, "lp_solve", "RPS_LP_SOLVE")
	conformance.Test(t, lpsolve.New())
}
