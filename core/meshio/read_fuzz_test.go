package meshio_test

import (
	"strings"
	"testing"
	"unicode"

	"github.com/rps/rps/core/meshio"
)

// checkAnyInput holds for every input: messages are single lines that are safe
// for a terminal, and whatever is read survives being written and read again.
func checkAnyInput(t *testing.T, text string, opts options) {
	t.Helper()
	opts.DropUnreachable = true
	net, messages, err := meshio.Read(t.Context(), strings.NewReader(text), opts)
	if err != nil {
		messages = append(messages, err.Error())
	} else {
		checkRoundTrip(t, net)
	}
	for _, message := range messages {
		if strings.ContainsFunc(message, unicode.IsControl) || len(message) > 5000 {
			t.Errorf("unfit message %q", message)
		}
	}
}

func fuzzGraphFormat(f *testing.F, seeds ...string) {
	f.Helper()
	for _, seed := range seeds {
		f.Add(seed, uint8(0))
		f.Add(seed, uint8(10))
	}
	f.Fuzz(func(t *testing.T, text string, radius uint8) {
		checkAnyInput(t, text, options{Range: float64(radius), Gateways: []string{"gw"}})
	})
}

func FuzzReadJSON(f *testing.F) {
	fuzzGraphFormat(f, samples["json"],
		`{"directed":true,"nodes":[{"id":"gw","pos":[0,NaN,1]},{"node_id":7.0,"packets":"2","local_addresses":["\u0061"]}],"edges":[{"source":"gw","target":"a"}]}`,
		`{"collection":[{"nodes":[{"id":"gw","is_gateway":true,"properties":{"location":{"lat":1,"lng":"2°3'E"}}}],"links":[[[1],{"id":2},{"type":"t"}]]}]}`)
}

func FuzzReadGraphML(f *testing.F) {
	fuzzGraphFormat(f, samples["graphml"],
		`<graphml><key id="k" attr.name="packets"><default>2</default></key><graph edgedefault="directed"><node id="gw">`+
			`<data key="x">1</data><data key="y">2</data><graph><node id="a"/></graph></node><edge source="a" target="gw"/></graph></graphml>`)
}

func FuzzReadDOT(f *testing.F) {
	fuzzGraphFormat(f, samples["dot"],
		`strict digraph g { node [packets=2]; edge [dir=both]; k=v; gw:p:n [pos="1,2!"]; gw -> subgraph s { <<b>a</b>> -1.5 } -> "c\"" /* d */ }`)
}

func FuzzReadText(f *testing.F) {
	fuzzGraphFormat(f, gzipped("gw a\n"), "\xff\xfeg\x00w\x00 \x00a\x00", "\x00\x00\xfe\xff\x00\x00\x00a", "```\r\ngw \xe9\r```\x1a",
		"<?xml encoding='latin1'?>\xe9")
}

func FuzzReadTable(f *testing.F) {
	for _, seed := range []string{
		samples["edges"], samples["positions"],
		"Title\n# Node ID X (m) Y\ngw 1.234,5 0\n'a b' 1 2 # c\nTotal 3",
		"from,to,type\ngw,\"a\"\"\",{'type': 't'}\n=\"7\",(0, 1)\n",
		"|name|lat|lon|load|sink|\n|-|\n|gw|1°2'3\"S|4,5|1 000|x|\n",
		"u\tv\ngw\t->\t1\t2\n",
	} {
		for mode := range uint8(8) {
			f.Add(seed, mode)
		}
	}
	f.Fuzz(func(t *testing.T, text string, mode uint8) {
		opts := options{Gateways: []string{"gw"}, Range: float64(mode & 1 * 10), Header: []string{"", "", "yes", "no"}[mode>>3&3]}
		switch mode >> 1 & 3 {
		case 1:
			opts.Nodes, text = strings.NewReader(text), "gw a\n"
		case 2:
			opts.Columns = []string{"-", "target", "source"}
		case 3:
			opts.Columns, opts.Decimal = []string{"x", "y", "id"}, "comma"
		}
		checkAnyInput(t, text, opts)
	})
}
