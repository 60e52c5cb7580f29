//go:build unix

package host_test

import (
	"context"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/host"
)

func TestRaceDoesNotWaitForLosers(t *testing.T) {
	for _, loser := range []string{"waits", "hangs", "mute", "errs", "overfills", "no-service"} {
		t.Run(loser, func(t *testing.T) {
			b := open(t, loser+",native")
			res := solve(t, load(t, b, knapsack()), backend.Options{})
			wantResult(t, res, backend.Optimal, backend.NoLimit, bestValue)
			if res.Backend != "native" {
				t.Errorf("%q won", res.Backend)
			}
		})
	}
}

func TestRaceKeepsEveryMemberUpToDate(t *testing.T) {
	b := open(t, "native,twin")
	for range 10 {
		testUpdates(t, b)
	}
}

func TestRaceWithoutProofPoolsPointsAndBounds(t *testing.T) {
	s := load(t, open(t, "waits,secretive"), knapsack())
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reports := 0
	res, err := s.Solve(ctx, backend.Options{OnProgress: func(backend.Progress) {
		if reports++; reports == 2 {
			cancel()
		}
	}})
	must(t, err)
	wantResult(t, res, backend.Feasible, backend.Interrupt, bestValue)
	if res.Backend != "secretive" || !res.HasBound || res.Bound != -9 {
		t.Errorf("got %+v, want secretive's point and bound", res)
	}
}

func TestRaceFailsWhenAllFailAndSharesOptions(t *testing.T) {
	var log logBuffer
	s := load(t, open(t, "echo,errs", log.at(hclog.Warn)), knapsack())
	res, err := s.Solve(t.Context(), backend.Options{
		Threads: 5,
		Params:  map[string]string{"echo.cuts": "off", "errs.presolve": "on", "log.level": "2"},
	})
	wantError(t, err, "backend echo: threads 3, seed 0, params map[cuts:off log.level:2]", "backend errs: out of memory")
	wantResult(t, res, backend.Feasible, backend.OtherLimit, poorValue)
	if strings.Count(log.String(), "goes on without") != 1 {
		t.Errorf("want one warning, for the first to fail:\n%s", log.String())
	}
}

func TestRaceIsDescribedWithoutThoseThatFailOrNeverStart(t *testing.T) {
	for _, other := range []string{"no-service", "never-starts"} {
		info, err := open(t, other+",native", func(c *host.Config) { c.StartTimeout = time.Hour }).Describe(t.Context())
		must(t, err)
		if can := info.Capabilities; info.Name != other+",native" || !can.Integer || !can.Duals || can.Seed {
			t.Errorf("got %+v", info)
		}
	}
}

func TestRaceGivesTheDualsThatItClaims(t *testing.T) {
	b := open(t, "idle,native")
	_, err := b.Describe(t.Context())
	must(t, err)
	s := load(t, b, wide(3))
	opts := backend.Options{Start: []float64{0, 0, 1}}
	for range 20 {
		if res := solve(t, s, opts); res.Backend != "native" || len(res.Duals) != 1 {
			t.Fatalf("got %+v, want native's duals", res)
		}
	}

	// When those that owe duals fail, an optimum without them is still a proof.
	opts.Params = map[string]string{"native.nonsense": "1"}
	if res := solve(t, s, opts); res.Backend != "idle" || res.Status != backend.Optimal {
		t.Errorf("got %+v, want idle's optimum", res)
	}
}
