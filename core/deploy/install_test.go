package deploy

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"os/exec"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/rps/rps/core/internal/numbering"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/tsch"
)

func TestBothTargetsRunThePlan(t *testing.T) {
	s := orchard(t, tschRadio).withDownlink(t).withBackups()
	for _, target := range targets {
		t.Run(string(target), func(t *testing.T) {
			nodes := s.install(t, Options{Target: target})
			frames := map[Target]int{TSCHSim: testFrames, ContikiNG: 1}[target]
			s.checkCells(t, nodes)
			s.checkTraffic(t, nodes, frames)
			for i, backup := range s.plan.Backups {
				if backup != mesh.NoParent {
					checkFailover(t, nodes[i], nodes[backup].Key)
				}
			}
		})
	}
}

// checkCells compares the cells that both ends have with the plan's. Its four channels are the offsets.
func (s solved) checkCells(t *testing.T, nodes []installed) {
	t.Helper()
	want := map[mesh.Cell]int{}
	for c := range s.plan.Cells() {
		want[c] = sends + receives
	}
	for c := range (mesh.Plan{Schedule: s.plan.Downlink, Channels: s.plan.DownlinkChannels}).Cells() {
		c.Slot += len(s.plan.Schedule)
		want[c] = sends + receives
	}
	got := map[mesh.Cell]int{}
	for i, n := range nodes {
		if !n.Shared || n.Length <= s.plan.Slots() || n.Length%2 == 0 {
			t.Errorf("node %d has a frame of %d timeslots, and a shared cell: %v", i, n.Length, n.Shared)
		}
		for _, c := range n.Cells {
			peer := slices.Index(keysOf(nodes), c.Peer)
			cell := mesh.Cell{Slot: c.Timeslot - 1, From: i, To: peer, Channel: c.Offset}
			if c.Options == receives {
				cell = mesh.Cell{Slot: c.Timeslot - 1, From: peer, To: i, Channel: c.Offset}
			}
			got[cell] += c.Options
		}
	}
	if !maps.Equal(got, want) {
		t.Errorf("the nodes have the cells %v; want %v", got, want)
	}
}

// checkTraffic follows the packets of some frames up the tree, and down along the installed routes.
func (s solved) checkTraffic(t *testing.T, nodes []installed, frames int) {
	t.Helper()
	keys := keysOf(nodes)
	received := make([]int, len(nodes))
	for gateway, n := range nodes {
		for _, receiver := range n.Receivers {
			i := gateway
			for keys[i] != receiver {
				next := slices.Index(keys, nodes[i].Routes[receiver])
				if next < 0 || s.plan.Tree[next] != i {
					t.Fatalf("node %d sends the packets for %s to node %d", i, receiver, next)
				}
				i = next
			}
			received[i]++
		}
	}
	for i, n := range nodes {
		packets := frames * s.Network().Node(i).Packets
		if slices.Index(keys, n.Parent) != s.plan.Tree[i] || n.Packets != packets || received[i] != packets {
			t.Errorf("node %d sends %d packets to %q and receives %d; want %d", i, n.Packets, n.Parent, received[i], packets)
		}
	}
}

// checkFailover holds the sends to the rule, where the parent has answered only the 12th to it.
func checkFailover(t *testing.T, n installed, backup string) {
	t.Helper()
	var toParent, toBackup, misses, charged int
	for _, s := range n.Failover {
		failedOver := misses >= 4
		if s.To == n.Parent {
			toParent++
			misses++
		} else {
			toBackup++
		}
		if toParent == 12 && s.To == n.Parent {
			misses = 0
		}
		if s.To == backup || !failedOver {
			charged++
		}
		if s.Charged != charged || s.To != n.Parent && (s.To != backup || !failedOver) {
			t.Fatalf("node %s, with the parent %s and the backup %s, sends %v", n.Key, n.Parent, backup, n.Failover)
		}
	}
	cells := len(slices.DeleteFunc(slices.Clone(n.Cells), func(c installedCell) bool {
		return c.Options != sends || c.Peer != n.Parent
	}))
	// Eight probes span a whole frame only if the parent has no more cells than that.
	if toParent != 15 || toBackup == 0 && cells <= 8 {
		t.Errorf("node %s sends %d times to its parent and %d times to its backup", n.Key, toParent, toBackup)
	}
}

func TestTSCHSimGetsTheLinksAndSettings(t *testing.T) {
	s := orchard(t, tschRadio)
	d := s.deploy(t, Options{Target: TSCHSim, Simulation: tsch.Options{SlotLength: 15 * time.Millisecond}})
	var config struct {
		Hopping     []int        `json:"MAC_HOPPING_SEQUENCE"`
		Retries     int          `json:"MAC_MAX_RETRIES"`
		QueueSize   int          `json:"MAC_QUEUE_SIZE"`
		Slot        int          `json:"MAC_SLOT_DURATION_US"`
		Connections []connection `json:"CONNECTIONS"`
	}
	if err := json.Unmarshal([]byte(fileText(t, d, "config.json")), &config); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(config.Hopping, []int{15, 25, 26, 20}) || config.Retries != 7 || config.Slot != 15000 ||
		config.QueueSize <= d.Outcome.PeakQueue() {
		t.Errorf("got %+v for a peak queue of %d", config, d.Outcome.PeakQueue())
	}
	quality := map[[2]string]float64{}
	for _, c := range config.Connections {
		quality[[2]string{fmt.Sprint(c.From), fmt.Sprint(c.To)}] = c.Quality
	}
	keys := column(t, d, "number")
	for i, a := range keys {
		for j, b := range keys {
			want := 0.0
			if s.Network().Linked(i, j) {
				want = s.Quality(i, j).PDR.Float()
			}
			there, listed := quality[[2]string{a, b}]
			if listed != s.Hears(i, j) || there*quality[[2]string{b, a}] != want || s.plan.Tree[i] == j && there != want {
				t.Errorf("from node %d to node %d, the quality is %v (listed: %v); the link has %v", i, j, there, listed, want)
			}
		}
	}
}

func TestAFailedNodeGetsNoCellsInTSCHSim(t *testing.T) {
	s := orchard(t, tschRadio).withBackups()
	for i, n := range s.install(t, Options{Target: TSCHSim, Simulation: tsch.Options{Failed: []int{2}}}) {
		if (len(n.Cells)+n.Packets == 0) != (i == 2) {
			t.Errorf("node %d has %d cells and %d packets", i, len(n.Cells), n.Packets)
		}
	}
}

func TestContikiKnowsItsNodesByTheirAddresses(t *testing.T) {
	s := orchard(t, tschRadio)
	hardware := make([]string, s.Network().Len())
	for i := range hardware {
		hardware[i] = fmt.Sprintf("00-12-4B-00-%02X-0D-9E-C1", i)
	}
	for last, macs := range map[string][]string{"00:10:00:10:00:10:00:10": nil, "00:12:4b:00:0f:0d:9e:c1": hardware} {
		nodes := s.install(t, Options{Target: ContikiNG, MACs: macs})
		s.checkCells(t, nodes)
		for i, n := range nodes {
			if id := s.Network().Node(i).ID; string(n.Name) != id+"\x00" || n.Sends != 8 || nodes[15].Key != last {
				t.Errorf("node %q is %q at %s, and sends %d times", id, n.Name, n.Key, n.Sends)
			}
		}
	}
}

func TestEveryNodeFollowsTheCoordinatorsClock(t *testing.T) {
	s := orchard(t, tschRadio).withBackups()
	for _, period := range []time.Duration{0, 9 * time.Second, time.Minute} {
		nodes := s.install(t, Options{Target: ContikiNG, Simulation: tsch.Options{Period: period}})
		keys := keysOf(nodes)
		for i, n := range nodes {
			top := i
			for range nodes {
				if source := slices.Index(keys, nodes[top].TimeSource); source >= 0 {
					top = source
				}
			}
			if top != s.Network().Gateways()[0] {
				t.Fatalf("node %d gets its time from node %d", i, top)
			}
			if source := slices.Index(keys, n.TimeSource); source >= 0 {
				s.checkSources(t, nodes, i)
				checkBeacons(t, n, nodes[source], period > 0)
			}
		}
	}
}

// checkSources holds node i to neighbours. If it follows its parent, it may join only through that or its backup.
func (s solved) checkSources(t *testing.T, nodes []installed, i int) {
	t.Helper()
	for _, key := range nodes[i].JoinsThrough {
		j := slices.Index(keysOf(nodes), key)
		planned := j == s.plan.Tree[i] || j == s.plan.Backups[i]
		if j >= 0 && (!s.Network().Linked(i, j) || nodes[i].TimeSource == nodes[i].Parent && !planned) {
			t.Errorf("node %d joins through node %d", i, j)
		}
	}
}

// checkBeacons wants a node to be listening whenever its source sends, once that has settled.
func checkBeacons(t *testing.T, n, source installed, stretched bool) {
	t.Helper()
	// In timeslots. Clocks that are 40 ppm apart drift out of the guard time within guard.
	const settled, recorded, guard = 3000, 20000, 2700
	last := settled
	heard := 0
	for _, beacon := range source.Beacons {
		if beacon.Options != sends || beacon.Timeslot < settled || beacon.Timeslot >= recorded {
			continue
		}
		beacon.Options = receives
		if !slices.Contains(n.Beacons, beacon) || stretched && beacon.Timeslot-last > guard/2 {
			t.Fatalf("node %s misses %+v, or has waited for it since timeslot %d", n.Key, beacon, last)
		}
		last = beacon.Timeslot
		heard++
	}
	if heard < 15 {
		t.Errorf("node %s hears only %d beacons in 170 s", n.Key, heard)
	}
}

func TestAnotherSlotLengthDoesNotCompile(t *testing.T) {
	s := star(t, 1, tschRadio, "g", "a")
	dir, compiler := compilation(t, s.deploy(t, Options{
		Target: ContikiNG, Simulation: tsch.Options{SlotLength: 15 * time.Millisecond},
	}))
	for template, fits := range map[string]bool{
		"tsch_timeslot_timing_us_10000": false, "tsch_timeslot_timing_us_15000": true, "tsch_timing_cc13xx_50kbps": false,
	} {
		cmd := exec.CommandContext(t.Context(), compiler[0],
			append(compiler[1:], "-fsyntax-only", "-DTSCH_DEFAULT_TIMESLOT_TIMING="+template)...)
		cmd.Dir = dir
		output, err := cmd.CombinedOutput()
		if (err == nil) != fits || bytes.Contains(output, []byte("--slot-length")) == fits {
			t.Errorf("with %s: %v\n%s", template, err, output)
		}
	}
}

// A new plan loses a leaf that comes early in the network's order, and gains slots.
func TestUnchangedMotesInstallWhatTheyHad(t *testing.T) {
	radio := tschRadio
	radio.Channels = 1
	before := orchard(t, radio).withDownlink(t)
	gone := 0
	for slices.Contains(before.plan.Tree, gone) {
		gone++
	}
	after := solved{must(before.With(t.Context(), mesh.WithoutNodes(gone))), withoutLeaf(before.plan, gone)}
	after.plan.Schedule = append(after.plan.Schedule, make(mesh.Schedule, 500)...)
	after.plan.Channels = append(after.plan.Channels, make([][]int, 500)...)
	for _, target := range targets {
		opts := Options{Target: target, Simulation: tsch.Options{Period: 30 * time.Second}}
		old := before.install(t, opts)
		opts.Numbers = numbering.Carry(before.Network().Name(before.plan), after.Network().Name(after.plan))
		goneKey := old[gone].Key
		old = slices.Delete(old, gone, gone+1)
		for i, n := range after.install(t, opts) {
			want := slices.DeleteFunc(old[i].Cells, func(c installedCell) bool { return c.Peer == goneKey })
			if n.Key != old[i].Key || n.Length != old[i].Length || !reflect.DeepEqual(n.Cells, want) {
				t.Errorf("for %s, node %s had %v, and is now %s with %v", target, old[i].Key, want, n.Key, n.Cells)
			}
		}
	}
}

// withoutLeaf takes a node without children out of a plan, and keeps all other cells where they are.
func withoutLeaf(plan mesh.Plan, leaf int) mesh.Plan {
	shift := func(i int) int {
		if i > leaf {
			return i - 1
		}
		return i
	}
	without := func(plan mesh.Plan) mesh.Plan {
		smaller := mesh.Plan{Schedule: make(mesh.Schedule, len(plan.Schedule)), Channels: make([][]int, len(plan.Schedule))}
		for _, parent := range slices.Delete(slices.Clone(plan.Tree), leaf, leaf+1) {
			smaller.Tree = append(smaller.Tree, shift(parent))
		}
		for c := range plan.Cells() {
			if c.From != leaf {
				cell := mesh.Transmission{From: shift(c.From), To: shift(c.To)}
				smaller.Schedule[c.Slot] = append(smaller.Schedule[c.Slot], cell)
				smaller.Channels[c.Slot] = append(smaller.Channels[c.Slot], c.Channel)
			}
		}
		return smaller
	}
	return without(plan).WithTurned(without(plan.Turned()))
}
