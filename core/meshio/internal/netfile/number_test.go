package netfile

import (
	"errors"
	"testing"
)

func TestNumbers(t *testing.T) {
	for _, c := range []struct {
		text, beside string
		want         float64
		err          error
	}{
		{text: "-1.5e2", want: -150},
		{text: "1,5", want: 1.5},
		{text: "1,5E2", want: 150},
		{text: "0,125", want: 0.125},
		{text: "1234,567", want: 1234.567},
		{text: "1.234", want: 1.234},
		{text: "1.234,5", want: 1234.5},
		{text: "1,234.5", want: 1234.5},
		{text: "1,234,567", want: 1234567},
		{text: "−1\u202f234,5", want: -1234.5},
		{text: "1'234.5", want: 1234.5},
		{text: "1,234", beside: "2,5", want: 1.234},
		{text: "1,234", beside: "2,000.5", want: 1234},
		{text: "1.234", beside: "2.000,5", want: 1234},
		{text: "1,234", err: errAmbiguous},
		{text: "1,234", beside: "2.5", err: errAmbiguous},
		{text: "1.234", beside: "2,5", err: errAmbiguous},
		{text: "1,2,3", err: errNotNumber},
		{text: "12 34", err: errNotNumber},
		{text: "1.2.3", err: errNotNumber},
		{text: "0x10", err: errNotNumber},
		{text: "1_000", err: errNotNumber},
		{text: "1e999", err: errNotNumber},
	} {
		style := newNumberStyle("")
		style.observe(X, c.beside)
		if got, err := style.parse(c.text, false); got != c.want || !errors.Is(err, c.err) {
			t.Errorf("%q beside %q = %v, %v; want %v, %v", c.text, c.beside, got, err, c.want, c.err)
		}
	}
}

func TestDegrees(t *testing.T) {
	for text, want := range map[string]float64{
		"33.5": 33.5, "-33,500": -33.5, "33.5° S": -33.5, "N33 30": 33.5, `33°30'45"s`: -33.5125, "-0°30′": -0.5,
	} {
		if got, err := parseField(Latitude, text, nil); err != nil || got != want {
			t.Errorf("%q = %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"91", "-33 S", "33 E", "33°60'", "33.5°30'", "S"} {
		if got, err := parseField(Latitude, text, nil); err == nil {
			t.Errorf("%q = %v, want an error", text, got)
		}
	}
}
