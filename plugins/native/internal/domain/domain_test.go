package domain_test

import (
	"math"
	"slices"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/domain"
	"github.com/rps/rps/plugins/native/internal/modeltest"
	"github.com/rps/rps/plugins/native/internal/sparse"
)

func meetsAll(x []float64, bounds []domain.Bound) bool {
	return !slices.ContainsFunc(bounds, func(b domain.Bound) bool {
		if b.Side.Negated() {
			return -x[b.Side.Column()] < b.Value-modelfmt.Tolerance
		}
		return x[b.Side.Column()] < b.Value-modelfmt.Tolerance
	})
}

func box(d *domain.Domain, columns int) []domain.Bound {
	var bounds []domain.Bound
	for j := range columns {
		bounds = append(bounds, domain.AtLeast(j, d.Lower(j)), domain.AtMost(j, d.Upper(j)))
	}
	return bounds
}

// On a random walk through the tree, no point that meets the decisions and the
// cutoff may ever leave the domain, and none at all may meet a nogood.
func TestPropagationAndLearningKeepEveryPoint(t *testing.T) {
	learnt := 0
	for seed := range modeltest.Seeds(240) {
		model, r := modeltest.Small(seed), modeltest.Source(seed)
		points, bounded := modeltest.Points(t, model)
		if !bounded || len(points) == 0 {
			continue
		}
		cutoff := model.Objective(points[r.IntN(len(points))])
		points = slices.DeleteFunc(points, func(x []float64) bool { return model.Objective(x) > cutoff })
		d := domain.New(model)
		d.SetCutoff(cutoff)
		var decisions []domain.Bound
		for range 60 {
			feasible := d.Propagate()
			bounds, nogood := box(d, len(model.Columns)), d.Learn()
			for _, x := range points {
				if meetsAll(x, decisions) && (!feasible || !meetsAll(x, bounds)) || nogood != nil && meetsAll(x, nogood) {
					t.Fatalf("seed %d: %v is lost after %v; the nogood is %v", seed, x, decisions, nogood)
				}
			}
			learnt += min(1, len(nogood))
			j := r.IntN(len(model.Columns))
			if !feasible || r.IntN(10) == 0 {
				decisions = decisions[:r.IntN(max(1, len(decisions)))]
				d.Backtrack(len(decisions))
			} else if model.Columns[j].Integer && !d.Fixed(j) {
				b := domain.AtMost(j, d.Lower(j))
				decisions = append(decisions, [...]domain.Bound{b, b.Not()}[r.IntN(2)])
				d.Push()
				d.Tighten(decisions[len(decisions)-1])
			}
		}
	}
	if learnt < 100 {
		t.Errorf("only %d nogoods were learnt", learnt)
	}
}

func TestPropagatesAndUndoes(t *testing.T) {
	var b modelfmt.Builder
	on, flow, trucks := b.Binary(""), b.Continuous("", 0, math.Inf(1)), b.Integer("", 0, 9)
	b.AtLeast("", 0, flow.Times(1), on.Times(-7))
	b.AtLeast("", 0, trucks.Times(3), flow.Times(-1))
	model, err := b.Model()
	if err != nil {
		t.Fatal(err)
	}
	d := domain.New(model)
	d.Propagate()
	root := box(d, 3)
	if !d.Try(domain.AtLeast(int(on), 1)) || d.Lower(int(trucks)) != 3 {
		t.Errorf("got %v, want at least 3 trucks", box(d, 3))
	}
	if d.Try(domain.AtMost(int(trucks), 2)) {
		t.Error("2 trucks were allowed")
	}
	if d.Backtrack(0); !d.Propagate() || !slices.Equal(box(d, 3), root) {
		t.Errorf("got %v after backtracking, want %v", box(d, 3), root)
	}
}

func TestNogoodSkipsIdleDecisionsAndPropagates(t *testing.T) {
	d := domain.New(&modelfmt.Model{Columns: slices.Repeat([]modelfmt.Column{{Upper: 1, Integer: true}}, 3)})
	for j := range 3 {
		d.Try(domain.AtLeast(j, 1))
	}
	row := []sparse.Entry{{Index: 0, Value: 5}, {Index: 1, Value: 1}, {Index: 2, Value: 5}}
	if got := d.LearnFrom(row, 11); got != nil {
		t.Errorf("learnt %v from a row that holds", got)
	}
	if got, want := d.LearnFrom(row, 8), []domain.Bound{domain.AtLeast(2, 1), domain.AtLeast(0, 1)}; !slices.Equal(got, want) {
		t.Errorf("learnt %v, want %v", got, want)
	}
	for _, pair := range [][2]int{{0, 2}, {2, 0}} {
		if d.Backtrack(0); !d.Try(domain.AtLeast(pair[0], 1)) || d.Upper(pair[1]) != 0 {
			t.Errorf("column %d did not rule out column %d", pair[0], pair[1])
		}
	}
}
