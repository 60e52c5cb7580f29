package branch

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// singleParents is how many of the most blamed nodes may not split in the MILP.
const singleParents = 30

// RefuteWhole asks the backend whether whole packets can be routed within the given
// slots, and reports true if they cannot. It leaves the search as it was.
//
// Branching is poor at arguments of parity, which a MILP solver's cuts find at
// once. Unlike the search's bounds, this verdict is the backend's own.
func (s *Search) RefuteWhole(ctx context.Context, slots int, limit time.Duration) (bool, error) {
	model, err := s.integerModel(slots)
	if err != nil {
		return false, err
	}
	session, err := s.lp.backend.Load(ctx, model)
	if err != nil {
		return false, err
	}
	res, err := session.Solve(ctx, backend.Options{TimeLimit: limit, Threads: 1})
	return err == nil && res.Status == backend.Infeasible && res.Limit == backend.NoLimit, errors.Join(err, session.Close())
}

// integerModel is the LP with whole flows, no ransom, no objective and T fixed. The
// most blamed nodes also get a binary column for each parent, of which they choose one.
func (s *Search) integerModel(slots int) (*modelfmt.Model, error) {
	lp, model := s.lp, s.lp.model.Clone()
	most := float64(min(slots, int(lp.unlimited().most)))
	for j := range model.Columns {
		c := &model.Columns[j]
		switch c.Cost, c.Integer = 0, true; {
		case j < int(lp.slots):
			c.Upper = min(c.Upper, most)
		case j == int(lp.slots):
			c.Lower, c.Upper = float64(slots), float64(slots)
		default:
			c.Upper = 0
		}
	}
	blamed := slices.SortedStableFunc(slices.Values(lp.senders), func(a, b int32) int { return cmp.Compare(s.blame[b], s.blame[a]) })
	var change modelfmt.Change
	for _, v := range blamed[:min(len(blamed), singleParents)] {
		var parents []modelfmt.Term
		for _, a := range lp.g.Out(int(v)) {
			if j := lp.column[a]; j >= 0 {
				chosen := modelfmt.Var(len(model.Columns) + len(change.Columns))
				change.Columns = append(change.Columns, modelfmt.NewColumn{Column: modelfmt.Column{Upper: 1, Integer: true}})
				change.Rows = append(change.Rows, atMost(0, []modelfmt.Term{modelfmt.Var(j).Times(1), chosen.Times(-most)}))
				parents = append(parents, chosen.Times(1))
			}
		}
		change.Rows = append(change.Rows, atMost(1, parents))
	}
	return model, model.Apply(change)
}
