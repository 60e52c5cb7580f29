package conformance_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/conformance"
	"github.com/rps/rps/plugins/native"
)

func runCase(t *testing.T, name string, b backend.Backend, timeout time.Duration) error {
	t.Helper()
	cases := conformance.Cases()
	i := slices.IndexFunc(cases, func(c conformance.Case) bool { return c.Name == name })
	if i < 0 {
		t.Fatalf("there is no case %s", name)
	}
	ctx, cancel := context.WithTimeout(t.Context(), timeout)
	defer cancel()
	return cases[i].Run(ctx, b)
}

func TestEachFaultIsCaught(t *testing.T) {
	for _, f := range faults() {
		t.Run(f.name, func(t *testing.T) {
			timeout := conformance.Timeout
			if f.message == noAnswer {
				timeout = 500 * time.Millisecond
			}
			f.fault.Backend = native.New()
			err := runCase(t, f.caughtBy, f.fault, timeout)
			if err == nil || errors.Is(err, conformance.ErrSkipped) || !strings.Contains(err.Error(), f.message) {
				t.Errorf("%s gave: %v\nwant a failure with %q", f.caughtBy, err, f.message)
			}
		})
	}
}

func TestUnclaimedCapabilitiesAreSkipped(t *testing.T) {
	for name, drop := range map[string]func(*backend.Info){
		"outcome/optimal/lp":       func(i *backend.Info) { i.Capabilities.Continuous = false },
		"bounds/no-upper/integer":  func(i *backend.Info) { i.Capabilities.Continuous = false },
		"outcome/mixed":            func(i *backend.Info) { i.Capabilities.Integer = false },
		"duals/minimise":           func(i *backend.Info) { i.Capabilities.Duals = false },
		"start/is-used":            func(i *backend.Info) { i.Capabilities.Start = false },
		"stop/keeps-the-incumbent": func(i *backend.Info) { i.Capabilities.Progress = false },
		"options/two-threads":      func(i *backend.Info) { i.Capabilities.Threads = false },
		"options/seed-repeats":     func(i *backend.Info) { i.Capabilities.Seed = false },
	} {
		err := runCase(t, name, faulty{Backend: native.New(), info: drop}, conformance.Timeout)
		if !errors.Is(err, conformance.ErrSkipped) {
			t.Errorf("%s gave %v, want a skip", name, err)
		}
	}
}
