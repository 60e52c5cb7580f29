package proof

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"
)

// The limits of a certificate, which bound the time and memory of a check.
const (
	maxBytes         = 64 << 20
	maxObjects       = 1 << 20
	maxBound         = 1_000_000_000
	maxBoundarySlots = 256
	maxDepth         = 10_000
	maxSearchedArcs  = 1 << 14 // in a cut whose capacity takes a search to prove
	maxSearchedLinks = 64      // in the forest of a Search: a set of them is one word
	maxWork          = 1 << 30 // in units of about one operation on a word
)

// What some operations count as, in units of work.
const (
	arcWork    = 8       // handling one arc, with a division or two
	keptWork   = 16      // keeping a word in memory, so that maxWork bounds memory too
	pollPeriod = 1 << 16 // between two looks at the context
)

// ErrLimit is wrapped by the error for a certificate that is too large, or too much work,
// to check. Its bound may be true, but is not proven.
var ErrLimit = errors.New("over the checker's limit")

func overLimit(limit int64, what string) error {
	return fmt.Errorf("%w of %d %s", ErrLimit, limit, what)
}

// meter counts work and does checked arithmetic. It keeps the first error, after which
// its numbers mean nothing, so a verdict counts only while err is nil.
type meter struct {
	ctx               context.Context
	work, poll, limit int64
	err               error
}

// spend reports whether the check may go on to do that much work.
func (m *meter) spend(work int) bool {
	if m.work += int64(work); m.work >= m.poll {
		m.checkpoint()
	}
	return m.err == nil
}

func (m *meter) checkpoint() {
	m.poll = min(m.work+pollPeriod, m.limit)
	m.fail(m.ctx.Err())
	if m.work > m.limit {
		m.fail(overLimit(m.limit, "units of work"))
	}
}

func (m *meter) fail(err error) {
	if m.err == nil {
		m.err = err
	}
}

var errOverflow = fmt.Errorf("a number is %w of 64 bits", ErrLimit)

func (m *meter) add(a, b int64) int64 {
	sum := a + b
	if (sum < a) != (b < 0) {
		m.fail(errOverflow)
	}
	return sum
}

// mul returns a·b, for b ≥ 0.
func (m *meter) mul(a, b int64) int64 {
	high, low := bits.Mul64(uint64(max(a, -a)), uint64(b))
	if high != 0 || low > math.MaxInt64 {
		m.fail(errOverflow)
	}
	return a * b
}

// mulDiv returns a·b/d rounded down and rounded up, for a, b ≥ 0 and d > 0.
func (m *meter) mulDiv(a, b, d int64) (floor, ceil int64) {
	high, low := bits.Mul64(uint64(a), uint64(b))
	if high<<1|low>>63 >= uint64(d) || high > math.MaxInt64 {
		m.fail(errOverflow)
		return 0, 0
	}
	quotient, rest := bits.Div64(high, low, uint64(d))
	return int64(quotient), m.add(int64(quotient), int64(min(rest, 1)))
}

// ceilDiv returns ⌈a/b⌉, for a ≥ 0 and b > 0.
func ceilDiv(a, b int64) int64 { return (a + b - 1) / b }
