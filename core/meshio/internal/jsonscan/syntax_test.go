package jsonscan

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/rps/rps/core/meshio/internal/message"
)

const jsonSample = ` {"a": [0, -1.50e+3, 2E-1, 10, true, false, null, {}, [ ]],` + "\r\n\t" + `"b\u00eF\n\\\"": {"é": "\/"}} `

func agreesWithLibrary(t *testing.T, text string) {
	t.Helper()
	if got, want := isValid(text), json.Valid([]byte(text)); got != want {
		t.Fatalf("isJSON(%q) = %v, and json.Valid says %v", text, got, want)
	}
}

func TestIsJSONAgreesWithTheLibraryAfterAnyEdit(t *testing.T) {
	if !isValid(jsonSample) {
		t.Fatal("the sample was refused")
	}
	for i := range len(jsonSample) {
		before, after := jsonSample[:i], jsonSample[i+1:]
		agreesWithLibrary(t, before)
		agreesWithLibrary(t, after)
		agreesWithLibrary(t, before+after)
		for c := range 256 {
			agreesWithLibrary(t, before+string([]byte{byte(c)})+after)
			agreesWithLibrary(t, before+string([]byte{byte(c)})+jsonSample[i:])
		}
	}
}

func TestIsJSONKeepsTheLimitOnNesting(t *testing.T) {
	nested := func(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }
	if !isValid("["+nested(message.MaxNesting-1)+","+nested(message.MaxNesting-1)+"]") || isValid(nested(message.MaxNesting+1)) {
		t.Errorf("the limit is not %d", message.MaxNesting)
	}
}

func FuzzIsJSON(f *testing.F) {
	f.Add(jsonSample)
	f.Fuzz(func(t *testing.T, text string) {
		if _, tooDeep := prepare(text); tooDeep < 0 {
			agreesWithLibrary(t, text)
		}
	})
}
