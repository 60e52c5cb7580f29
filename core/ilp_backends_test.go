package core

import (
	"context"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/internal/testenv"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/cbc"
	"github.com/rps/rps/plugins/highs"
	"github.com/rps/rps/plugins/lpsolve"
	"github.com/rps/rps/plugins/native"
)

// onEachSolver runs a subtest on each of the four real backends.
func onEachSolver(t *testing.T, test func(*testing.T, backend.Backend)) {
	t.Helper()
	t.Run("native", func(t *testing.T) { test(t, native.New()) })
	for _, s := range []struct {
		program, variable string
		backend           backend.Backend
	}{{"highs", "RPS_HIGHS", highs.New()}, {"cbc", "RPS_CBC", cbc.New()}, {"lp_solve", "RPS_LP_SOLVE", lpsolve.New()}} {
		t.Run(s.program, func(t *testing.T) {
			testenv.Program(t, s.program, s.variable)
			test(t, s.backend)
		})
	}
}

// spy is the native backend, with its calls recorded and its answers open to tampering.
type spy struct {
	backend.Backend
	tamper func(*backend.Result, backend.Options) error

	models  []*modelfmt.Model
	changes []modelfmt.Change
	starts  [][]float64
}

func newSpy(tamper func(*backend.Result, backend.Options) error) *spy {
	return &spy{Backend: native.New(), tamper: tamper}
}

func (s *spy) Load(ctx context.Context, model *modelfmt.Model) (backend.Session, error) {
	s.models = append(s.models, model)
	session, err := s.Backend.Load(ctx, model)
	return spySession{session, s}, err
}

type spySession struct {
	backend.Session
	spy *spy
}

func (s spySession) Update(ctx context.Context, change modelfmt.Change) error {
	s.spy.changes = append(s.spy.changes, change)
	return s.Session.Update(ctx, change)
}

// Solve streams nothing by itself, so that tamper decides all that the caller hears.
func (s spySession) Solve(ctx context.Context, opts backend.Options) (backend.Result, error) {
	s.spy.starts = append(s.spy.starts, opts.Start)
	res, err := s.Session.Solve(ctx, backend.Options{Start: opts.Start, Threads: 1})
	if err == nil && s.spy.tamper != nil {
		err = s.spy.tamper(&res, opts)
	}
	return res, err
}

func solveOrFail(t *testing.T, net *mesh.Network, b backend.Backend, opts Options) *Result {
	t.Helper()
	opts.Threads = max(1, opts.Threads)
	res, err := Solve(t.Context(), net, b, opts)
	if err == nil {
		err = mesh.Verify(net, res.Interference, res.Tree, res.Schedule)
	}
	if err != nil {
		t.Fatal(err)
	}
	return res
}

// lineOf has one packet on each of its stations.
func lineOf(stations int) *mesh.Network {
	return generate.Must(generate.Options{Family: generate.Line, Nodes: stations + 1})
}

// drawn makes a network whose node 0 is the gateway.
func drawn(t *testing.T, packets []int, links [][2]int) *mesh.Network {
	t.Helper()
	nodes := []mesh.Node{{ID: "gateway", Gateway: true}}
	for i, p := range packets {
		nodes = append(nodes, mesh.Node{ID: string(rune('a' + i)), Packets: p})
	}
	var list []mesh.Link
	for _, l := range links {
		list = append(list, mesh.Link{A: l[0], B: l[1]})
	}
	net, err := mesh.New(nodes, list)
	if err != nil {
		t.Fatal(err)
	}
	return net
}

// detour needs 8 slots for its 6 packets. Its first schedule takes 10, and its
// schedule of least waiting 9.
func detour(t *testing.T) *mesh.Network {
	t.Helper()
	return drawn(t, []int{2, 0, 0, 2, 2}, [][2]int{{0, 1}, {0, 3}, {1, 2}, {2, 3}, {2, 5}, {3, 4}, {4, 5}})
}

// figure1 is the example in Section II-B of the paper.
func figure1(t *testing.T) *mesh.Network {
	t.Helper()
	return drawn(t, []int{1, 1, 1, 1, 1}, [][2]int{{1, 0}, {2, 1}, {3, 1}, {4, 0}, {5, 4}})
}
