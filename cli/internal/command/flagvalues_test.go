package command

import (
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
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
