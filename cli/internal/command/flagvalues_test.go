package command

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/spf13/cobra"
)

func TestDuration(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"0": 0, "90": 90 * time.Second, "0.25": 250 * time.Millisecond, "1m30s": 90 * time.Second, "1e-12": time.Nanosecond,
	} {
		var d duration
		if err := d.Set(text); err != nil || time.Duration(d) != want {
			t.Errorf("%q gave %v, %v; want %v", text, time.Duration(d), err, want)
		}
	}
	for _, text := range []string{"", "-1", "-1s", "NaN", "inf", "1e30", "5 minutes"} {
		if new(duration).Set(text) == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}

func TestSettingsKeepValuesWhole(t *testing.T) {
	var s settings
	for _, pair := range []string{"a=1", `b="x,y=z"`, "c=", "a=2"} {
		if err := s.Set(pair); err != nil {
			t.Fatal(err)
		}
	}
	if diff := cmp.Diff(settings{"a": "2", "b": `"x,y=z"`, "c": ""}, s); diff != "" {
		t.Error(diff)
	}
}

func TestPolishOfZeroIsOff(t *testing.T) {
	for text, want := range map[string]time.Duration{"0": -1, "0s": -1, "1.5": 1500 * time.Millisecond} {
		var cmd cobra.Command
		var got time.Duration
		polishFlag(&cmd, &got)
		if err := cmd.Flags().Set("polish", text); err != nil || got != want {
			t.Errorf("--polish %s gave %v, %v; want %v", text, got, err, want)
		}
	}
}
