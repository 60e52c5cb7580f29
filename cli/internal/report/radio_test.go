package report

import (
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/graph/formats/dot"

	"github.com/rps/rps/core/mesh"
)

// lossyVillage is the village on two channels. The mill's link is fast and the inn's
// lossy, the pond and the inn hear each other, and the well's parent is fixed.
func lossyVillage(t testing.TB, ids ...string) solved {
	t.Helper()
	s := village(t, ids...)
	mill, barn, pond, inn := mesh.Transmission{From: 1, To: 0}, mesh.Transmission{From: 2, To: 1}, mesh.Transmission{From: 3, To: 2}, mesh.Transmission{From: 4, To: 0}
	s.res.Schedule = mesh.Schedule{{pond, inn}, {pond, inn}, {barn}, {barn}, {mill}}
	s.res.Channels = [][]int{{0, 1}, {1, 0}, {0}, {1}, {0}}
	s.res.LowerBound, s.res.Proof.Reason = 5, "These links need 5 cells in a row."
	return s.on(t, mesh.Radio{
		Interference: mesh.Bidirectional, Channels: 2, QueueLimit: 4, Hearing: []mesh.Link{{A: 3, B: 4}}, Parents: map[int]int{5: 4},
		Links: map[mesh.Link]mesh.Quality{{A: 0, B: 1}: {Rate: mesh.Fraction{Num: 3, Den: 1}}, {A: 0, B: 4}: {PDR: mesh.Fraction{Num: 1, Den: 2}}},
	})
}

func TestTextOfARealRadio(t *testing.T) {
	const want = `Optimal: 5 slots, and no shorter schedule exists.

Lower bound  5 slots. These links need 5 cells in a row.
Bottleneck   mill → hall (3 packets in 1 cell), barn → mill (2 in 2), pond → barn (2 in 2)
Saving       3 slots (38%) fewer than the 8 of a least-ETX tree
Worst relays mill (silences 2 nodes, 2 cut off), barn (1, 1), inn (1, 1)
Worst links  mill → hall (silences 3 nodes, 3 cut off), barn → mill (2, 2), inn → hall (2, 2)
Network      6 nodes, 5 links, 1 gateway, 4 packets; bidirectional interference
Radio        2 channels; queue limit 4; 0.5 to 3 packets a cell; 1 interfering pair without a link;
             1 fixed parent
Traffic      7 cells; mean delay 4.3 slots; peak queue 3 at node mill
Solved       in 12 ms by method auto, with 1 solve on native

Routing tree (packets sent to the parent, and in how many cells)
  hall (gateway)
  ├─ mill (3 in 1)
  │  └─ barn (2 in 2)
  │     └─ pond (2 in 2)
  └─ inn (1 in 2)
     └─ well (0 in 0)

Schedule (packets held after each slot; @ sent on that channel; × packets moved)
  slot  hall   mill   barn   pond   inn   well
     0     0      1      0      2     1      0
     1     0      1      1      1@0   1@1    0    pond → barn @0 ×1, inn → hall @1 ×0
     2     1      1      2      0@1   0@0    0    pond → barn @1 ×1, inn → hall @0 ×1
     3     1      2      1@0    0     0      0    barn → mill @0 ×1
     4     1      3      0@1    0     0      0    barn → mill @1 ×1
     5     4      0@0    0      0     0      0    mill → hall @0 ×3
`
	if diff := cmp.Diff(want, lossyVillage(t).show(t, "text", Options{Width: 100})); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestEveryFormatShowsChannelsAndCells(t *testing.T) {
	s := lossyVillage(t)
	const long = "-with-a-very-long-name"
	wantAll(t, lossyVillage(t, "a"+long, "b"+long, "c"+long, "d"+long, "e"+long, "f"+long).show(t, "text", Options{Verbose: true}),
		"@channel ×packets moved", "e"+long+" → a"+long+" @1 ×0", "5  b"+long+" → a"+long+" @0 ×3")
	wantAll(t, s.show(t, "csv", Options{}), "slot,from,to,channel,packets\n1,pond,barn,0,1\n1,inn,hall,1,0\n", "5,mill,hall,0,3\n")

	graph := s.show(t, "dot", Options{})
	wantAll(t, graph, "slot@channel", `"inn" -> "hall" [sent=1, label=" 1 packet in slots 1@1, 2@0", channels="0,1", cells=2, packets_per_cell=0.5]`)
	if _, err := dot.ParseString(graph); err != nil {
		t.Error(err)
	}

	_, text := parseSVG(t, s.show(t, "svg", Options{}))
	wantAll(t, text, "Radio: 2 channels", "with the channel", "\nchannel 1", "packets a slot 0.5 to 1", "only interfere", "inn: sends 1 packet in 2 cells")
	wantAll(t, s.show(t, "html", Options{}), "Every channel, slot by slot", "Least-ETX tree", "3 links, 5 cells")
}
