package proof

import (
	"context"

	"github.com/rps/rps/core/mesh"
)

// CheckWithin is [Check] under another limit of work. It also returns the work done.
func CheckWithin(ctx context.Context, p *mesh.Problem, cert *Certificate, most int64) (int64, error) {
	c := newChecker(ctx, p, cert)
	c.most = most
	err := c.check()
	return c.work, err
}

// SpendAll does more work than a check may.
func SpendAll() {
	for m := (meter{ctx: context.Background(), most: maxWork}); m.work <= maxWork+pollPeriod; {
		m.spend(pollPeriod)
	}
}

var Attempt, Add, Mul, MulDiv = attempt, add, mul, mulDiv
