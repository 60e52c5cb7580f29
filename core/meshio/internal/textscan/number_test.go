package textscan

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
		{text: "1,2,3", err: ErrNotNumber},
		{text: "12 34", err: ErrNotNumber},
		{text: "1.2.3", err: ErrNotNumber},
		{text: "0x10", err: ErrNotNumber},
		{text: "1_000", err: ErrNotNumber},
		{text: "1e999", err: ErrNotNumber},
	} {
		style := NewNumberStyle("")
		style.Observe(c.beside, true)
		if got, err := style.Parse(c.text, false); got != c.want || !errors.Is(err, c.err) {
			t.Errorf("%q beside %q = %v, %v; want %v, %v", c.text, c.beside, got, err, c.want, c.err)
		}
	}
}
