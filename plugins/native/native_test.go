package native_test

import (
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/conformance"
	"github.com/rps/rps/plugins/native"
)

func load(tb testing.TB, model *modelfmt.Model) backend.Session {
	tb.Helper()
	session, err := native.New().Load(tb.Context(), model)
	if err != nil {
		tb.Fatal(err)
	}
	return session
}

func TestConformance(t *testing.T) { conformance.Test(t, native.New()) }
