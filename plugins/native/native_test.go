package native_test

import (
	"testing"

	"github.com/rps/rps/plugins/conformance"
	"github.com/rps/rps/plugins/native"
)

func TestConformance(t *testing.T) { conformance.Test(t, native.New()) }
