package mesh

import (
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestParseFraction(t *testing.T) {
	for text, want := range map[string]Fraction{
		"1.5": {3, 2}, "4/6": {2, 3}, "0": {0, 1}, "-.25": {-1, 4}, "+2.": {2, 1}, "010": {10, 1},
		"5e-1": {1, 2}, "1.2E2": {120, 1}, "0.5" + strings.Repeat("0", 30): {1, 2},
	} {
		if got, err := ParseFraction(text); err != nil || got != want {
			t.Errorf("%q: got %#v, %v; want %#v", text, got, err, want)
		}
	}
	for want, texts := range map[string][]string{
		"is not a decimal": {"", " 1", ".", "1/0", "1/-2", "1.5/2", "010/3", "0x10", "1_0", "1,5", "NaN", "Inf", "1e999999999"},
		"too many digits":  {"1e19", "1e-19", "9999999999999999999/2"},
	} {
		for _, text := range texts {
			if got, err := ParseFraction(text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, %v; want %q", text, got, err, want)
			}
		}
	}
}

func TestFractionStringReadsBack(t *testing.T) {
	for f, want := range map[Fraction]string{{}: "1", {6, 4}: "1.5", {2, 3}: "2/3", {0, 5}: "0", {1, -2}: "-0.5", {3, 0}: "3/0"} {
		if got := f.String(); got != want {
			t.Errorf("%#v: got %q, want %q", f, got, want)
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		f := Fraction{Num: rng.Int64() >> rng.IntN(63), Den: 1 << rng.IntN(63)}
		if rng.IntN(2) == 0 {
			f.Den = 1 + rng.Int64N(f.Den)
		}
		if back, err := ParseFraction(f.String()); err != nil || back.rat().Cmp(f.rat()) != 0 {
			t.Fatalf("%#v came back as %#v, %v", f, back, err)
		}
	}
}

func TestFractionBelowIsTheLargest(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 5000 {
		num, den, maxDen := rng.Int64N(400), 1+rng.Int64N(200), 1+rng.Int64N(60)
		want := Fraction{Num: 0, Den: 1}
		for d := int64(1); d <= maxDen; d++ {
			if n := num * d / den; n*want.Den > want.Num*d {
				want = Fraction{Num: n, Den: d}
			}
		}
		if got := fractionBelow(big.NewRat(num, den), maxDen); got != want {
			t.Fatalf("below %d/%d with at most %d: got %#v, want %#v", num, den, maxDen, got, want)
		}
	}
}
