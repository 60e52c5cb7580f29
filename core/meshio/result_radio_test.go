package meshio_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// radioResult is chainResult on two channels, with a fast first link and a lossy last one.
func radioResult(t *testing.T) (*core.Result, string) {
	t.Helper()
	net, res := chainResult(t)
	var err error
	res.Problem, err = mesh.NewProblem(t.Context(), net, mesh.Radio{
		Interference: mesh.Bidirectional, Channels: 2, QueueLimit: 4,
		Links: map[mesh.Link]mesh.Quality{{A: 0, B: 1}: {Rate: mesh.Fraction{Num: 2, Den: 1}}, {A: 2, B: 3}: {PDR: mesh.Fraction{Num: 1, Den: 2}}},
	})
	if err != nil {
		t.Fatal(err)
	}
	res.Schedule = mesh.Schedule{{{From: 1, To: 0}, {From: 3, To: 2}}, {{From: 3, To: 2}}, {{From: 2, To: 1}}, {{From: 1, To: 0}}}
	res.Channels = [][]int{{0, 1}, {1}, {0}, {0}}
	var text strings.Builder
	if err := meshio.WriteProblemResult(&text, res, meshio.Flags{"channels": {"2"}, "gateway": {"hall", `"`}}); err != nil {
		t.Fatal(err)
	}
	return res, text.String()
}

func TestResultKeepsChannelsPacketsAndFlags(t *testing.T) {
	res, text := radioResult(t)
	const firstSlot = `[{"from":"mill","to":"hall","channel":0,"packets":2},{"from":"7","to":"barn","channel":1,"packets":0}]`
	if !strings.Contains(text, firstSlot) {
		t.Errorf("%s is missing from\n%s", firstSlot, text)
	}
	if err := publishedSchema(t, "result.schema.json")(text); err != nil {
		t.Error(err)
	}
	file, err := meshio.ParseResult(strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(meshio.Flags{"channels": {"2"}, "gateway": {"hall", `"`}}, file.Flags); diff != "" {
		t.Errorf("flags (-written +read):\n%s", diff)
	}
	back, err := file.Verify(res.Problem)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(res.Plan(), back.Plan()); diff != "" {
		t.Errorf("(-written +read):\n%s", diff)
	}
}

func TestResultFileChecksEachCell(t *testing.T) {
	res, text := radioResult(t)
	for _, c := range []struct {
		edits []string
		want  string
	}{
		{[]string{`,"channel":0`, ``, `,"packets":2`, ``, `,"packets":0`, ``}, ""},
		{[]string{`"channel":1`, `"channel":0`}, `slot 1: node "mill" hears both "hall" and "barn" on channel 0`},
		{[]string{`"channel":1`, `"channel":2`}, "the channels run from 0 to 1"},
		{[]string{`"packets":2}`, `"packets":1}`}, "claims 1 packets, but moves 2"},
		{[]string{`,"packets":2}`, `}`, `"packets":0}`, `"packets":-1}`}, "claims -1 packets, but moves 0"},
	} {
		file, err := meshio.ParseResult(strings.NewReader(strings.NewReplacer(c.edits...).Replace(text)))
		if err != nil {
			t.Fatal(err)
		}
		_, err = file.Verify(res.Problem)
		if (err == nil) != (c.want == "") || err != nil && (!errors.Is(err, meshio.ErrWrongResult) || !strings.Contains(err.Error(), c.want)) {
			t.Errorf("after %q: got %v, want %q", c.edits, err, c.want)
		}
	}
}
