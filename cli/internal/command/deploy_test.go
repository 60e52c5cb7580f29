package command

import (
	"encoding/json"
	"path/filepath"
	"testing"
)

// The way from a trace to firmware, as docs/tsch.md shows it.
func TestFromATraceToFirmware(t *testing.T) {
	const trace = "../../../examples/site.k7"
	dir := t.TempDir()
	succeed := func(stdin string, args ...string) string {
		t.Helper()
		got := execute(t, stdin, args...)
		if got.code != exitOK || got.stderr != "" {
			t.Fatalf("%v gave %+v", args, got)
		}
		return got.stdout
	}
	plan := succeed("", "solve", trace, "--gateway", "0", "--radio", "tsch", "--work-limit", "0.2", "--format", "json")
	succeed(plan, "deploy", trace, "-", "--target", "contiki-ng", "--dir", dir)
	succeed(plan, "deploy", trace, "-", "--target", "tsch-sim", "--dir", filepath.Join(dir, "trial"))
	var simulated struct {
		Delivered float64 `json:"delivered"`
		InFrame   float64 `json:"in_frame"`
	}
	err := json.Unmarshal([]byte(succeed(plan, "simulate", trace, "-", "--format", "json")), &simulated)
	if err != nil || simulated.Delivered < 0.998 || simulated.InFrame < 0.75 || simulated.InFrame == 1 {
		t.Errorf("got %+v, %v; want nearly all packets, some of them late", simulated, err)
	}
}
