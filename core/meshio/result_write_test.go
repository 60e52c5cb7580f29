package meshio_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"math"
	"os"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// chainResult is a result with every optional part, on the chain hall - mill -
// barn - 7, whose ids may be replaced.
func chainResult(t testing.TB, ids ...string) (*mesh.Network, *core.Result) {
	t.Helper()
	if ids == nil {
		ids = []string{"hall", "mill", "barn", "7"}
	}
	net, err := mesh.New(
		[]mesh.Node{{ID: ids[0], Gateway: true}, {ID: ids[1], Packets: 2}, {ID: ids[2]}, {ID: ids[3], Packets: 1}},
		[]mesh.Link{{A: 0, B: 1}, {A: 1, B: 2}, {A: 2, B: 3}})
	if err != nil {
		t.Fatal(err)
	}
	send := func(i int) mesh.Transmission { return mesh.Transmission{From: i, To: i - 1} }
	return net, &core.Result{
		Tree:            mesh.Tree{mesh.NoParent, 0, 1, 2},
		Schedule:        mesh.Schedule{{send(1), send(3)}, {send(2)}, {send(1)}, {send(1)}},
		LowerBound:      3,
		Proof:           core.Proof{Reason: "The gateway takes one packet a slot.", Bottleneck: []mesh.Transmission{send(1)}},
		StoppedBy:       core.StoppedByIterations,
		FewestHopsSlots: 5,
		Method:          core.Lagrangian,
		Relaxation:      core.PaperRelaxation,
		Interference:    mesh.Primary,
		Backend:         "native,cbc",
		Wins:            map[string]int{"native": 1, "cbc": 1},
		BackendSolves:   2,
		Elapsed:         250 * time.Millisecond,
		History:         []core.Progress{{Elapsed: time.Millisecond, Slots: 5}, {Elapsed: 100 * time.Millisecond, Slots: 4, LowerBound: 3}},
		Iterations: []core.Iteration{
			{Value: -0.5, Step: 0.125, Mu: 2, Lambda2: 0.25, Subgradient: -6, Slots: 4, Elapsed: 100 * time.Millisecond},
			{Value: 1, Mu: 1, Elapsed: 200 * time.Millisecond},
		},
		Warnings: []string{"dropped 1 self-link"},
	}
}

func resultJSON(t testing.TB, net *mesh.Network, res *core.Result) string {
	t.Helper()
	var out strings.Builder
	if err := meshio.WriteResult(&out, net, res); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func resultKeys(t testing.TB, text string) (keys map[string]any) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &keys); err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return keys
}

// resultVersion1 is chainResult as version 1 has it. Programs rely on that file:
// it may gain keys, and must never be changed otherwise.
func resultVersion1(t testing.TB) string {
	t.Helper()
	text, err := os.ReadFile("testdata/result-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestWriteResultKeepsVersion1(t *testing.T) {
	net, res := chainResult(t)
	released := resultKeys(t, resultVersion1(t))
	written := resultKeys(t, resultJSON(t, net, res))
	maps.DeleteFunc(written, func(key string, _ any) bool { return key == "flags" || key == "reading" })
	if diff := cmp.Diff(released, written); diff != "" {
		t.Errorf("(-version 1 +written):\n%s", diff)
	}
}

func TestWriteResultFollowsTheOutcome(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*core.Result)
		key    string
		want   string // JSON, or empty if the key must be absent
	}{
		"a met bound is optimal":   {func(r *core.Result) { r.LowerBound = 4 }, "status", `"optimal"`},
		"optimal was not stopped":  {func(r *core.Result) { r.LowerBound = 4 }, "stopped_by", `null`},
		"no race":                  {func(r *core.Result) { r.Wins = nil }, "wins", ``},
		"no loop":                  {func(r *core.Result) { r.Method = core.Auto }, "iterations", ``},
		"a loop that never ran":    {func(r *core.Result) { r.Iterations = nil }, "iterations", `[]`},
		"no warnings is not null":  {func(r *core.Result) { r.Warnings = nil }, "warnings", `[]`},
		"cliques have no λ₂, or ∞": {withInfiniteCliqueIteration, "iterations", `[{"mu":2,"seconds":0,"step":null,"value":null}]`},
	} {
		net, res := chainResult(t)
		c.change(res)
		var got []byte
		if value, ok := resultKeys(t, resultJSON(t, net, res))[c.key]; ok {
			got, _ = json.Marshal(value)
		}
		if string(got) != c.want {
			t.Errorf("%s: %q is %q, want %q", name, c.key, got, c.want)
		}
	}
}

func withInfiniteCliqueIteration(r *core.Result) {
	r.Relaxation = core.CliqueRelaxation
	r.Iterations = []core.Iteration{{Value: math.Inf(-1), Step: math.NaN(), Mu: 2}}
}

func TestWriteResultKeepsAnyIDAsText(t *testing.T) {
	net, res := chainResult(t, `</script>&`, "\"q\"\\\n", "\x1b[2J\u009b\u202e\x7f", "Zoë 😀\U000e0041")
	text := resultJSON(t, net, res)
	if at := strings.IndexFunc(text, func(r rune) bool { return r == '<' || r != '\n' && !unicode.IsPrint(r) }); at >= 0 {
		t.Errorf("unescaped: %q", text[at:])
	}
	back, err := meshio.ReadResult(strings.NewReader(text), net)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(res.Schedule, back.Schedule); diff != "" {
		t.Errorf("(-written +read):\n%s", diff)
	}
}

func TestWriteResultReportsAFailedWrite(t *testing.T) {
	net, res := chainResult(t)
	r, w := io.Pipe()
	_ = r.Close()
	if err := meshio.WriteResult(w, net, res); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the writer's error", err)
	}
}

// BenchmarkResult writes and reads a million transmissions, on a line where each
// packet walks home alone.
func BenchmarkResult(b *testing.B) {
	net := generate.Must(generate.Options{Family: generate.Line, Nodes: 1415})
	res := &core.Result{Tree: net.FewestHopsTree(), Interference: mesh.Primary}
	for source := range net.Len() {
		for i := source; !net.Node(i).Gateway; i = res.Tree[i] {
			res.Schedule = append(res.Schedule, []mesh.Transmission{{From: i, To: res.Tree[i]}})
		}
	}
	text := []byte(resultJSON(b, net, res))
	b.Run("write", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			if err := meshio.WriteResult(io.Discard, net, res); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("read", func(b *testing.B) {
		b.SetBytes(int64(len(text)))
		for b.Loop() {
			if _, err := meshio.ReadResult(bytes.NewReader(text), net); err != nil {
				b.Fatal(err)
			}
		}
	})
}
