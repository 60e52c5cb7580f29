package clique_test

import (
	"reflect"
	"testing"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/native/internal/clique"
	"github.com/rps/rps/plugins/native/internal/modeltest"
)

func TestExtendedCliquesHoldAtEveryPoint(t *testing.T) {
	checked := 0
	for seed := range modeltest.Seeds(120) {
		model := modeltest.Small(seed)
		points, _ := modeltest.Points(t, model)
		table := clique.New(model)
		for _, c := range table.Cliques {
			checked++
			only := modelfmt.Model{Columns: model.Columns, Rows: []modelfmt.Row{clique.Inequality(table.Extend(c.Literals))}}
			for _, x := range points {
				if err := only.Check(x, modelfmt.Tolerance); err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
			}
		}
	}
	if checked < 200 {
		t.Errorf("only %d cliques were found", checked)
	}
}

func TestKnapsackYieldsItsHeavyItems(t *testing.T) {
	var b modelfmt.Builder
	b.AtMost("", 3, b.Binary("").Times(2), b.Binary("").Times(7), b.Binary("").Times(-6), b.Binary("").Times(4))
	model, err := b.Model()
	if err != nil {
		t.Fatal(err)
	}
	want := []clique.Clique{{Literals: []clique.Literal{clique.Is(1, true), clique.Is(2, false), clique.Is(3, true)}, Row: -1}}
	if got := clique.New(model).Cliques; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
