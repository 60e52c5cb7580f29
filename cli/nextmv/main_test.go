package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/internal/testenv"
)

// line needs 6 slots under protocol interference, and 5 under primary.
const line = `{"nodes": [{"id": "g", "gateway": true}, {"id": "a"}, {"id": "b"}, {"id": "c"}],
 "links": [{"source": "g", "target": "a"}, {"source": "a", "target": "b"}, {"source": "b", "target": "c"}]}`

// document is the convention's output, declared apart from the code that writes it.
type document struct {
	Version map[string]string
	Options struct {
		Solve  struct{ Duration int64 }
		Method string
	}
	Solutions  []json.RawMessage
	Metrics    struct{ Value, Channels int }
	Statistics struct {
		Schema string
		Run    struct{ Iterations int }
		Result struct {
			Value  float64
			Custom struct{ Provider, Status string }
		}
		SeriesData struct {
			Value  documentSeries
			Custom []documentSeries
		} `json:"series_data"`
	}
}

type documentSeries struct {
	Name       string
	DataPoints []struct{ X, Y float64 } `json:"data_points"`
}

func must(t *testing.T, err error) {
	t.Helper()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		t.Fatalf("%v\n%s", err, exit.Stderr)
	} else if err != nil {
		t.Fatal(err)
	}
}

// app is a folder as the platform gets it: the manifest, and the built entry point.
type app string

func (a app) command(t *testing.T, stdin string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), filepath.Join(string(a), "main"), args...)
	cmd.Stdin = strings.NewReader(stdin)
	return cmd
}

// check decodes an output for line, and replays its solution.
func check(t *testing.T, out []byte, slots int) document {
	t.Helper()
	var doc document
	must(t, json.Unmarshal(out, &doc))
	file, err := meshio.ParseResult(bytes.NewReader(doc.Solutions[0]))
	must(t, err)
	spec, _, err := file.Spec(nil)
	must(t, err)
	problem, _, err := meshio.ReadProblem(t.Context(), strings.NewReader(line), spec)
	must(t, err)
	res, err := file.Verify(problem)
	must(t, err)
	stats := doc.Statistics
	incumbents := stats.SeriesData.Value.DataPoints
	if res.Slots() != slots || doc.Metrics.Value != slots || stats.Schema != "v1" || stats.Result.Value != float64(slots) ||
		incumbents[len(incumbents)-1].Y != float64(slots) || doc.Version["rps"] == "" {
		t.Errorf("want %d slots throughout:\n%s", slots, out)
	}
	return doc
}

func TestApp(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the entry point, main, is no executable name on Windows")
	}
	dir := t.TempDir()
	build := exec.CommandContext(t.Context(), "go", "build", "-o", filepath.Join(dir, "main"), ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	_, err := build.Output()
	must(t, err)
	manifest, err := os.ReadFile("app.yaml")
	must(t, err)
	must(t, os.WriteFile(filepath.Join(dir, "app.yaml"), manifest, 0o600))

	t.Run("streams", app(dir).testStreams)
	t.Run("files and variables", app(dir).testFilesAndVariables)
	t.Run("radio", app(dir).testRadio)
	t.Run("operation", app(dir).testOperation)
	t.Run("bad usage", app(dir).testBadUsage)
	t.Run("Nextmv's client", app(dir).testClient)
}

func (a app) testStreams(t *testing.T) {
	out, err := a.command(t, line, "-method", "ilp", "-runner.output.solutions", "all").Output()
	must(t, err)
	doc := check(t, out, 6)
	if bytes.IndexByte(out, '\n') != len(out)-1 || time.Duration(doc.Options.Solve.Duration) != 30*time.Second {
		t.Errorf("want one line, with 30 s in nanoseconds:\n%s", out)
	}
	if custom := doc.Statistics.Result.Custom; custom.Provider != "native" || custom.Status != "optimal" {
		t.Errorf("the result is %+v; want optimal, from native", custom)
	}
}

func (a app) testFilesAndVariables(t *testing.T) {
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, err := w.Write([]byte(line))
	must(t, errors.Join(err, w.Close()))
	in, result := filepath.Join(t.TempDir(), "in"), filepath.Join(t.TempDir(), "out")
	must(t, os.WriteFile(in, zipped.Bytes(), 0o600))

	cmd := a.command(t, "", "-solve.duration", "2m")
	cmd.Env = append(os.Environ(), "RUNNER_INPUT_PATH="+in, "RUNNER_OUTPUT_PATH="+result, "SOLVE_DURATION=1ns")
	stdout, err := cmd.Output()
	must(t, err)
	out, err := os.ReadFile(result)
	must(t, err)
	if doc := check(t, out, 6); time.Duration(doc.Options.Solve.Duration) != 2*time.Minute || len(stdout) > 0 {
		t.Errorf("want the flag's duration and nothing on standard output; got %s and %q", out, stdout)
	}
}

func (a app) testRadio(t *testing.T) {
	out, err := a.command(t, line, "-radio", "tsch", "-headroom", "2", "-queue-limit", "none", "-gateway", "g,c").Output()
	must(t, err)
	var doc document
	must(t, json.Unmarshal(out, &doc))
	file, err := meshio.ParseResult(bytes.NewReader(doc.Solutions[0]))
	must(t, err)
	want := meshio.Flags{"radio": {"tsch"}, "headroom": {"2"}, "queue-limit": {"none"}, "gateway": {"g", "c"}}
	if !maps.EqualFunc(file.Flags, want, slices.Equal) || file.Interference != mesh.Bidirectional || doc.Metrics.Value != 2 || doc.Metrics.Channels != 4 {
		t.Errorf("want 2 slots on 4 channels, and the flags %v:\n%s", want, out)
	}
}

func (a app) testOperation(t *testing.T) {
	const ring = `{"nodes": [{"id": "g", "gateway": true}, {"id": "a"}, {"id": "b", "roof": true}], "links": [
		{"source": "g", "target": "a", "type": "fibre"}, {"source": "a", "target": "b", "mbps": 60},
		{"source": "b", "target": "g", "mbps": 30}]}`
	run := func(input, args string, parts ...string) string {
		t.Helper()
		out, err := a.command(t, input, strings.Fields(args+" -threads 1 -work-limit 0.05")...).Output()
		must(t, err)
		for _, part := range parts {
			if !bytes.Contains(out, []byte(part)) {
				t.Errorf("%s gave no %s in\n%s", args, part, out)
			}
		}
		return string(out)
	}
	run(ring, "-wired fibre -capacity mbps -demand 10", `"served":6,`, `"most_served":6`)
	run(ring, "-add 1 -candidates roof", `"added":["b"]`, `"placement_bound":1,`)
	first := run(ring, "-backups true -downlink true",
		`"backups":{"a":"b","b":"a"}`, `"downlink_slots":2,`, `"exposed":0,`)

	// The whole output can be the start, and its backups and its downlink carry over.
	replan := `{"network": ` + line + `, "from": ` + first + `}`
	next := run(replan, "", `"joined":["c"]`, `"parent":{"old":"g","new":"a"}`,
		`"backups":true`, `"downlink":[[`, `"changed":2,`)
	var doc document
	must(t, json.Unmarshal([]byte(next), &doc))
	run(`{"network": `+line+`, "from": `+string(doc.Solutions[0])+`}`, "", `"changed":0,`, `"unchanged":4`)

	for input, want := range map[string]string{
		`{"from": ` + first + `}`:                                                    `no "network"`,
		`{"network": ` + line + `, "from": {}}`:                                      `"from": the result has no`,
		`{"network": ` + line + `, "from": {"parents": {"x": "y"}, "schedule": []}}`: "shares no node",
	} {
		_, err := a.command(t, input).Output()
		exit, ok := errors.AsType[*exec.ExitError](err)
		if !ok || exit.ExitCode() != 2 || !bytes.Contains(exit.Stderr, []byte(want)) {
			t.Errorf("%.80s gave %v; want exit 2 and %s", input, err, want)
		}
	}
}

func (a app) testBadUsage(t *testing.T) {
	for args, want := range map[string]string{
		"-method best":                   "unknown method",
		"-backend nosuch":                "nosuch",
		"-headroom much":                 "-headroom",
		"-queue-limit 0":                 "or none",
		"-interference none":             "use protocol, bidirectional or primary",
		"-gateway z":                     `"z"`,
		"-runner.output.solutions first": "use last or all",
		"-runner.input.path absent.json": "absent.json",
		"-backups maybe":                 "true or false",
		"-backups true -method ilp":      "--method ilp cannot be combined with --backups",
		"-backups true -add 1":           "-add cannot be combined with -backups",
		"-candidates roof":               "needs -add",
		"-add 1 -candidates roof":        `"roof"`,
		"-add 9":                         "9",
		"network.json":                   "unexpected argument",
	} {
		out, err := a.command(t, line, strings.Fields(args)...).Output()
		exit, ok := errors.AsType[*exec.ExitError](err)
		if !ok || exit.ExitCode() != 2 || len(out) > 0 || !bytes.Contains(exit.Stderr, []byte(want)) {
			t.Errorf("%s gave %q and %v; want exit 2 and %q", args, out, err, want)
		}
	}
}

func (a app) testClient(t *testing.T) {
	const options = `{"drop-unreachable": true, "backups": false, "method": "lagrangian", "max-iterations": 2,
		"interference": "primary", "solve.duration": "4m"}`
	cmd := exec.CommandContext(t.Context(), testenv.Python(t, "nextmv"), filepath.Join("testdata", "client.py"), string(a), options)
	cmd.Env = append(os.Environ(), "HOME="+t.TempDir()) // the client keeps a list of apps there
	cmd.Stdin = strings.NewReader(line)
	out, err := cmd.Output()
	must(t, err)
	doc := check(t, out, 5)
	series := doc.Statistics.SeriesData.Custom
	if doc.Options.Method != "lagrangian" || len(series) != 2 || series[0].Name != "bound" || series[1].Name != "lambda2" ||
		len(series[1].DataPoints) != doc.Statistics.Run.Iterations || series[1].DataPoints[0].Y != 0.061756 {
		t.Errorf("want the series bound and lambda2:\n%s", out)
	}
}

func TestNumbersThatJSONLacks(t *testing.T) {
	got, err := json.Marshal([]number{1.5, number(math.NaN()), number(math.Inf(1)), number(math.Inf(-1))})
	if want := `[1.5,"nan","+inf","-inf"]`; err != nil || string(got) != want {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}
