package proof_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/rps/rps/core/proof"
)

func encode(t testing.TB, c *proof.Certificate) string {
	t.Helper()
	text, err := json.Marshal(c)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func decode(t testing.TB, text string) *proof.Certificate {
	t.Helper()
	c, err := proof.Decode([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestDecodeRefusesMalformedText(t *testing.T) {
	for _, tc := range []struct{ from, to, want string }{
		{`"version": 1`, `"version": 4`, "has version 4"},
		{`"version": 1, "bound": 8`, `"version": 4, "bound": []`, "has version 4"},
		{`"version": 1,`, ``, "has version 0"},
		{`"bound": 8`, `"bound": 8.5`, `byte 30: "bound" cannot hold this number 8.5`},
		{`"bound": 8`, `"bound": 1e1`, "cannot hold"},
		{`"bound": 8`, `"bound": "8"`, "cannot hold this string"},
		{`"bound": 8`, `"bound": ` + strings.Repeat("9", 1e5), "cannot hold"},
		{`"bound": 8`, `"bound": 8, "bound": 9`, `the key "bound" is unknown or repeated`},
		{`[[1, -1, 1]]`, `[` + strings.Repeat("0,", 1<<23) + `0]`, "limit of 8388608 entries"},
		{`"bound": 8`, `"sums": [` + strings.Repeat("0,", 1<<20) + `0]`, "is no object"},
		{`"bound": 8`, `"Bound": 8`, `the key "Bound" is unknown`},
		{`"bound": 8`, `"bound": 8, "a\"b": 1`, "is unknown"},
		{`"bound": 8`, `"bound": ` + strings.Repeat("[", 1e5), "exceeded max depth"},
		{`"capacity": 1`, `"capacity": 1, "bound": 1`, `the key "bound" is unknown`},
		{`"arc": [2, 3]`, `"arc": [2]`, `"arc" must have 2 numbers`},
		{`[[0, 2], [2, 3]]`, `[[0, 2], [2, 3, 1]]`, `"arcs" must have 2 numbers`},
		{`[[1, -1, 1]]`, `[[1, -1]]`, `"queue" must have 3 numbers`},
		{`[[1, -1, 1]]`, `[[1, null, 1]]`, `there is a null in "queue"`},
		{"]\n}", "]\n}{}", "after top-level value"},
		{`"a", "g"`, `"a\\", "\"n]"`, ""},
		{`"weights": [2, 2]`, `"weights": null`, ""},
	} {
		_, err := proof.Decode([]byte(edit(t, version1(t), tc.from, tc.to)))
		if wantError(t, err, tc.want); err != nil && len(err.Error()) > 200 {
			t.Errorf("the error for %q has %d bytes", tc.want, len(err.Error()))
		}
	}
	text := strings.TrimSpace(version1(t))
	for end := range len(text) {
		_, err := proof.Decode([]byte(text[:end]))
		wantError(t, err, "reading the certificate: ")
	}
}

// FuzzCheck demands that no text panics, or proves more than the optimum of a small problem.
func FuzzCheck(f *testing.F) {
	provers := []*prover{newProver(diamond(f), 0)}
	f.Add(uint8(0), []byte(version1(f)))
	f.Add(uint8(0), []byte(version2(f)))
	for seed := uint64(0); len(provers) < 32; seed++ {
		if problem := smallProblem(f, seed, 5); problem.Network().Packets() > 0 {
			p := newProver(problem, seed)
			p.proveOptimum(f)
			f.Add(uint8(len(provers)), []byte(encode(f, p.cert)))
			f.Add(uint8(len(provers)), []byte(encode(f, p.drawVersion2())))
			provers = append(provers, p)
		}
	}
	f.Fuzz(func(t *testing.T, k uint8, text []byte) {
		c, err := proof.Decode(text)
		if err != nil {
			return
		}
		if again := encode(t, decode(t, encode(t, c))); again != encode(t, c) {
			t.Errorf("it reads back as %s", again)
		}
		p := provers[int(k)%len(provers)]
		c.Bound = max(c.Bound, p.cert.Bound+1)
		if _, err := proof.CheckWithin(t.Context(), p.Problem, c, 1_000_000); err == nil {
			t.Errorf("it proves %d slots, and the optimum is %d", c.Bound, p.cert.Bound)
		}
	})
}
