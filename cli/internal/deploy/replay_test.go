package deploy

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/cli/internal/tsch"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/internal/testenv"
)

// These tests run the generated code against recorders in testdata, rebuild the plan
// from the calls that it makes, and verify that.

// installed is what the code did on one node. Nodes are named by keys: numbers for
// TSCH-Sim, and MAC addresses for Contiki-NG.
type installed struct {
	Key, Parent, Gateway   string
	Name                   []byte
	Length, Packets, Sends int
	Shared, Coordinator    bool
	Cells                  []installedCell
}

type installedCell struct {
	Options, Timeslot, Offset int
	Peer                      string
}

const sends, receives = 1, 2

func TestTSCHSimRunsThePlan(t *testing.T) {
	node := testenv.Program(t, "node", "RPS_NODE")
	f := orchard(t, tschRadio)
	d := mustDeploy(t, f, TSCHSim, nil)
	dir, keys := writeFiles(t, d), column(t, d, "number")
	nodes := decode(t, run(t, dir, node, testdata(t, "record.js")), keys)
	replay(t, f, nodes, keys, testFrames)

	var config struct {
		Hopping     []int        `json:"MAC_HOPPING_SEQUENCE"`
		Retries     int          `json:"MAC_MAX_RETRIES"`
		QueueSize   int          `json:"MAC_QUEUE_SIZE"`
		Connections []connection `json:"CONNECTIONS"`
	}
	if err := json.Unmarshal([]byte(fileText(t, d, "config.json")), &config); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(config.Hopping, f.Hopping) || config.Retries != f.Retries() || config.QueueSize <= d.Outcome.PeakQueue() {
		t.Errorf("got %+v for a peak queue of %d", config, d.Outcome.PeakQueue())
	}
	quality := map[[2]string]float64{}
	for _, c := range config.Connections {
		quality[[2]string{fmt.Sprint(c.From), fmt.Sprint(c.To)}] = c.Quality
	}
	for i, a := range keys {
		for j, b := range keys {
			want := 0.0
			if f.Problem.Network().Linked(i, j) {
				want = f.Problem.Quality(i, j).PDR.Float()
			}
			there, listed := quality[[2]string{a, b}]
			if listed != f.Problem.Hears(i, j) || there*quality[[2]string{b, a}] != want || f.Plan.Tree[i] == j && there != want {
				t.Errorf("from node %d to node %d, the quality is %v (listed: %v); the link has %v", i, j, there, listed, want)
			}
		}
	}
}

func TestContikiRunsThePlan(t *testing.T) {
	cc := testenv.Program(t, "cc", "RPS_CC")
	f := orchard(t, tschRadio)
	net := f.Problem.Network()
	hardware := make([]string, net.Len())
	for i := range hardware {
		hardware[i] = fmt.Sprintf("00-12-4B-00-%02X-0D-9E-C1", i)
	}
	for last, macs := range map[string][]string{"00:10:00:10:00:10:00:10": nil, "00:12:4b:00:0f:0d:9e:c1": hardware} {
		d := mustDeploy(t, f, ContikiNG, macs)
		for _, header := range []string{"ipv6/uip.h", "ipv6/uip-ds6.h", "ipv6/uipbuf.h", "mac/tsch/tsch.h", "netstack.h"} {
			d.Files = append(d.Files, File{Name: "net/" + header})
		}
		dir, keys := writeFiles(t, d), column(t, d, "mac")
		run(t, dir, cc, "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wno-unused-parameter", "-Werror",
			"-I.", "-I"+testdata(t, ""), "-o", "record", "rps-schedule.c", testdata(t, "record.c"))
		var output []byte
		for _, mac := range keys {
			output = append(output, run(t, dir, filepath.Join(dir, "record"), mac)...)
		}
		nodes := decode(t, output, keys)
		replay(t, f, nodes, keys, 1)
		for i, n := range nodes {
			if string(n.Name) != net.Node(i).ID || n.Coordinator != (i == net.Gateways()[0]) || n.Sends != f.Retries()+1 {
				t.Errorf("node %q has %+v", net.Node(i).ID, n)
			}
		}
		var buffers int
		_, definition, _ := strings.Cut(fileText(t, d, "rps-conf.h"), "QUEUEBUF_CONF_NUM")
		if _, err := fmt.Sscan(definition, &buffers); err != nil || buffers&(buffers-1) != 0 || buffers <= d.Outcome.PeakQueue() || keys[15] != last {
			t.Errorf("%d buffers for a peak of %d, and the addresses %v: %v", buffers, d.Outcome.PeakQueue(), keys, err)
		}
	}
}

// replay checks that the nodes, in the network's order, carry out the frame for some frames.
func replay(t *testing.T, f *tsch.Slotframe, nodes []installed, keys []string, frames int) {
	t.Helper()
	net, unmatched := f.Problem.Network(), 0
	plan := mesh.Plan{Schedule: make(mesh.Schedule, f.Length-1), Channels: make([][]int, f.Length-1)}
	for i, n := range nodes {
		plan.Tree = append(plan.Tree, slices.Index(keys, n.Parent))
		if !n.Shared || n.Length != f.Length || n.Packets != frames*net.Node(i).Packets || n.Packets > 0 && n.Gateway != keys[f.Uplinks[i].Gateway] {
			t.Errorf("node %d has %+v", i, n)
		}
		for _, c := range n.Cells {
			if c.Options == receives {
				unmatched++
				continue
			}
			peer := slices.Index(keys, c.Peer)
			if c.Options == sends && slices.Contains(nodes[peer].Cells, installedCell{receives, c.Timeslot, c.Offset, n.Key}) {
				unmatched--
			}
			plan.Schedule[c.Timeslot-1] = append(plan.Schedule[c.Timeslot-1], mesh.Transmission{From: i, To: peer})
			plan.Channels[c.Timeslot-1] = append(plan.Channels[c.Timeslot-1], c.Offset)
		}
	}
	if err := f.Problem.Verify(plan); err != nil || unmatched != 0 || len(slices.Concat(plan.Schedule...)) != f.Cells() {
		t.Errorf("the installed plan gives %v, and %d cells have only one end", err, unmatched)
	}
}

func decode(t *testing.T, output []byte, keys []string) []installed {
	t.Helper()
	nodes := make([]installed, len(keys))
	for line := range bytes.Lines(output) {
		var n installed
		if err := json.Unmarshal(line, &n); err != nil {
			t.Fatalf("%v in %s", err, line)
		}
		nodes[slices.Index(keys, n.Key)] = n
	}
	return nodes
}

func run(t *testing.T, dir, program string, args ...string) []byte {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, output)
	}
	return output
}

func testdata(t *testing.T, name string) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return path
}

func writeFiles(t *testing.T, d *Deployment) (dir string) {
	t.Helper()
	dir = t.TempDir()
	for _, file := range d.Files {
		path := filepath.Join(dir, file.Name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(file.Text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func fileText(t *testing.T, d *Deployment, name string) string {
	t.Helper()
	k := slices.IndexFunc(d.Files, func(f File) bool { return f.Name == name })
	if k < 0 {
		t.Fatalf("there is no %s", name)
	}
	return d.Files[k].Text
}

// column reads one column of the node table.
func column(t *testing.T, d *Deployment, name string) (values []string) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(fileText(t, d, "rps-nodes.csv"))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows[1:] {
		values = append(values, row[slices.Index(rows[0], name)])
	}
	return values
}
