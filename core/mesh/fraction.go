package mesh

import (
	"fmt"
	"math/big"
	"regexp"
	"sync"
)

// Fraction is the exact number Num/Den. Wherever a [Radio] holds one, the zero
// value stands for 1.
type Fraction struct{ Num, Den int64 }

var one = Fraction{Num: 1, Den: 1}

// maxDigits is how many decimal digits always fit in an int64.
const maxDigits = 18

// fractionSyntax keeps out the other bases and huge exponents that big.Rat takes.
var fractionSyntax = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[+-]?((\d{1,40}\.?\d{0,40}|\.\d{1,40})([eE][+-]?\d{1,2})?|(0|[1-9]\d{0,18})/[1-9]\d{0,18})$`)
})

// ParseFraction reads a decimal such as 1.5, or a fraction such as 2/3, into lowest terms.
func ParseFraction(text string) (Fraction, error) {
	r, ok := new(big.Rat), fractionSyntax().MatchString(text)
	if ok {
		_, ok = r.SetString(text)
	}
	if !ok {
		return Fraction{}, fmt.Errorf("%q is not a decimal such as 1.5 or a fraction such as 2/3", text)
	}
	if !r.Num().IsInt64() || !r.Denom().IsInt64() {
		return Fraction{}, fmt.Errorf("%q has too many digits; use at most %d", text, maxDigits)
	}
	return Fraction{Num: r.Num().Int64(), Den: r.Denom().Int64()}, nil
}

// Float is the nearest floating-point number.
func (f Fraction) Float() float64 {
	f = f.orOne()
	return float64(f.Num) / float64(f.Den)
}

// String returns text that [ParseFraction] reads back: a decimal if a short one is exact.
func (f Fraction) String() string {
	if f = f.orOne(); f.Den == 0 {
		return fmt.Sprint(f.Num, "/0")
	}
	r := f.rat()
	if digits, exact := r.FloatPrec(); exact && digits <= maxDigits {
		return r.FloatString(digits)
	}
	return r.RatString()
}

func (f Fraction) orOne() Fraction {
	if f == (Fraction{}) {
		return one
	}
	return f
}

func (f Fraction) positive() bool { return f == Fraction{} || f.Num > 0 && f.Den > 0 }

func (f Fraction) rat() *big.Rat {
	f = f.orOne()
	return big.NewRat(f.Num, f.Den)
}

// fractionBelow returns the largest fraction that is at most r and has a denominator
// of at most maxDen, by r's continued fraction. The two have the same ⌊j·r⌋ for all
// j up to maxDen. r·maxDen must fit in an int64.
func fractionBelow(r *big.Rat, maxDen int64) Fraction {
	num, den := new(big.Int).Set(r.Num()), new(big.Int).Set(r.Denom())
	older, old := Fraction{Num: 0, Den: 1}, Fraction{Num: 1, Den: 0}
	for below := true; den.Sign() != 0; below = !below {
		term, rest := new(big.Int).QuoRem(num, den, new(big.Int))
		if old.Den > 0 {
			if most := (maxDen - older.Den) / old.Den; term.Cmp(big.NewInt(most)) > 0 {
				if below {
					return Fraction{Num: older.Num + most*old.Num, Den: older.Den + most*old.Den}
				}
				return old
			}
		}
		older, old = old, Fraction{Num: older.Num + term.Int64()*old.Num, Den: older.Den + term.Int64()*old.Den}
		num, den = den, rest
	}
	return old
}
