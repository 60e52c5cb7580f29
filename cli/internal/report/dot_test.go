package report

import (
	"testing"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"
)

func TestDOTDescribesTheTree(t *testing.T) {
	wantAll(t, village(t).show(t, "dot", Options{}),
		`label="Optimal: 7 slots`,
		`"hall" [label="hall", gateway=true`,
		`"pond" [label="pond", packets=2, peak_queue=2]`,
		`"mill" -> "hall" [sent=3, label=" slots 1, 6, 7", bottleneck=true`,
		`"inn" -> "hall" [sent=1, label=" slot 2"]`,
		`"well" -> "inn" [sent=0, label=" 0 packets", style=dashed]`)
}

func TestDOTParsesWhateverTheIDs(t *testing.T) {
	for _, ids := range [][]string{awkwardIDs, {"\n", `\n`, `\\n`, `\`, `" -> "x`, "node"}} {
		file, err := dot.ParseString(village(t, ids...).show(t, "dot", Options{}))
		if err != nil {
			t.Fatal(err)
		}
		nodes, edges := map[string]bool{}, 0
		for _, statement := range file.Graphs[0].Stmts {
			switch s := statement.(type) {
			case *ast.NodeStmt:
				nodes[s.Node.ID] = true
			case *ast.EdgeStmt:
				edges++
			}
		}
		if len(nodes) != 6 || edges != 5 {
			t.Errorf("%q gave %d edges and the nodes %v", ids, edges, nodes)
		}
	}
}

func TestDOTLabelsAreNotExpanded(t *testing.T) {
	if got, want := dotLabel(`\N &lt; "x"`), `"\\N &amp;lt; \"x\""`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
