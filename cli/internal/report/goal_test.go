package report

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/graph/formats/dot"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

func read(t testing.TB, network string, spec meshio.Spec) *mesh.Problem {
	t.Helper()
	p, _, err := meshio.ReadProblem(t.Context(), strings.NewReader(network), spec)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// hamlet has names, places, a wire, a downlink, and backups between the mill and the inn. The mast is
// a second gateway, which serves nobody.
//
//	shed = barn - mill - hall - inn - mast
//	                \__________/
func hamlet(t testing.TB) solved {
	t.Helper()
	const network = `{"nodes": [
		{"id": "h", "name": "hall", "gateway": true, "latitude": 50, "longitude": 8},
		{"id": "m", "name": "mill", "latitude": 50.01, "longitude": 8},
		{"id": "i", "name": "inn", "latitude": 50, "longitude": 8.01},
		{"id": "b", "name": "barn", "packets": 0, "packets_down": 0, "latitude": 50.02, "longitude": 8},
		{"id": "s", "name": "shed", "latitude": 50.02, "longitude": 8.01},
		{"id": "mast", "gateway": true}
	], "links": [
		{"source": "h", "target": "m"}, {"source": "h", "target": "i"}, {"source": "m", "target": "i"},
		{"source": "m", "target": "b"}, {"source": "b", "target": "s", "type": "cable"}, {"source": "i", "target": "mast"}
	]}`
	const hall, mill, inn, barn, none = 0, 1, 2, 3, mesh.NoParent
	var spec meshio.Spec
	for name, value := range map[string]string{"downlink": "true", "wired": "cable", "interference": "primary"} {
		if err := spec.Set(name, value); err != nil {
			t.Fatal(err)
		}
	}
	p := read(t, network, spec)
	res := &core.Result{
		Problem: p, Method: core.Auto, StoppedBy: core.StoppedByConvergence,
		LowerBound: 6, CertifiedBound: 6, FewestHopsSlots: 7, ShortestSlots: 7,
		Tree:    mesh.Tree{none, hall, hall, mill, barn, none},
		Backups: mesh.Tree{none, inn, mill, none, none, none},
		Schedule: mesh.Schedule{
			{{From: barn, To: mill}, {From: inn, To: hall}}, {{From: mill, To: hall}}, {{From: mill, To: hall}}, 9: nil,
		},
		Spare: []mesh.Cell{
			{Slot: 9, From: inn, To: mill}, {Slot: 3, From: mill, To: hall}, {Slot: 4, From: inn, To: hall},
			{Slot: 5, From: inn, To: hall}, {Slot: 6, From: mill, To: inn}, {Slot: 7, From: mill, To: inn},
		},
		Downlink: mesh.Schedule{
			{{From: hall, To: mill}}, {{From: hall, To: mill}}, {{From: mill, To: barn}, {From: hall, To: inn}},
		},
	}
	if err := p.Verify(res.Plan()); err != nil {
		t.Fatal(err)
	}
	return solved{p.Network(), res}
}

// prose joins wrapped lines.
func prose(text string) string { return strings.Join(strings.Fields(text), " ") }

func wantNone(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q is in\n%s", part, text)
		}
	}
}

func TestTextOfAWholePlan(t *testing.T) {
	text := hamlet(t).show(t, "text", Options{})
	wantAll(t, prose(text), "Feasible: 13 slots (10 up, 3 down) with backups.",
		"2 of 4 nodes have a backup, with 6 spare cells. No single failure silences a node that still has a path.",
		"The protection costs 6 slots: the shortest plan found without it has 7.",
		"Worst relays mill (silences 2 nodes, 2 cut off), barn (1, 1) Worst links barn → mill (silences 2 nodes, 2 cut off)",
		"3 packets up and 3 down", "Radio 1 wire, 1 in the tree", "4 cells up, 4 down and 6 spare")
	const want = `
  gateway  nodes  packets up  packets down  airtime
     hall      4           3             3      69%
     mast      0           0             0       0%

Routing tree (packets sent to the parent)
  hall (gateway)
  ├─ mill (2; 1 spare; 2 down)
  │  └─ barn (1; 1 down)
  │     └─ shed (1 by wire; 1 down)
  └─ inn (1; 2 spare; 1 down)
  mast (gateway)

Backups (node → backup, with the spare cells to it)
  mill → inn (2), inn → mill (1)

Uplink (slot, then sender → receiver)
   1  barn → mill, inn → hall
   2  mill → hall
   3  mill → hall
   4  mill → hall (spare)
   5  inn → hall (spare)
   6  inn → hall (spare)
   7  mill → inn (backup)
   8  mill → inn (backup)
   9  idle
  10  inn → mill (backup)

Downlink (slot, then sender → receiver)
  11  hall → mill
  12  hall → mill
  13  mill → barn, hall → inn
`
	_, got, _ := strings.Cut(text, "with a cell there)")
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestPicturesAndCSVOfAWholePlan(t *testing.T) {
	s := hamlet(t)
	wantAll(t, s.show(t, "csv", Options{}),
		"slot,from,to,kind,backup\n1,b,m,uplink,\n", "\n4,m,h,spare,i\n",
		"\n8,m,i,spare,i\n10,i,m,spare,m\n11,h,m,downlink,\n")

	graph := s.show(t, "dot", Options{})
	wantAll(t, graph, `"m" [label="mill"`,
		`"s" -> "b" [sent=1, label=" 1 packet by wire", sent_down=1, cells_down=0, wire=true`,
		`label=" slots 2, 3\n spare: slot 4\n down: slots 11, 12", spare_cells=1, sent_down=2, cells_down=2]`,
		`"m" -> "i" [backup=true, spare_cells=2, label="backup: slots 7, 8"`)
	if _, err := dot.ParseString(graph); err != nil {
		t.Error(err)
	}

	picture := s.show(t, "svg", Options{})
	_, text := parseSVG(t, picture)
	wantAll(t, text, "mill: sends 2 packets; 1 spare; 2 down; backup inn", "shed: sends 1 packet by wire", "\nwire\n",
		"Pale cells are spare", "comes the downlink", "Gateways", "69%", "\n500 m\n")
	wantAll(t, picture, treeColours[0], treeColours[1])
	wantNone(t, text, "shed → barn")
}

func TestSlotsAboveTheBoundAreNoGapUnderAGoal(t *testing.T) {
	protected := hamlet(t)
	replanned := village(t)
	replanned.res.Changed = []int{1}
	replanned.res.LowerBound = 5
	reasons := []core.StopReason{core.StoppedByConvergence, core.StoppedByTimeLimit, core.StoppedByWorkLimit}
	for _, s := range []solved{protected, replanned} {
		for _, reason := range reasons {
			s.res.StoppedBy = reason
			for _, format := range []string{"text", "svg", "html"} {
				text := s.show(t, format, Options{})
				if _, body, isPage := strings.Cut(text, "<body>"); isPage {
					text, _, _ = strings.Cut(body, "<script")
				}
				wantAll(t, prose(text), "takes no")
				wantNone(t, prose(text), "gap", "above the optimum", "Saving", "saved", "Bottleneck", "for a proof")
			}
		}
	}
}

func TestTextSaysWhatAReplanCosts(t *testing.T) {
	for _, c := range []struct {
		changed  []int
		shortest int
		want     string
	}{
		{[]int{}, 0, "None: the old plan still holds. A fresh plan needs at least 5 slots. Lower bound"},
		{[]int{1, 4}, 6, "2 of 5 nodes. A fresh plan reached 6 slots, which is 1 fewer. Changed mill, inn Lower bound"},
		{[]int{1, 2, 3, 4, 5}, 7, "No shorter fresh plan was found. A higher --max-slots may change fewer nodes."},
	} {
		s := village(t)
		s.res.LowerBound = 5
		s.res.StoppedBy = core.StoppedByConvergence
		s.res.Changed = c.changed
		s.res.ShortestSlots = c.shortest
		wantAll(t, prose(s.show(t, "text", Options{})), c.want)
	}
}

func TestBackupsAreSuggestedOnlyWhereAPathIsLeft(t *testing.T) {
	for _, format := range []string{"text", "html"} {
		wantAll(t, generated(t, generate.Options{Family: generate.Grid, Nodes: 9}).show(t, format, Options{}), "--backups")
		wantNone(t, village(t).show(t, format, Options{}), "--backups")
	}
}

func TestDownlinkCellsMoveWhatTheJSONSays(t *testing.T) {
	s := lossyVillage(t)
	p, err := s.res.Problem.With(t.Context(), mesh.WithDownlink([]int{0, 1, 0, 2, 1, 0}))
	if err != nil {
		t.Fatal(err)
	}
	s.res.Problem = p
	s.res.SetPlan(s.res.Plan().WithTurned(s.res.Plan()))
	wantAll(t, s.show(t, "csv", Options{}), "\n6,hall,mill,0,3,downlink\n",
		"\n9,hall,inn,0,1,downlink\n", "\n10,hall,inn,1,0,downlink\n")
	wantAll(t, s.show(t, "json", Options{}), `{"from":"hall","to":"inn","channel":1,"packets":0}`)
}

func TestTouchingTreesDifferInColour(t *testing.T) {
	s := generated(t, generate.Options{Nodes: 400, Gateways: 3 * len(treeColours)})
	r := newReport(nil, s.res, Options{})
	roots := r.gatewayOf()
	colours := r.colourTrees()
	for _, l := range s.net.Links() {
		if (roots[l.A] == roots[l.B]) != (colours[l.A] == colours[l.B]) {
			t.Fatalf("the trees of %d and %d have the colours %d and %d", roots[l.A], roots[l.B], colours[l.A], colours[l.B])
		}
	}
}

func TestNamesTellNodesApart(t *testing.T) {
	p := read(t, `{"nodes": [
		{"id": "a", "gateway": true, "name": "roof"}, {"id": "b", "name": "home"}, {"id": "c", "name": "home"},
		{"id": "d", "name": "e"}, {"id": "e"}
	], "links": [
		{"source": "a", "target": "b"}, {"source": "a", "target": "c"}, {"source": "a", "target": "d"},
		{"source": "a", "target": "e"}
	]}`, meshio.Spec{})
	if diff := cmp.Diff([]string{"roof", "home (b)", "home (c)", "e (d)", "e"}, Names(p)); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestFormatsShowAPlacement(t *testing.T) {
	s := hamlet(t)
	s.res.Backups = nil
	s.res.LowerBound = 13
	s.res.Placement = &core.Placement{
		Added: []int{0, 5}, Bound: 11,
		Steps: []core.PlacementStep{{Slots: 40}, {Added: []int{2}, Slots: 20}, {Added: []int{0, 5}, Slots: 13}},
	}
	wantAll(t, s.show(t, "text", Options{}), "with 2 gateways added; for those, none is\nshorter.\n",
		"Added        hall, mast\nChoice       The best choice found. No choice of 2 gateways gives fewer than 11\n", `
  added  slots     saved  gateways
      0     40
      1     20  20 (50%)  inn
      2     13   7 (35%)  hall, mast
`)
	wantAll(t, s.show(t, "geojson", Options{}), `"added":true`, `"added":false`)
	wantAll(t, s.show(t, "dot", Options{}), "added=true")
	wantAll(t, s.show(t, "html", Options{}), "20 (50%)", `"ringed":[0,5]`)
	for _, format := range []string{"text", "svg", "html"} {
		s.res.Placement.Bound = 12
		wantNone(t, s.show(t, format, Options{}), "Proven best")
		s.res.Placement.Bound = 13
		wantAll(t, s.show(t, format, Options{}), "Proven best")
	}
}
