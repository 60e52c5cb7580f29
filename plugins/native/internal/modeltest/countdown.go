package modeltest

import "context"

// Countdown is a context that ends after it has been asked so many times, which
// stops a solve at a repeatable point in any phase.
type Countdown struct {
	context.Context
	// Left falls below 0 by the times that it is asked after that.
	Left int
}

// Err counts a question.
func (c *Countdown) Err() error {
	if c.Left--; c.Left < 0 {
		return context.Canceled
	}
	return nil
}
