package report

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/native"
)

// solved is a network with a result to show.
type solved struct {
	net *mesh.Network
	res *core.Result
}

// awkwardIDs would each be obeyed, or break the syntax, in some format.
var awkwardIDs = []string{
	`</script><img src=x>`, `=1+1`, `"a",b\`, "\x1b[2J\a\u009b\n\u202e\xff", `&amp;]]><!--`, `漢字;@x`,
}

// village is six nodes, whose ids may be replaced, with a shortest schedule:
//
//	pond - barn - mill - hall - inn - well
func village(t testing.TB, ids ...string) solved {
	t.Helper()
	if ids == nil {
		ids = []string{"hall", "mill", "barn", "pond", "inn", "well"}
	}
	nodes := make([]mesh.Node, len(ids))
	for i, packets := range []int{0, 1, 0, 2, 1, 0} {
		nodes[i] = mesh.Node{ID: ids[i], Packets: packets, Gateway: i == 0}
	}
	net, err := mesh.New(nodes, []mesh.Link{{A: 0, B: 1}, {A: 1, B: 2}, {A: 2, B: 3}, {A: 0, B: 4}, {A: 4, B: 5}})
	if err != nil {
		t.Fatal(err)
	}
	tree := net.FewestHopsTree()
	send := func(senders ...int) (slot []mesh.Transmission) {
		for _, i := range senders {
			slot = append(slot, mesh.Transmission{From: i, To: tree[i]})
		}
		return slot
	}
	res := &core.Result{
		Tree:            tree,
		Schedule:        mesh.Schedule{send(1), send(3, 4), send(3), send(2), send(2), send(1), send(1)},
		LowerBound:      7,
		CertifiedBound:  7,
		Proof:           core.Proof{Reason: "These links all conflict, and carry 7 packets.", Bottleneck: send(1, 2, 3)},
		FewestHopsSlots: 8,
		Method:          core.Auto,
		Interference:    mesh.Protocol,
		Backend:         "native",
		BackendSolves:   1,
		Elapsed:         12 * time.Millisecond,
		History:         []core.Progress{{Elapsed: time.Millisecond, Slots: 8, LowerBound: 4}},
	}
	return solved{net, res}.on(t, mesh.Radio{})
}

// on gives the result a radio, under which it must be valid.
func (s solved) on(t testing.TB, radio mesh.Radio) solved {
	t.Helper()
	var err error
	if s.res.Problem, err = mesh.NewProblem(t.Context(), s.net, radio); err == nil {
		err = s.res.Problem.Verify(s.res.Plan())
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// relaxed turns a result into one of Algorithm 1, with a gap and λ₂ fallen to 0.
func (s solved) relaxed() solved {
	s.res.Method, s.res.Relaxation = core.Lagrangian, core.PaperRelaxation
	s.res.LowerBound, s.res.StoppedBy = 4, core.StoppedByConvergence
	s.res.Iterations = []core.Iteration{
		{Value: -0.296876, Step: 0.02, Mu: 2, Lambda2: 0.061756, Subgradient: -21, Slots: 7, Elapsed: 5 * time.Millisecond},
		{Value: 1, Mu: 1, Elapsed: 9 * time.Millisecond},
	}
	return s
}

// generated has the first schedule of a solve that is interrupted at once. Its
// bottleneck is every link within two hops of a gateway.
func generated(t testing.TB, o generate.Options) solved {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	net := generate.Must(o)
	res, err := core.SolveProblem(ctx, ideal(t, net), native.New(), core.Options{Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	res.Proof.Bottleneck = nil
	for i, parent := range res.Tree {
		if parent != mesh.NoParent && net.Hops(i) <= 2 {
			res.Proof.Bottleneck = append(res.Proof.Bottleneck, mesh.Transmission{From: i, To: parent})
		}
	}
	return solved{net, res}
}

func ideal(t testing.TB, net *mesh.Network) *mesh.Problem {
	t.Helper()
	p, err := mesh.Ideal(net, mesh.Protocol)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func (s solved) show(t testing.TB, format string, opts Options) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, format, s.res, opts); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// placelessFormats are those that need no latitudes.
func placelessFormats() []string {
	return slices.DeleteFunc(Formats(), func(format string) bool { return format == "geojson" })
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from\n%s", part, text)
		}
	}
}

func TestNoFormatPassesOnControlCharacters(t *testing.T) {
	s := village(t, awkwardIDs...).relaxed()
	escape := awkwardIDs[3]
	s.res.Backend, s.res.Wins, s.res.Warnings = escape, map[string]int{escape: 1}, []string{escape}
	s.res.Proof.Reason, s.res.Proof.Settings = escape, []string{escape}
	for _, format := range placelessFormats() {
		for _, verbose := range []bool{false, true} {
			text := s.show(t, format, Options{Title: escape, Verbose: verbose})
			if at := strings.IndexFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) }); at >= 0 || !utf8.ValidString(text) {
				t.Errorf("%s has a raw control character or bad UTF-8: %.40q", format, text[max(at, 0):])
			}
		}
	}
}

func TestEveryFormatShowsAnEmptySchedule(t *testing.T) {
	for _, o := range []generate.Options{{Nodes: 1}, {Nodes: 3, Gateways: 3}, {Nodes: 20, Idle: 1}} {
		s := generated(t, o)
		for _, format := range placelessFormats() {
			text := s.show(t, format, Options{})
			if text == "" || slices.ContainsFunc([]string{"NaN", "+Inf", "%!"}, func(bad string) bool { return strings.Contains(text, bad) }) {
				t.Errorf("%s of %+v:\n%s", format, o, text)
			}
		}
	}
}

func TestFormatsForPeopleSayWhatTheProofRestsOn(t *testing.T) {
	s := village(t)
	s.res.Proof.Settings = []string{"A second channel would not help."}
	for _, format := range []string{"text", "svg", "html"} {
		for certified, uncertain := range map[int]bool{7: false, 6: true, 0: true} {
			s.res.CertifiedBound = certified
			text := s.show(t, format, Options{})
			wantAll(t, text, "A second channel would not help.")
			if strings.Contains(text, "verdict") != uncertain {
				t.Errorf("%s, with %d of 7 slots certified:\n%s", format, certified, text)
			}
		}
	}
}

func TestWriteErrors(t *testing.T) {
	s := village(t)
	if err := Write(io.Discard, "pdf", s.res, Options{}); err == nil || !strings.Contains(err.Error(), `"pdf"; use one of text, json`) {
		t.Errorf("an unknown format gave %v", err)
	}
	r, w := io.Pipe()
	_ = r.Close()
	for _, format := range Formats() {
		if err := Write(w, format, hamlet(t).res, Options{}); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s into a closed pipe gave %v", format, err)
		}
	}
}

func BenchmarkWrite(b *testing.B) {
	for _, nodes := range []int{17, 10000} {
		s := generated(b, generate.Options{Nodes: nodes, Placement: generate.Edge, MinPackets: 2})
		for _, format := range placelessFormats() {
			b.Run(strconv.Itoa(nodes)+"/"+format, func(b *testing.B) {
				for b.Loop() {
					if err := Write(io.Discard, format, s.res, Options{}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(s.net.Transmissions()), "transmissions")
			})
		}
	}
}
