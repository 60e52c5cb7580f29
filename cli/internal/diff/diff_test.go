package diff

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/google/go-cmp/cmp"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// Between these, the barn leaves and the pond moves to the inn. The well joins, and the mill gets a backup
// and keeps its idle cell as a spare one. The uplink grows, which moves no cell of the downlink.
const (
	before = `{"gateways": ["hall"],
		"parents": {"mill": "hall", "inn": "hall", "barn": "mill", "pond": "barn", "hut": "hall"},
		"schedule": [[{"from": "mill", "to": "hall"}, {"from": "pond", "to": "barn"}], [{"from": "mill", "to": "hall"}],
			[{"from": "hut", "to": "hall"}]],
		"downlink": [[{"from": "hall", "to": "inn"}]]}`
	after = `{"gateways": ["hall"],
		"parents": {"mill": "hall", "inn": "hall", "pond": "inn", "well": "inn", "hut": "hall"},
		"backups": {"mill": "inn"},
		"schedule": [[{"from": "mill", "to": "hall"}, {"from": "pond", "to": "inn", "channel": 1}], [],
			[{"from": "hut", "to": "hall"}], []],
		"spare": [{"slot": 1, "from": "mill", "to": "hall"}, {"slot": 3, "from": "pond", "to": "inn"}],
		"downlink": [[{"from": "hall", "to": "inn"}], [{"from": "inn", "to": "well"}]]}`
)

func parse(t *testing.T, result string) *mesh.NamedPlan {
	t.Helper()
	file, err := meshio.ParseResult(strings.NewReader(result))
	if err != nil {
		t.Fatal(err)
	}
	plan, err := file.NamedPlan()
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func show(t *testing.T, old, current, format string, opts Options) string {
	t.Helper()
	d, err := Compare(parse(t, old), parse(t, current))
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := d.Write(&out, format, opts); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from\n%s", part, text)
		}
	}
}

func TestText(t *testing.T) {
	const want = `4 of 6 nodes to reprogram.
2 changed, 1 affected, 1 joined, 1 left.
The frame goes from 4 slots (3 up, 1 down) to 6 slots (4 up, 2 down).
Unless both plans are deployed with one --period, that concerns every node.

Nodes (+ gained, - lost; cells are slot@channel, and * is spare)
  inn: changed
    + sends to well in the downlink: 2@0
    + receives from pond: 1@1, 4@0*
  pond: changed
    parent inn, was barn
    + sends to inn: 1@1, 4@0*
    - sends to barn: 1@0
  mill: affected
    backup inn, was none
  well: joined
    parent inn
    + receives from inn in the downlink: 2@0
  barn: left
    parent was mill
    - receives from pond: 1@0
`
	if diff := cmp.Diff(want, show(t, before, after, "text", Options{})); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
	wantAll(t, show(t, after, after, "text", Options{}), "No node differs.\nThe frame keeps its 6 slots")
}

func TestFormatsForPrograms(t *testing.T) {
	wantAll(t, show(t, before, after, "json", Options{}),
		`"changed":["inn","pond"],"affected":["mill"],"joined":["well"],"left":["barn"],"unchanged":2`,
		`"backup":{"old":null,"new":"inn"},"gained":[],"lost":[]`,
		`{"role":"send","peer":"inn","subframe":"uplink","slot":4,"channel":0,"spare":true}`)
	wantAll(t, show(t, after, after, "json", Options{}), `"changed":[]`, `"nodes":[]`)

	table := show(t, before, after, "csv", Options{})
	wantAll(t, table, "\npond,changed,gained,parent,inn,,,,\npond,changed,lost,parent,barn,,,,\n",
		"\nwell,joined,gained,receive,inn,downlink,2,0,false\n")
	if rows, err := csv.NewReader(strings.NewReader(table)).ReadAll(); err != nil || len(rows) != 14 {
		t.Errorf("%d rows, and %v", len(rows), err)
	}
}

func TestJSONFitsItsSchema(t *testing.T) {
	schema, err := jsonschema.NewCompiler().Compile("../../../docs/diff.schema.json")
	if err != nil {
		t.Fatal(err)
	}
	text := show(t, before, after, "json", Options{})
	for text, valid := range map[string]bool{text: true, strings.Replace(text, `"send"`, `"tx"`, 1): false} {
		value, err := jsonschema.UnmarshalJSON(strings.NewReader(text))
		if err != nil {
			t.Fatal(err)
		}
		if err := schema.Validate(value); (err == nil) != valid {
			t.Errorf("%s gave %v", text, err)
		}
	}
}

func TestPageMarksTheChanges(t *testing.T) {
	wantAll(t, show(t, before, after, "html", Options{}), "Laid out from the links", "<title>pond: changed</title>",
		`<title>barn: left</title><circle class="node left"`, `<title>hall</title><rect`, `<path class="added" d="M`)

	const sites = "id,name,latitude,longitude\n" +
		"hall,Town hall,50,8\nmill,,50.001,8\ninn,,50,8.001\npond,Duck pond,50,8.002\n"
	network, _, err := meshio.ReadProblem(t.Context(), strings.NewReader(sites),
		meshio.Spec{Range: 200, Gateways: []string{"hall"}})
	if err != nil {
		t.Fatal(err)
	}
	wantAll(t, show(t, before, after, "html", Options{Network: network}),
		"Drawn by position; 3 nodes without", "Duck pond: changed", " m</text>")
}

func TestAPlanWithACycleIsStillDrawn(t *testing.T) {
	const cycle = `{"parents": {"mill": "inn", "inn": "mill", "hut": "hut"}, "schedule": []}`
	page := show(t, cycle, cycle, "html", Options{})
	if strings.Contains(page, "NaN") || !strings.Contains(page, "<title>hut") {
		t.Error(page)
	}
}

func TestIDsStayText(t *testing.T) {
	awkward := strings.NewReplacer("pond", `=<script>\u001b\u202e`)
	for _, format := range Formats() {
		text := show(t, awkward.Replace(before), awkward.Replace(after), format, Options{})
		raw := strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && !unicode.IsGraphic(r) })
		if raw || format == "html" && strings.Contains(text, "<script") || format == "csv" && strings.Contains(text, "\n=") {
			t.Errorf("%s:\n%s", format, text)
		}
	}
	var read Diff
	err := json.Unmarshal([]byte(show(t, awkward.Replace(before), awkward.Replace(after), "json", Options{})), &read)
	if err != nil || !slices.Contains(read.Changed, "=<script>\x1b\u202e") {
		t.Errorf("read back %q, and %v", read.Changed, err)
	}
}

func TestErrors(t *testing.T) {
	_, err := Compare(parse(t, before), parse(t, `{"parents": {"a": "b"}, "schedule": []}`))
	if !errors.Is(err, ErrUnrelated) {
		t.Errorf("unrelated plans gave %v", err)
	}
	d, _ := Compare(parse(t, before), parse(t, after))
	r, w := io.Pipe()
	_ = r.Close()
	for _, format := range Formats() {
		if err := d.Write(w, format, Options{}); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("%s into a closed pipe gave %v", format, err)
		}
	}
}

// sending is a cell with both its ends.
type sending struct {
	from, to      string
	slot, channel int
}

func TestTheOldCellsAndTheDifferenceGiveTheNew(t *testing.T) {
	solve := func(nodes int) (*mesh.NamedPlan, map[sending]bool) {
		p, err := mesh.NewProblem(t.Context(), generate.Must(generate.Options{Family: generate.Grid, Nodes: nodes}),
			mesh.Radio{Channels: 2})
		if err != nil {
			t.Fatal(err)
		}
		res, err := core.SolveProblem(t.Context(), p, nil, core.Options{Backups: true, Threads: 1, WorkLimit: 0.01})
		if err != nil {
			t.Fatal(err)
		}
		plan := res.NamedPlan()
		cells := map[sending]bool{}
		for c := range plan.Cells() {
			cells[sending{plan.IDs[c.From], plan.IDs[c.To], c.Slot + 1, c.Channel}] = true
		}
		return plan, cells
	}
	old, oldCells := solve(12)
	current, want := solve(15)
	d, err := Compare(old, current)
	if err != nil {
		t.Fatal(err)
	}
	for _, role := range []string{send, receive} {
		got := maps.Clone(oldCells)
		for _, node := range d.Nodes {
			for k, c := range slices.Concat(node.Lost, node.Gained) {
				cell := sending{node.ID, c.Peer, c.Slot, c.Channel}
				if c.Role == receive {
					cell = sending{c.Peer, node.ID, c.Slot, c.Channel}
				}
				if c.Role == role {
					got[cell] = k >= len(node.Lost)
				}
			}
		}
		maps.DeleteFunc(got, func(_ sending, present bool) bool { return !present })
		if !maps.Equal(got, want) {
			t.Errorf("the cells in which nodes %s do not add up", role)
		}
	}
}
