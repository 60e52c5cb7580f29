package netgraph

import "testing"

func TestDegrees(t *testing.T) {
	for text, want := range map[string]float64{
		"33.5": 33.5, "-33,500": -33.5, "33.5° S": -33.5, "N33 30": 33.5, `33°30'45"s`: -33.5125, "-0°30′": -0.5,
	} {
		if got, err := ParseField(Latitude, text, nil); err != nil || got != want {
			t.Errorf("%q = %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"91", "-33 S", "33 E", "33°60'", "33.5°30'", "S"} {
		if got, err := ParseField(Latitude, text, nil); err == nil {
			t.Errorf("%q = %v, want an error", text, got)
		}
	}
}
