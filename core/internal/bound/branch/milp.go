package branch

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/rps/rps/modelfmt"
	backend "github.com/rps/rps/plugins/backend/contract"
)

// singleParents is how many of the most active nodes may not split in the MILP.
const singleParents = 30

// RefuteByMILP asks the backend whether whole packets can be routed within the given
// slots, and reports true if they cannot. It leaves the search as it was. All rates must be 1.
//
// Branching is poor at arguments of parity, which a MILP solver's cuts find at
// once. Unlike the search's bounds, this verdict is the backend's own.
func (s *Search) RefuteByMILP(ctx context.Context, slots int, limit time.Duration) (bool, error) {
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

// integerModel is the LP with whole flows, no artificial variables, no objective and T fixed.
// The most active nodes also get a binary column for each parent, of which they choose one.
func (s *Search) integerModel(slots int) (*modelfmt.Model, error) {
	lp, model := s.lp, s.lp.model()
	most := float64(min(slots, lp.Net.Packets()/lp.Unit))
	if lp.Problem.HasWires() {
		most = float64(lp.Net.Packets() / lp.Unit) // A wire may carry more than a packet a slot.
	}
	for j := range model.Columns {
		c := &model.Columns[j]
		switch c.Cost, c.Integer = 0, true; {
		case j == int(slotsVar):
			c.Lower, c.Upper = float64(slots), float64(slots)
		case j >= int(lp.columnVar(0)):
			c.Upper = most
		case j >= int(lp.artificialVar(1)):
			c.Upper = 0
		}
	}
	active := slices.SortedStableFunc(slices.Values(lp.senders), func(a, b int32) int { return cmp.Compare(s.activity[b], s.activity[a]) })
	var change modelfmt.Change
	for _, v := range active[:min(len(active), singleParents)] {
		parents := modelfmt.Row{Lower: math.Inf(-1), Upper: 1}
		for _, a := range lp.Out(int(v)) {
			if j := lp.index[a]; j >= 0 {
				chosen, flow := modelfmt.Var(len(model.Columns)+len(change.Columns)), lp.columnVar(lp.columnsOf[j][0])
				change.Columns = append(change.Columns, modelfmt.NewColumn{Column: modelfmt.Column{Upper: 1, Integer: true}})
				change.Rows = append(change.Rows, modelfmt.Row{Lower: math.Inf(-1), Terms: []modelfmt.Term{flow.Times(1), chosen.Times(-most)}})
				parents.Terms = append(parents.Terms, chosen.Times(1))
			}
		}
		change.Rows = append(change.Rows, parents)
	}
	return model, model.Apply(change)
}
