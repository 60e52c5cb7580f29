package meshio_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

func TestReadResultReadsVersion1HoweverSaved(t *testing.T) {
	net, res := chainResult(t)
	want := &core.Result{Tree: res.Tree, Schedule: res.Schedule, LowerBound: 3, StoppedBy: core.StoppedByIterations, Interference: mesh.Primary}
	text := resultVersion1(t)
	sorted, _ := json.Marshal(resultKeys(t, text))
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	for name, saved := range map[string]string{
		"as committed":    text,
		"sorted keys":     string(sorted),
		"UTF-16":          wide,
		"BOM and CRLF":    "\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"),
		"a number for id": strings.Replace(text, `"from":"7"`, `"from":7`, 1),
		"a later key":     strings.Replace(text, `{`, `{"later": {"slots": [null]},`, 1),
	} {
		got, err := meshio.ReadResult(strings.NewReader(saved), net)
		if err != nil {
			t.Errorf("%s: %v", name, err)
		} else if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s (-want +got):\n%s", name, diff)
		}
	}
	if err := mesh.Verify(net, want.Interference, want.Tree, want.Schedule); err != nil {
		t.Errorf("the committed result does not verify: %v", err)
	}
}

func TestReadResultNeedsOnlyParentsAndSchedule(t *testing.T) {
	net, _ := chainResult(t)
	got, err := meshio.ReadResult(strings.NewReader(`{"parents": {"mill": "hall"}, "schedule": [[]]}`), net)
	if err != nil {
		t.Fatal(err)
	}
	want := &core.Result{Tree: mesh.Tree{-1, 0, -1, -1}, Schedule: mesh.Schedule{{}}, Interference: mesh.Protocol}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestReadResultErrors(t *testing.T) {
	net, _ := chainResult(t)
	text := resultVersion1(t)
	edit := func(from, to string) string { return strings.Replace(text, from, to, 1) }
	const secondSlot = `[{"from":"barn","to":"mill"}]`
	for _, c := range []struct {
		text, want string
		untrue     bool
	}{
		{" \n", "is empty", false},
		{"Optimal: 4 slots", "neither a JSON object", false},
		{"[]", "neither a JSON object", false},
		{`{"nodes": [], "links": []}`, `has no "schedule"`, false},
		{`{"schedule": []}`, `has no "parents"`, false},
		{text + text, "goes on after", false},
		{text[:strings.Index(text, secondSlot)+9], "cut off in slot 2", false},
		{edit(`"version": 1`, `"version": 2`), "has version 2", false},
		{edit(`"slots": 4`, `"slots": "4"`), `in "slots": a JSON string`, false},
		{edit(`"slots": 4`, `"slots": 4, "slots": 3`), `"slots" twice`, false},
		{edit(`"slots": 4,`, `"slots": 4`), `malformed after "slots"`, false},
		{edit(`"primary"`, `"psychic"`), `unknown interference rule "psychic"`, false},
		{edit(`"schedule": [`, `"schedule": null, "old": [`), "not a list of slots", false},
		{edit(secondSlot, `[{"from":"barn"}]`), `in slot 2: a transmission lacks`, false},
		{edit(secondSlot, `[{"from":true,"to":"mill"}]`), "in slot 2: a node id is neither", false},

		{edit(secondSlot, `[{"from":"shed","to":"mill"}]`), `slot 2: node "shed" is not in the network`, true},
		{edit(`"barn": "mill"`, `"barn": "\u001b[2J"`), `parents: node "\x1b[2J" is not`, true},
		{edit(`["hall"]`, `["hall", "barn"]`), `whether "barn" is a gateway`, true},
		{edit(`["hall"]`, `[]`), `whether "hall" is a gateway`, true},
		{edit(`"slots": 4`, `"slots": 3`), "claims 3 slots, but its schedule has 4", true},
		{edit(`"lower_bound": 3`, `"lower_bound": 5`), "lower bound of 5", true},
		{edit(`"lower_bound": 3`, `"lower_bound": 4`), "claims to be feasible", true},
		{edit(`"feasible"`, `"optimal"`), "claims to be optimal", true},
		{edit(`"feasible"`, `"splendid"`), `status "splendid"`, true},
		{edit(secondSlot+",", ""), `slot 3: node "mill" sends to "hall" but holds no packet`, true},
	} {
		_, err := meshio.ReadResult(strings.NewReader(c.text), net)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want an error with %q", err, c.want)
		} else if errors.Is(err, meshio.ErrWrongResult) != c.untrue {
			t.Errorf("%v: ErrWrongResult should be %v", err, c.untrue)
		}
	}
}

func TestReadResultNoticesEveryCut(t *testing.T) {
	net, _ := chainResult(t)
	text := strings.TrimSpace(resultVersion1(t))
	for end := 1; end < len(text); end++ {
		if _, err := meshio.ReadResult(strings.NewReader(text[:end]), net); err == nil || !strings.Contains(err.Error(), "cut off") {
			t.Fatalf("cut after %q: %v", text[max(end-20, 0):end], err)
		}
	}
}

// FuzzReadResult checks that no impossible schedule verifies, and that whatever is read and verifies can be written and
// read again unchanged.
func FuzzReadResult(f *testing.F) {
	net, _ := chainResult(f)
	f.Add(resultVersion1(f))
	f.Add(`{"parents": {"7": 7}, "schedule": [null, [{"from": 7, "to": "\u0037"}]]}`)
	f.Add(`{"certificate": {"a": ["}\""]}, "parents": {}, "schedule": [[{"from": 7, "to": 7, "channel": 1, "packets": 0}], []]}`)
	problem, err := mesh.Ideal(net, mesh.Primary)
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if file, err := meshio.ParseResult(strings.NewReader(text)); err == nil {
			if res, err := file.Verify(problem); err == nil && res.Slots() < 4 {
				t.Errorf("a schedule of %d slots passed, and 4 are needed", res.Slots())
			}
		}
		res, err := meshio.ReadResult(strings.NewReader(text), net)
		if err != nil || mesh.Verify(net, res.Interference, res.Tree, res.Schedule) != nil {
			return
		}
		again, err := meshio.ReadResult(strings.NewReader(resultJSON(t, net, res)), net)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(res.Schedule, again.Schedule); diff != "" {
			t.Errorf("(-first +second):\n%s", diff)
		}
	})
}
