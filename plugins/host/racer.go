package host

import (
	"context"
	"slices"
	"sync"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// racer is one member's session. It may lag behind the race, still loading or
// stopping, and catches up on the changes when it next gets to solve.
type racer struct {
	*member
	// turn holds a token while session and broken are not in use.
	turn    chan struct{}
	session backend.Session
	broken  error

	mu      sync.Mutex
	changes []modelfmt.Change
}

func (r *racer) queue(change modelfmt.Change) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.changes = append(r.changes, change)
}

func (r *racer) solve(ctx context.Context, opts backend.Options) (backend.Result, error) {
	select {
	case <-r.turn:
		defer func() { r.turn <- struct{}{} }()
	case <-ctx.Done():
		return backend.Result{Status: backend.Unknown}, nil
	}
	r.mu.Lock()
	changes := r.changes
	r.changes = nil
	r.mu.Unlock()
	for i := 0; i < len(changes) && r.broken == nil; i++ {
		r.broken = r.session.Update(context.WithoutCancel(ctx), changes[i])
	}
	if r.broken != nil {
		return backend.Result{}, r.broken
	}
	return r.session.Solve(ctx, opts)
}

func (r *racer) close() {
	<-r.turn
	if r.session != nil {
		_ = r.session.Close() // nobody is left to tell
	}
}

// cloneChange copies the parts of c that its maker may reuse.
func cloneChange(c modelfmt.Change) modelfmt.Change {
	c = modelfmt.Change{
		Columns: slices.Clone(c.Columns), Rows: slices.Clone(c.Rows), Costs: slices.Clone(c.Costs),
		ColumnBounds: slices.Clone(c.ColumnBounds), RowBounds: slices.Clone(c.RowBounds),
	}
	for j := range c.Columns {
		c.Columns[j].Entries = slices.Clone(c.Columns[j].Entries)
	}
	return c
}
