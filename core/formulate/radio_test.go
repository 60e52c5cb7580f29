package formulate

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/internal/exhaustive"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/modelfmt"
)

func lineWith(t *testing.T, nodes, packets int, radio mesh.Radio) *mesh.Problem {
	t.Helper()
	net := generate.Must(generate.Options{Family: generate.Line, Nodes: nodes, MinPackets: packets})
	return must(mesh.NewProblem(t.Context(), net, radio))
}

func hasChannelColumns(p *Program) bool {
	return slices.ContainsFunc(p.Model.Columns, func(c modelfmt.Column) bool { return strings.HasPrefix(c.Name, "z_") })
}

// Few random problems are crowded enough to run out of two channels. These are.
func TestTightIsExactWhenChannelsRunOut(t *testing.T) {
	binding := 0
	for seed := range uint64(120) {
		net := must(exhaustive.Network(seed, 9))
		radio := mesh.Radio{Interference: []mesh.Interference{mesh.Protocol, mesh.Bidirectional}[seed%2], Channels: 2, InterferenceHops: 4}
		problem := must(mesh.NewProblem(t.Context(), net, radio))
		optimum := exhaustive.Slots(problem)
		if optimum == exhaustive.Optimum(net, mesh.Primary) || optimum > 16 {
			continue
		}
		binding++
		p := must(TightProblem(t.Context(), problem, 0, Search{Horizon: optimum + 1}))
		if plan, err := p.DecodePlan(solve(t, p.Model).Values); err != nil || len(plan.Schedule) != optimum {
			t.Errorf("seed %d: got %d slots, want %d; %v", seed, len(plan.Schedule), optimum, err)
		}
	}
	if binding < 5 {
		t.Errorf("the channels ran out in only %d problems", binding)
	}
}

// The eight nodes of this line can fill four cells at once.
func TestAmpleChannelsNeedNoColumns(t *testing.T) {
	for channels, want := range map[int]bool{1: false, 2: true, 3: true, 4: false, mesh.MaxChannels: false} {
		problem := lineWith(t, 8, 1, mesh.Radio{Channels: channels, InterferenceHops: 8})
		if got := hasChannelColumns(must(TightProblem(t.Context(), problem, 0, Search{Horizon: 28}))); got != want {
			t.Errorf("with %d channels, columns for them: %v", channels, got)
		}
	}
}

func TestCoefficientsStaySmall(t *testing.T) {
	const horizon = 30
	for _, headroom := range []mesh.Fraction{{Num: 1_234_567, Den: 1_000_003}, {Num: 1_000_003, Den: 2_345_678}, {Num: 1, Den: 1e7}} {
		p := must(TightProblem(t.Context(), lineWith(t, 4, 3, mesh.Radio{Headroom: headroom}), 0, Search{Horizon: horizon}))
		for _, row := range p.Model.Rows {
			for _, term := range row.Terms {
				if math.Abs(term.Coef) > horizon || term.Coef != math.Round(term.Coef) {
					t.Fatalf("headroom %v: row %s has the coefficient %v", headroom, row.Name, term.Coef)
				}
			}
		}
	}
	huge := lineWith(t, 2, 2*maxCoefficient, mesh.Radio{Headroom: mesh.Fraction{Num: 1, Den: 1e7}})
	if _, err := TightProblem(t.Context(), huge, 0, Search{Horizon: 1}); !errors.As(err, new(*UnsupportedError)) {
		t.Errorf("a cell of %d packets: %v", 2*maxCoefficient, err)
	}
}

func TestCheckPaperNamesEachSetting(t *testing.T) {
	for want, radio := range map[string]mesh.Radio{
		"":              {Interference: mesh.Primary, Channels: 2, InterferenceHops: 2},
		"bidirectional": {Interference: mesh.Bidirectional},
		"have no link":  {InterferenceHops: 2},
		"headroom":      {Headroom: mesh.Fraction{Num: 2, Den: 1}},
		"fixed parents": {Parents: map[int]int{1: 0}},

		"several channels, or a queue limit": {Channels: 2, QueueLimit: 1},
	} {
		err := CheckPaper(lineWith(t, 4, 1, radio))
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", radio, err, want)
		}
	}
	net, o := lineWith(t, 4, 1, mesh.Radio{}).Network(), Options{Interference: mesh.Bidirectional}
	_, paper := Paper(t.Context(), net, o)
	_, relaxedPaper := RelaxPaper(t.Context(), net, o)
	_, relaxedTight := RelaxTight(t.Context(), net, o)
	for _, err := range []error{paper, relaxedPaper, relaxedTight} {
		if !errors.As(err, new(*UnsupportedError)) {
			t.Errorf("under %s: %v", o.Interference, err)
		}
	}
}
