package report

import (
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/generate"
)

func TestTextOfASmallNetwork(t *testing.T) {
	const want = `Optimal: 7 slots, and no shorter schedule exists.

Lower bound  7 slots. These links all conflict, and carry 7 packets.
Bottleneck   mill → hall (3 packets), barn → mill (2), pond → barn (2)
Saving       1 slot (12%) fewer than the 8 of a fewest-hops tree
Worst relays mill (silences 2 nodes, 2 cut off), barn (1, 1), inn (1, 1)
Worst links  mill → hall (silences 3 nodes, 3 cut off), barn → mill (2, 2)
Network      6 nodes, 5 links, 1 gateway, 4 packets; protocol interference
Traffic      8 transmissions; mean delay 4.0 slots; peak queue 2 at node mill
Solved       in 12 ms by method auto, with 1 solve on native

Routing tree (packets sent to the parent)
  hall (gateway)
  ├─ mill (3)
  │  └─ barn (2)
  │     └─ pond (2)
  └─ inn (1)
     └─ well (0)

Schedule (packets held after each slot; ↑ sent one to its parent)
  slot  hall  mill  barn  pond  inn  well
     0     0     1     0     2    1     0
     1     1     0↑    0     2    1     0    mill → hall
     2     2     0     1     1↑   0↑    0    pond → barn, inn → hall
     3     2     0     2     0↑   0     0    pond → barn
     4     2     1     1↑    0    0     0    barn → mill
     5     2     2     0↑    0    0     0    barn → mill
     6     3     1↑    0     0    0     0    mill → hall
     7     4     0↑    0     0    0     0    mill → hall
`
	if diff := cmp.Diff(want, village(t).show(t, "text", Options{})); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestTextHasTheTableAtThePapersLargestSize(t *testing.T) {
	s := generated(t, generate.Options{Nodes: tableNodes, Degree: 12})
	wantAll(t, s.show(t, "text", Options{}), "packets held after each slot", " slot v0 v1 ", " v16\n")
}

func TestTextFitsAScreen(t *testing.T) {
	const screenLines = 48
	long := func(end string) string { return strings.Repeat("long-", 20) + end }
	for name, s := range map[string]solved{
		"30 nodes":     generated(t, generate.Options{Nodes: 30}),
		"1,000 nodes":  generated(t, generate.Options{Nodes: 1000, Gateways: 9}),
		"a deep tree":  generated(t, generate.Options{Family: generate.Line, Nodes: 200}),
		"a heavy load": generated(t, generate.Options{Nodes: 5, MinPackets: 1000}),
		"long ids":     village(t, long("a"), long("b"), long("c"), long("d"), long("e"), long("f")),
	} {
		for _, width := range []int{80, 110} {
			lines := strings.Split(s.show(t, "text", Options{Width: width}), "\n")
			if len(lines) > screenLines {
				t.Errorf("%s: %d lines", name, len(lines))
			}
			for _, line := range lines {
				if columns(line) > width {
					t.Errorf("%s: wider than %d: %s", name, width, line)
				}
			}
		}
	}
}

func TestTextIsAbridgedUnlessVerbose(t *testing.T) {
	s := generated(t, generate.Options{Nodes: 100})
	wantAll(t, s.show(t, "text", Options{}), " more parents\n", " more slots\n", "use --verbose")

	whole := s.show(t, "text", Options{Verbose: true})
	if strings.Contains(whole, " more") {
		t.Errorf("verbose text is abridged:\n%s", whole)
	}
	_, rest, _ := strings.Cut(whole, "Routing tree")
	tree, schedule, _ := strings.Cut(rest, "Schedule")
	if got := len(regexp.MustCompile(`v\d+ \(\d+\)`).FindAllString(tree, -1)); got != s.net.Len()-1 {
		t.Errorf("the tree lists %d children of %d", got, s.net.Len()-1)
	}
	if got := strings.Count(schedule, "→ v"); got != s.net.Transmissions() {
		t.Errorf("the schedule lists %d transmissions of %d", got, s.net.Transmissions())
	}
}

func TestTextSaysWhyItStopped(t *testing.T) {
	for reason, want := range map[core.StopReason]string{
		core.StoppedByTimeLimit:      "--time-limit",
		core.StoppedByInterrupt:      "Interrupted",
		core.StoppedByIterations:     "--max-iterations",
		core.StoppedByConvergence:    "more time would not close",
		core.StoppedByBackendFailure: "backend failed",
		core.StoppedByInternalError:  "A fault in rpsctl",
	} {
		s := village(t)
		s.res.LowerBound, s.res.StoppedBy = 5, reason
		s.res.BackendSolves = 0
		text := s.show(t, "text", Options{Width: 120})
		wantAll(t, text, "Feasible: 7 slots, at most 2 above the optimum.", want)
		if strings.Contains(text, "no backend was needed") || strings.Contains(text, "longer --time-limit") != (reason == core.StoppedByTimeLimit) {
			t.Errorf("stopped by %s:\n%s", reason, text)
		}
	}
}

func TestTextDoesNotPromiseMoreTimeToAHamperedSolve(t *testing.T) {
	s, opts := village(t), Options{InputWarnings: []string{"dropped 1 self-link"}}
	s.res.LowerBound, s.res.StoppedBy = 5, core.StoppedByTimeLimit
	wantAll(t, s.show(t, "text", opts), "A longer --time-limit")
	s.res.Warnings = []string{"the backend gives no duals"}
	if text := s.show(t, "text", opts); strings.Contains(text, "--time-limit") || !strings.Contains(text, "The backend gives no duals.") {
		t.Errorf("want the true cause in\n%s", text)
	}
	wantAll(t, s.show(t, "json", opts), "self-link\",\n    \"the backend gives")
	wantAll(t, s.show(t, "html", opts), "Dropped 1 self-link.", "The backend gives no duals.")
}

func TestTextNamesTheWinnersOfARace(t *testing.T) {
	s := village(t)
	s.res.Backend, s.res.BackendSolves, s.res.Wins = "cbc,native", 4, map[string]int{"cbc": 1, "native": 3}
	wantAll(t, s.show(t, "text", Options{Width: 120}), "4 solves on cbc,native; native won 3; cbc won 1")
}

func TestTextOfTheLagrangianLoop(t *testing.T) {
	s := village(t).relaxed()
	brief := s.show(t, "text", Options{})
	wantAll(t, brief, "λ₂ has fallen to 0", "--relaxation cliques")
	if strings.Contains(brief, "Iterations") {
		t.Errorf("the trace is for verbose text only:\n%s", brief)
	}
	wantAll(t, s.show(t, "text", Options{Verbose: true}), `
  k          Z        λ₂  subgradient  step  μ  slots  seconds
  1  -0.296876  0.061756          -21  0.02  2      7    0.005
  2          1         0            0     0  1      -    0.009
`)

	s.res.Iterations[0].Lambda2 = 0
	wantAll(t, s.show(t, "text", Options{}), "λ₂ stayed at 0")
	s.res.Iterations[1].Lambda2 = 0.1
	if text := s.show(t, "text", Options{}); strings.Contains(text, "λ₂") {
		t.Errorf("λ₂ ended above 0:\n%s", text)
	}
	s.res.Relaxation, s.res.Iterations[1].Lambda2 = core.CliqueRelaxation, 0
	if text := s.show(t, "text", Options{Verbose: true}); strings.Contains(text, "λ₂") || !strings.Contains(text, "-0.296876") {
		t.Errorf("the clique loop has a trace and no λ₂:\n%s", text)
	}
}

func TestColourChangesNothingElse(t *testing.T) {
	for _, s := range []solved{village(t), generated(t, generate.Options{Nodes: 40})} {
		plain, coloured := s.show(t, "text", Options{}), s.show(t, "text", Options{Color: true})
		if stripped := regexp.MustCompile("\x1b\\[[0-9;]+m").ReplaceAllString(coloured, ""); coloured == plain || stripped != plain {
			t.Errorf("coloured:\n%s\nplain:\n%s", coloured, plain)
		}
	}
}
