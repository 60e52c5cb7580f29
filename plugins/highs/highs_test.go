package highs_test

import (
	"testing"

	"github.com/rps/rps/internal/testenv"
	"github.com/rps/rps/plugins/conformance"
	"github.com/rps/rps/plugins/highs"
)

func TestConformance(t *testing.T) {
	testenv.Program(t, "highs", "RPS_HIGHS")
	conformance.Test(t, highs.New())
}
