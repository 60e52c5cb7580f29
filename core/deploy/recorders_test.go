package deploy

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/internal/testenv"
)

// The tests run the generated code against recorders in testdata, and check the calls that it makes.

// installed is what the code did on one node. Nodes are named by keys: numbers for TSCH-Sim, and MAC
// addresses for Contiki-NG.
type installed struct {
	Key, Parent     string
	Length, Packets int
	Shared          bool
	Cells           []installedCell
	Receivers       []string
	Routes          map[string]string
	Failover        []send

	// Contiki-NG only. A beacon's Timeslot counts from the network's start.
	Name         []byte
	Sends        int
	TimeSource   string
	JoinsThrough []string
	Beacons      []installedCell
}

type installedCell struct {
	Options, Timeslot, Offset int
	Peer                      string
}

// send has a frame's receiver, and the sends that count towards the packet's limit so far.
type send struct {
	To      string
	Charged int
}

const sends, receives = 1, 2

var targets = []Target{TSCHSim, ContikiNG}

// install deploys a plan, and returns what each node does, in the network's order.
func (s solved) install(t *testing.T, opts Options) []installed {
	t.Helper()
	d := s.deploy(t, opts)
	if opts.Target == TSCHSim {
		keys := column(t, d, "number")
		args := []string{testdata(t, "record.js")}
		for _, gateway := range s.Network().Gateways() {
			args = append(args, keys[gateway])
		}
		return decode(t, run(t, writeFiles(t, d), testenv.Program(t, "node", "RPS_NODE"), args...), keys)
	}
	dir, compiler := compilation(t, d)
	run(t, dir, compiler[0], append(compiler[1:], "-o", "record", testdata(t, "record.c"))...)
	keys := column(t, d, "mac")
	var output []byte
	for _, mac := range keys {
		output = append(output, run(t, dir, filepath.Join(dir, "record"), append([]string{mac}, keys...)...)...)
	}
	return decode(t, output, keys)
}

// compilation writes the firmware, and returns its folder and the command that compiles it.
func compilation(t *testing.T, d *Deployment) (dir string, command []string) {
	t.Helper()
	for line := range strings.Lines(fileText(t, d, "rps-schedule.c") + fileText(t, d, "rps-schedule.h")) {
		if header, found := strings.CutPrefix(line, `#include "`); found && strings.Contains(header, "/") {
			d.Files = append(d.Files, File{Name: strings.Trim(header, "\"\n")})
		}
	}
	return writeFiles(t, d), []string{
		testenv.Program(t, "cc", "RPS_CC"), "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wno-unused-parameter",
		"-Werror", "-I.", "-I" + testdata(t, ""), "rps-schedule.c",
	}
}

func keysOf(nodes []installed) []string {
	keys := make([]string, len(nodes))
	for i, n := range nodes {
		keys[i] = n.Key
	}
	return keys
}

func decode(t *testing.T, output []byte, keys []string) []installed {
	t.Helper()
	nodes := make([]installed, len(keys))
	for line := range bytes.Lines(output) {
		var n installed
		if err := json.Unmarshal(line, &n); err != nil {
			t.Fatalf("%v in %s", err, line)
		}
		// The C recorder ends each list with a null.
		n.Cells = slices.DeleteFunc(n.Cells, func(c installedCell) bool { return c.Peer == "" })
		n.Failover = slices.DeleteFunc(n.Failover, func(s send) bool { return s.To == "" })
		n.Receivers = slices.DeleteFunc(n.Receivers, func(key string) bool { return key == "" })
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
