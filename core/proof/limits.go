package proof

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
)

// MaxBytes is the longest text that [Decode] reads.
const MaxBytes = 64 << 20

// The other limits of a certificate, which bound the time and memory of a check.
const (
	maxObjects       = 1 << 20
	maxEntries       = 1 << 23
	maxBound         = 1_000_000_000
	maxBoundarySlots = 256
	maxDepth         = 10_000
	maxSearchedArcs  = 1 << 14 // in a cut whose capacity takes a search to prove
	maxSearchedLinks = 64      // in the forest of a Search: a set of them is one word
	maxWork          = 1 << 30 // in units of about one operation on a word
)

// Amounts of work.
const (
	arcWork    = 8       // handling one arc, with a division or two
	keptWork   = 32      // keeping a word, so that maxWork also bounds memory
	pollPeriod = 1 << 16 // between two looks at the context
)

// ErrLimit is wrapped by the error for a certificate that is too large, or too much work,
// to check. Its bound may be true, but is not proven.
var ErrLimit = errors.New("over the checker's limit")

// refusal ends a check at once. It is the only panic, and never leaves the package.
type refusal struct{ error }

func refuse(format string, args ...any) { panic(refusal{fmt.Errorf(format, args...)}) }

func limit(n, most int64, what string) {
	if n > most {
		refuse("%w of %d %s", ErrLimit, most, what)
	}
}

// attempt runs f and returns its refusal, if any.
func attempt(f func()) (err error) {
	defer func() {
		if r := recover(); r != nil {
			refused, ok := r.(refusal)
			if !ok {
				panic(r)
			}
			err = refused.error
		}
	}()
	f()
	return nil
}

// meter counts work, and refuses to go on once it is too much or the context is done.
type meter struct {
	ctx              context.Context
	work, poll, most int64
}

func (m *meter) spend(work int) {
	if m.work += int64(work); m.work >= m.poll {
		m.checkpoint()
	}
}

func (m *meter) checkpoint() {
	limit(m.work, m.most, "units of work")
	if err := m.ctx.Err(); err != nil {
		refuse("%w", err)
	}
	m.poll = m.work + pollPeriod
}

// infinite is the least value of an empty set. The results of add, mul and mulDiv are exact,
// and strictly between ±infinite.
const infinite = math.MaxInt64

func overflow() { refuse("%w of 64 bits in a number", ErrLimit) }

func add(a, b int64) int64 {
	sum := a + b
	if (sum < a) != (b < 0) || sum == infinite || sum <= -infinite {
		overflow()
	}
	return sum
}

// mul returns a·b, for b ≥ 0.
func mul(a, b int64) int64 {
	if high, low := bits.Mul64(uint64(max(a, -a)), uint64(b)); high != 0 || low >= infinite {
		overflow()
	}
	return a * b
}

// mulDiv returns a·b/d rounded down and rounded up, for a, b ≥ 0 and d > 0.
func mulDiv(a, b, d int64) (floor, ceil int64) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high<<1|low>>63 >= uint64(d) {
		overflow()
	}
	quotient, rest := bits.Div64(high, low, uint64(d))
	return int64(quotient), add(int64(quotient), int64(min(rest, 1)))
}

// ceilDiv returns ⌈a/b⌉, for a ≥ 0 and b > 0.
func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
