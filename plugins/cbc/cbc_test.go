package cbc_test

import (
	"testing"

	"github.com/rps/rps/internal/testenv"
	"github.com/rps/rps/plugins/cbc"
	"github.com/rps/rps/plugins/conformance"
)

func TestConformance(t *testing.T) {
	testenv.Program(t, "cbc", "RPS_CBC")
	conformance.Test(t, cbc.New())
}
