package wire

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"google.golang.org/protobuf/proto"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/internal/pb"
)

// receiver is the far end of a stream with gRPC's default limit.
type receiver struct {
	Unpacker
	model    *modelfmt.Model
	requests int
}

func (r *receiver) receive(sent *pb.Request) error {
	r.requests++
	data, err := proto.Marshal(sent)
	if len(data) > 4<<20 {
		return errors.New("the request is too large")
	}
	request := &pb.Request{}
	if err := errors.Join(err, proto.Unmarshal(data, request)); err != nil {
		return err
	}
	if request.GetLoad() == nil {
		return r.Add(request.GetEdit())
	}
	r.model, err = r.Model(request.GetLoad())
	return err
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func randomChange(rng *rand.Rand, m *modelfmt.Model) modelfmt.Change {
	var c modelfmt.Change
	some := func(n int) []int { return rng.Perm(n)[:rng.IntN(n+1)] }
	for range rng.IntN(3) {
		col := modelfmt.NewColumn{Column: modelfmt.Column{Name: "λ", Cost: rng.Float64(), Lower: math.Inf(-1), Upper: rng.Float64(), Integer: rng.IntN(2) == 0}}
		for _, i := range some(len(m.Rows)) {
			col.Entries = append(col.Entries, modelfmt.Entry{Row: i, Coef: rng.NormFloat64()})
		}
		c.Columns = append(c.Columns, col)
	}
	columns := len(m.Columns) + len(c.Columns)
	terms := func() (terms []modelfmt.Term) {
		for _, j := range some(columns) {
			terms = append(terms, modelfmt.Var(j).Times(rng.NormFloat64()))
		}
		return terms
	}
	bounds := func(n int) (bounds []modelfmt.Bounds) {
		for _, index := range some(n) {
			bounds = append(bounds, modelfmt.Bounds{Index: index, Lower: rng.Float64(), Upper: rng.Float64()})
		}
		return bounds
	}
	for range rng.IntN(3) {
		c.Rows = append(c.Rows, modelfmt.Row{Name: "r", Lower: rng.Float64(), Upper: math.Inf(1), Terms: terms()})
	}
	c.Costs, c.ColumnBounds, c.RowBounds = terms(), bounds(columns), bounds(len(m.Rows)+len(c.Rows))
	return c
}

func TestBothEndsHoldTheSameModel(t *testing.T) {
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 0))
		model := &modelfmt.Model{Name: "m", Maximize: seed%2 == 0, Offset: rng.Float64()}
		for range rng.IntN(4) {
			must(t, model.Apply(randomChange(rng, model)))
		}
		var far receiver
		must(t, PackModel(model, far.receive))
		for range 3 {
			// The changes between two solves arrive as one.
			var requests []*pb.Request
			for range rng.IntN(4) {
				change := randomChange(rng, model)
				requests = PackChange(requests, change, len(model.Columns), len(model.Rows))
				must(t, model.Apply(change))
			}
			for _, request := range requests {
				must(t, far.receive(request))
			}
			if change, edited := far.Change(); edited {
				must(t, far.model.Apply(change))
			}
		}
		if diff := cmp.Diff(model, far.model, cmpopts.EquateEmpty()); diff != "" {
			t.Fatalf("seed %d: (-sent +received)\n%s", seed, diff)
		}
	}
}

func TestAnyNameCanBeSent(t *testing.T) {
	model := &modelfmt.Model{Name: "caf\xe9", Columns: []modelfmt.Column{{Name: "x" + strings.Repeat("é", 3<<20)}}}
	var far receiver
	must(t, PackModel(model, far.receive))
	if far.model.Name != "caf\uFFFD" || !strings.HasPrefix(far.model.Columns[0].Name, "xéé") {
		t.Errorf("received the names %q and %q", far.model.Name, far.model.Columns[0].Name)
	}
}

func TestLongRowIsSplit(t *testing.T) {
	const columns = 100_000
	model := &modelfmt.Model{Columns: make([]modelfmt.Column, columns), Rows: make([]modelfmt.Row, 2)}
	for j := range columns {
		model.Rows[0].Terms = append(model.Rows[0].Terms, modelfmt.Var(j).Times(float64(j)))
	}
	model.Rows[1].Terms = model.Rows[0].Terms[:1]
	var far receiver
	must(t, PackModel(model, far.receive))
	if far.requests < 4 || !reflect.DeepEqual(model, far.model) {
		t.Errorf("the model came in %d requests, or was changed on the way", far.requests)
	}

	broken, calls := errors.New("broken"), 0
	err := PackModel(model, func(*pb.Request) error { calls++; return broken })
	if !errors.Is(err, broken) || calls != 1 {
		t.Errorf("got %v after %d calls, want the first call's error", err, calls)
	}
}

func TestMalformedEditsAreRefused(t *testing.T) {
	term := func(row, count, column uint32) *pb.Edit {
		return &pb.Edit{Terms: &pb.Terms{Row: []uint32{row}, Count: []uint32{count}, Column: []uint32{column}, Coefficient: []float64{1}}}
	}
	for name, edit := range map[string]*pb.Edit{
		"columns":        {Columns: &pb.Columns{Name: []string{"x"}}},
		"rows":           {Rows: &pb.Rows{Lower: []float64{0}}},
		"costs":          {Costs: &pb.Costs{Column: []uint32{0}}},
		"bounds":         {RowBounds: &pb.Bounds{Index: []uint32{0}}},
		"long run":       term(0, math.MaxUint32, 0),
		"unknown row":    term(1, 1, 0),
		"unknown column": term(0, 1, 1),
		"nothing new":    term(0, 1, 0),
	} {
		if u := (Unpacker{columns: 1, rows: 1}); u.Add(edit) == nil {
			t.Errorf("%s: the edit was accepted", name)
		}
	}
}
