package host

import (
	"context"
	"slices"
	"sync"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// lane is one entrant's session. It may lag behind the race, still loading or
// stopping, and catches up on the changes when it next gets to solve.
type lane struct {
	*entrant
	// turn holds a token while session and broken are not in use.
	turn    chan struct{}
	session backend.Session
	broken  error

	mu      sync.Mutex
	changes []modelfmt.Change
}

func (l *lane) queue(change modelfmt.Change) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.changes = append(l.changes, change)
}

func (l *lane) solve(ctx context.Context, opts backend.Options) (backend.Result, error) {
	select {
	case <-l.turn:
		defer func() { l.turn <- struct{}{} }()
	case <-ctx.Done():
		return backend.Result{Status: backend.Unknown}, nil
	}
	l.mu.Lock()
	changes := l.changes
	l.changes = nil
	l.mu.Unlock()
	for i := 0; i < len(changes) && l.broken == nil; i++ {
		l.broken = l.session.Update(context.WithoutCancel(ctx), changes[i])
	}
	if l.broken != nil {
		return backend.Result{}, l.broken
	}
	return l.session.Solve(ctx, opts)
}

func (l *lane) close() {
	<-l.turn
	if l.session != nil {
		_ = l.session.Close() // nobody is left to tell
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
