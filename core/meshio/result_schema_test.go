package meshio_test

import (
	"os"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/plugins/native"
)

// publishedSchema returns a check against a schema of docs/. The check is stricter
// than the file in one way: each top-level key must be described.
func publishedSchema(t *testing.T, name string) func(text string) error {
	t.Helper()
	text, err := os.ReadFile("../../docs/" + name)
	if err != nil {
		t.Fatal(err)
	}
	document := resultKeys(t, string(text))
	document["additionalProperties"] = false
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource(name, document); err != nil {
		t.Fatal(err)
	}
	schema, err := compiler.Compile(name)
	if err != nil {
		t.Fatal(err)
	}
	return func(text string) error { return schema.Validate(resultKeys(t, text)) }
}

func TestResultSchemaFitsEveryMethod(t *testing.T) {
	check := publishedSchema(t, "result.schema.json")
	for _, nodes := range []int{1, 4} {
		net := generate.Must(generate.Options{Family: generate.Line, Nodes: nodes})
		for _, opts := range []core.Options{
			{Method: core.Auto},
			{Method: core.ILP},
			{Method: core.Lagrangian, Relaxation: core.PaperRelaxation, Lambda2: core.PaperLambda2, MaxIterations: 2},
			{Method: core.Lagrangian, Relaxation: core.CliqueRelaxation, MaxIterations: 2},
		} {
			res, err := core.SolveProblem(t.Context(), must(mesh.Ideal(net, mesh.Protocol)), native.New(), opts)
			if err != nil {
				t.Fatal(err)
			}
			if err := check(resultJSON(t, net, res)); err != nil {
				t.Errorf("%d nodes, %s %s: %v", nodes, opts.Method, opts.Relaxation, err)
			}
		}
	}
}

func TestResultSchemaRefusesBrokenResults(t *testing.T) {
	check, text := publishedSchema(t, "result.schema.json"), resultVersion1(t)
	if err := check(text); err != nil {
		t.Fatal(err)
	}
	for _, edit := range [][2]string{
		{`"version": 1`, `"version": 2`},
		{`"feasible"`, `"optimal"`},
		{`"stopped_by": "iterations"`, `"stopped_by": null`},
		{`"slots": 4`, `"slots": 4.5`},
		{`"backend_solves": 2,`, ``},
		{`"mu": 2, `, ``},
		{`"from":"7"`, `"from":7`},
		{`,"to":"mill"`, ``},
	} {
		if check(strings.Replace(text, edit[0], edit[1], 1)) == nil {
			t.Errorf("accepted with %q for %q", edit[1], edit[0])
		}
	}
}

func TestNetworkSchemaFitsWhatIsWritten(t *testing.T) {
	check := publishedSchema(t, "network.schema.json")
	for _, family := range generate.Families() {
		var text strings.Builder
		if err := meshio.WriteNetwork(&text, generate.Must(generate.Options{Family: family, Nodes: 12, Gateways: 2, Idle: 0.3})); err != nil {
			t.Fatal(err)
		}
		if err := check(text.String()); err != nil {
			t.Errorf("%s: %v", family, err)
		}
	}
}

func TestNetworkSchemaAgreesWithRead(t *testing.T) {
	check := publishedSchema(t, "network.schema.json")
	const link = `"links": [{"source": "g", "target": "7", "type": "wifi"}]`
	for rest, valid := range map[string]bool{
		`{"id": 7, "packets": 0, "x": 1.5, "y": -2, "owner": "anyone"}], ` + link:       true,
		`{"node_id": "7", "is_gateway": false, "gateway": "g"}], ` + link:               true,
		`{"id": 7, "latitude": 51.3, "longitude": 12.4}], ` + link:                      true,
		`{"id": "7"}], "edges": [{"source": 7, "target": "g"}]`:                         true,
		`{"id": 7, "packets": -1}], ` + link:                                            false,
		`{"id": 7, "packets": 1.5}], ` + link:                                           false,
		`{"id": 7}, {"name": "nameless"}], ` + link:                                     false,
		`{"id": true}], ` + link:                                                        false,
		`{"id": 7}], "links": [{"source": "g", "target": 7}, {"source": "unanswered"}]`: false,
	} {
		text := `{"nodes": [{"id": "g", "gateway": true}, ` + rest + `}`
		_, _, err := meshio.Read(t.Context(), strings.NewReader(text), meshio.ReadOptions{})
		if refusal := check(text); (refusal == nil) != valid || (err == nil) != valid {
			t.Errorf("%s should be valid=%v\nschema: %v\nRead: %v", text, valid, refusal, err)
		}
	}
}
