package meshio_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/plugins/native"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func readProblem(t *testing.T, text string, spec meshio.Spec) *mesh.Problem {
	t.Helper()
	problem, _, err := meshio.ReadProblem(t.Context(), strings.NewReader(text), spec)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func solved(t *testing.T, p *mesh.Problem) *core.Result {
	t.Helper()
	res, err := core.SolveProblem(t.Context(), p, native.New(), core.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return res
}

func written(t *testing.T, res *core.Result) string {
	t.Helper()
	var text bytes.Buffer
	if err := meshio.WriteProblemResult(&text, res, nil); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// verifyAlone checks a result against its network with nothing but the two texts.
func verifyAlone(t *testing.T, network, result string) error {
	t.Helper()
	file := must(meshio.ParseResult(strings.NewReader(result)))
	spec, _, err := file.Spec(nil)
	if err != nil {
		return err
	}
	problem := readProblem(t, network, spec)
	if _, err := file.Verify(problem); err != nil || !strings.Contains(result, `"certificate"`) {
		return err
	}
	return file.CheckProof(t.Context(), problem)
}

func TestEverySettingSurvivesAsText(t *testing.T) {
	for _, setting := range meshio.Settings() {
		want := []string{"12"}
		switch {
		case setting.Choices != nil:
			want = setting.Choices[:1]
		case setting.Form == meshio.Switch:
			want = []string{"true"}
		case strings.Contains(setting.Usage, "="):
			want = []string{"a=b,c", "d=e"}
		case setting.Form != meshio.Single:
			want = []string{"12", "11"}
		}
		var spec meshio.Spec
		if err := spec.Set(setting.Name, want...); err != nil {
			t.Errorf("--%s: %v", setting.Name, err)
		}
		if diff := cmp.Diff(meshio.Flags{setting.Name: want}, spec.Flags()); diff != "" {
			t.Errorf("--%s (-set +got):\n%s", setting.Name, diff)
		}
	}
}

func TestAResultOfAGoProgramVerifiesAlone(t *testing.T) {
	const line = "from,to,pdr\ng,a,0.5\na,b,1\nb,c,1\nc,d,0.2\n"
	read := readProblem(t, line, meshio.Spec{
		Gateways: []string{"g"}, Packets: new(2),
		Radio: radio{Channels: 2, PDR: "pdr", MinPDR: mesh.Fraction{Num: 1, Den: 10}},
	})
	harsher := read.Radio()
	harsher.Channels = 3
	harsher.Headroom = mesh.Fraction{Num: 4, Den: 3}
	built := must(mesh.NewProblem(t.Context(), read.Network(), harsher))
	for name, p := range map[string]*mesh.Problem{
		"read":          read,
		"more gateways": must(read.With(t.Context(), mesh.WithGateways(0, 3))),
		"other loads":   must(read.With(t.Context(), mesh.WithLoads([]int{0, 3, 3, 3, 3}))),
		"another radio": must(read.With(t.Context(), mesh.WithRadio(harsher))),
		"another rule":  must(read.Under(mesh.Bidirectional)),
		"built":         built,
		"a downlink":    must(built.With(t.Context(), mesh.WithDownlink([]int{0, 3, 3, 3, 3}))),
	} {
		if err := verifyAlone(t, line, written(t, solved(t, p))); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestAResultForgetsTheParentsThatAProgramFreed(t *testing.T) {
	const triangle = "graph { g -- a -- b -- g; b [up=a] }"
	fixed := readProblem(t, triangle, options{Gateways: []string{"g"}, Radio: radio{Parents: "up"}})
	free := must(fixed.With(t.Context(), mesh.WithRadio(mesh.Radio{})))
	if err := verifyAlone(t, triangle, written(t, solved(t, free))); err != nil {
		t.Error(err)
	}
}

func TestAResultKeepsItsReading(t *testing.T) {
	trace := ringExcept(0, func(sweep, _, to, _ int) bool { return sweep >= 2 && to == 1 })
	latest := written(t, solved(t, readProblem(t, trace, gateway("0"))))
	first := written(t, solved(t, readProblem(t, trace, options{Gateways: []string{"0"}, Reading: meshio.FirstReading})))
	for name, result := range map[string]string{
		"latest": latest, "first": first, "released": strings.Replace(first, `"reading": 1,`, "", 1),
	} {
		if err := verifyAlone(t, trace, result); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	if verifyAlone(t, trace, strings.Replace(first, `"reading": 1`, `"reading": 2`, 1)) == nil {
		t.Error("a plan that relays through a dead node verifies under the latest reading")
	}
}

func TestAReleasedResultWithoutFlagsKeepsItsChannels(t *testing.T) {
	const result = `{"version": 1, "channels": 2, "parents": {"a": "g"}, "schedule": [[{"from": "a", "to": "g", "channel": 1}]]}`
	if err := verifyAlone(t, "graph { g [gateway=true]; g -- a }", result); err != nil {
		t.Error(err)
	}
}

func TestSourceKnowsNamesAndPlaces(t *testing.T) {
	source := meshio.SourceOf(readProblem(t, `graph { g [label="Town hall", lat=47.5, lon=8.25]; g -- a }`, gateway("g")))
	latitude, longitude, placed := source.LatLon("g")
	_, _, otherPlaced := source.LatLon("a")
	if source.Name("g") != "Town hall" || source.Name("a") != "a" || latitude != 47.5 || longitude != 8.25 || !placed || otherPlaced {
		t.Errorf("%q is at %v, %v", source.Name("g"), latitude, longitude)
	}
}
