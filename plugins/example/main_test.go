package main

import (
	"testing"

	"github.com/rps/rps/plugins/conformance"
)

func TestConformance(t *testing.T) {
	conformance.Test(t, newBackend())
}
