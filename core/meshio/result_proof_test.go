package meshio_test

import (
	"strings"
	"testing"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/core/proof"
)

// provenResult has a certificate that the gateway, whose id is awkward, takes one of its 3 packets a slot.
func provenResult(t *testing.T) (*mesh.Problem, string) {
	t.Helper()
	const hall = "}\",\\\u202e"
	net, res := chainResult(t, hall, "mill", "barn", "7")
	res.CertifiedBound, res.Certificate = 3, &proof.Certificate{
		Version: proof.Version, Bound: 3, Nodes: []string{hall, "mill"}, Groups: []int{0, 0},
		Cuts:  []proof.Cut{{Arcs: []proof.Arc{{1, 0}}, Capacity: 1}},
		Steps: []proof.Step{{Prices: &proof.Prices{Potentials: []int64{1}, Whole: [][2]int64{{0, 1}}}}},
	}
	res.Proof = core.Proof{Settings: []string{"A second channel would not help."}}
	problem, err := mesh.Ideal(net, res.Interference)
	if err != nil {
		t.Fatal(err)
	}
	return problem, resultJSON(t, net, res)
}

func TestOnlyCheckProofLooksAtTheCertificate(t *testing.T) {
	problem, text := provenResult(t)
	if err := publishedSchema(t, "result.schema.json")(text); err != nil || strings.Contains(text, "\u202e") {
		t.Errorf("%v in\n%s", err, text)
	}
	edit := func(from, to string) string { return strings.Replace(text, from, to, 1) }
	// with puts another certificate first, so that all the rest is read after it.
	with := func(certificate string) string {
		return `{"certificate" : ` + certificate + "," + edit(`"certificate"`, `"old"`)[1:]
	}
	for _, c := range []struct{ text, want string }{
		{text, ""},
		{edit(`"lower_bound": 3`, `"lower_bound": 2`), ""},
		{edit(`"bound":3`, `"bound":2`), "proves a bound of 2, and the result claims 3"},
		{edit(`"bound":3`, `"bound":4`), "the certificate fails: step"},
		{edit(`"certified_bound": 3`, `"certified_bound": 4`), `"certified_bound" is 4`},
		{edit(`"certified_bound": 3`, `"certified_bound": []`), "not a whole number"},
		{edit(`"certificate"`, `"old"`), "has no certificate"},
		{with(`null`), "has no certificate"},
		{with(`"a \\\", }"`), "reading the certificate"},
		{with(`{"version": 1,, tru}`), "reading the certificate"},
		{with(strings.Repeat("[", 20_000) + strings.Repeat("]", 20_000)), "reading the certificate"},
	} {
		file, err := meshio.ParseResult(strings.NewReader(c.text))
		if err == nil {
			_, err = file.Verify(problem)
		}
		if err != nil {
			t.Errorf("want %q from the proof alone, got %v", c.want, err)
		} else if err := file.CheckProof(t.Context(), problem); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
}

func TestParseResultNoticesACutInTheCertificate(t *testing.T) {
	_, text := provenResult(t)
	for end := strings.Index(text, `"certificate"`); end < strings.LastIndex(text, "}"); end++ {
		if _, err := meshio.ParseResult(strings.NewReader(text[:end])); err == nil || !strings.Contains(err.Error(), "cut off") {
			t.Fatalf("cut after %q: %v", text[end-20:end], err)
		}
	}
}
