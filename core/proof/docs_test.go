package proof_test

import (
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

const schemaPath = "../../docs/certificate.schema.json"

func page(t *testing.T) string { return readFile(t, "../../docs/certificate.md") }

// block returns the worked proof's block of code in a language.
func block(t *testing.T, language string) string {
	_, rest, _ := strings.Cut(page(t), "## A proof worked by hand")
	_, rest, _ = strings.Cut(rest, "```"+language+"\n")
	code, _, _ := strings.Cut(rest, "\n```")
	return code
}

func parseJSON(t *testing.T, text string) map[string]any {
	t.Helper()
	value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	return value.(map[string]any)
}

func compileSchema(t *testing.T) *jsonschema.Schema {
	t.Helper()
	schema, err := jsonschema.NewCompiler().Compile(schemaPath)
	if err != nil {
		t.Fatal(err)
	}
	return schema
}

func TestWorkedProof(t *testing.T) {
	c := decode(t, block(t, "json"))
	wantError(t, proof.Check(t.Context(), diamond(t), c), "")
	wantError(t, proof.Check(t.Context(), diamond(t, mesh.Link{A: 0, B: 3}), c), block(t, "text"))
}

func TestPageSchemaAndTestDataHaveEveryKey(t *testing.T) {
	schema := parseJSON(t, readFile(t, schemaPath))
	definitions := schema["$defs"].(map[string]any)
	definitions["certificate"] = schema
	for _, value := range []any{proof.Certificate{}, proof.Cut{}, proof.Step{}, proof.Split{}, proof.Prices{}, proof.Search{}, proof.PathSplit{}, proof.Paths{}} {
		var keys []string
		for field := range reflect.TypeOf(value).Fields() {
			key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if keys = append(keys, key); !strings.Contains(page(t), "`"+key+"`") || !strings.Contains(version1(t)+version2(t)+version3(t), `"`+key+`"`) {
				t.Errorf("the page or the test data lacks the key %s", key)
			}
		}
		properties := definitions[strings.ToLower(reflect.TypeOf(value).Name())].(map[string]any)["properties"].(map[string]any)
		if slices.Sort(keys); !slices.Equal(slices.Sorted(maps.Keys(properties)), keys) {
			t.Errorf("the schema of %T does not have just the keys %v", value, keys)
		}
	}
}

func TestSchemaFitsTrueCertificates(t *testing.T) {
	schema := compileSchema(t)
	texts := []string{version1(t), version2(t), version3(t), block(t, "json"), encode(t, &proof.Certificate{Version: proof.Version})}
	eachProver(t, 20, 5, func(p *prover) {
		p.proveOptimum(t)
		texts = append(texts, encode(t, p.cert))
	})
	for _, text := range texts {
		wantError(t, schema.Validate(parseJSON(t, text)), "")
	}
}

func TestSchemaRefusesWhatTheCheckerDoes(t *testing.T) {
	schema := compileSchema(t)
	for _, tc := range [][2]string{
		{`"version": 1`, `"version": 4`},
		{`"bound": 8`, `"bound": 1000000001`},
		{`"bound": 8`, `"bounds": 8`},
		{`"first_slots": 1`, `"first_slots": -1`},
		{`"b", "a"`, `"b", "b"`},
		{`, "capacity": 1`, ``},
		{`[2, 2]`, `[2, 0]`},
		{`"arc": [2, 3]`, `"arc": [2]`},
		{`[[1, 100]]`, `[[1, -100]]`},
		{`[[0, 1, 1]]`, `[[0, 1]]`},
		{`[[1, -1, 1]]`, `[[1, 0, 1]]`},
		{`{"prices": {}}`, `{}`},
		{`{"prices": {}}`, `{"prices": {}, "search": {}}`},
	} {
		text := edit(t, version1(t), tc[0], tc[1])
		c, err := proof.Decode([]byte(text))
		if err == nil && proof.Check(t.Context(), diamond(t), c) == nil || schema.Validate(parseJSON(t, text)) == nil {
			t.Errorf("%s in place of %s passes the checker or the schema", tc[1], tc[0])
		}
	}
}
