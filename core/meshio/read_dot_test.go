package meshio_test

import (
	"fmt"
	"math/rand/v2"
	"os/exec"
	"strings"
	"testing"

	"github.com/rps/rps/core/meshio"
)

// dotRules each show a rule of Graphviz's.
var dotRules = []readCase{
	{name: "an empty value resets", text: `graph { node [packets=5]; gw -- a -- b; a [packets=""] }`, want: "a b=5 gw* | a~b a~gw"},
	{name: "an empty default resets", text: `graph { node [packets=5]; gw -- a; node [packets=""]; a -- b }`, want: "a=5 b gw* | a~b a~gw"},
	{name: "a late default", text: "graph { gw -- a; node [packets=5]; a -- b }", want: "a b=5 gw* | a~b a~gw"},
	{name: "a reopened subgraph", text: "graph { subgraph s { node [packets=3]; a }; gw -- a; subgraph s { b }; a -- b }", want: "a=3 b=3 gw* | a~b a~gw"},
	{name: "its name is local", text: "graph { gw; subgraph t { subgraph s { node [packets=3]; a } }; subgraph s { b }; gw -- a -- b }", want: "a=3 b gw* | a~b a~gw"},
	{name: "joined strings", text: "graph { \"g\" + \"w\" -- \"lo\\\nng\" }", want: "gw* long | gw~long"},
	{name: "lists of nodes", text: "graph { a, b [packets=3]; gw -- a, b }", want: "a=3 b=3 gw* | a~gw b~gw"},
	{name: "any case", text: "STRICT Graph { Node [packets=2]; rankdir=LR; gw:p:n -- <a> [w=1][v=2;] }", want: "a=2 gw* | a~gw"},
}

func TestReadDOTByGraphvizRules(t *testing.T) {
	for _, c := range dotRules {
		c.opts = gateway("gw")
		runReadCases(t, []readCase{c})
	}
}

// randomDOT writes statements on a few nodes and subgraphs, so that they often meet again.
func randomDOT(random *rand.Rand, depth int) string {
	pick := func(words ...string) string { return words[random.IntN(len(words))] }
	node := func() string { return pick("gw", "a", "b", "c", "d", "e", `"f" + "g"`) }
	subgraph := func() string {
		if depth == 2 {
			return node()
		}
		return pick("", "subgraph s ", "subgraph t ") + "{ " + randomDOT(random, depth+1) + "}"
	}
	var text strings.Builder
	for range 1 + random.IntN(6-2*depth) {
		load, rate := "[packets="+pick("2", "3", `""`)+"]", "[rate="+pick("2", "3", `""`)+"]"
		switch random.IntN(6) {
		case 0:
			text.WriteString("node " + load)
		case 1:
			text.WriteString("edge " + rate)
		case 2:
			text.WriteString(node() + load)
		case 3:
			text.WriteString(subgraph())
		case 4:
			text.WriteString(node() + " -- " + subgraph())
		default:
			text.WriteString(node() + " -- " + node() + pick("", rate))
		}
		text.WriteString("; ")
	}
	return text.String()
}

// graphviz runs one of its programs on the files, and returns the graphs that it writes.
func graphviz(t *testing.T, files []string, program string, args ...string) []string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skip("Graphviz is not installed")
	}
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Stdin = strings.NewReader(strings.Join(files, "\n"))
	out, err := cmd.Output()
	graphs := strings.SplitAfter(strings.TrimSpace(string(out)), "\n}\n")
	if err != nil || len(graphs) != len(files) {
		t.Fatalf("%s wrote %d graphs for %d files: %v", program, len(graphs), len(files), err)
	}
	return graphs
}

func TestDOTReadsAsItsCanonicalForm(t *testing.T) {
	var files []string
	for _, c := range dotRules {
		files = append(files, c.text)
	}
	for k, canon := range graphviz(t, files, "dot", "-Tcanon") {
		runReadCases(t, []readCase{{name: dotRules[k].name, text: canon, opts: gateway("gw"), want: dotRules[k].want}})
	}
}

// The canonical form loses some defaults of nested subgraphs, so here gvpr lists what Graphviz has parsed.
func TestDOTReadsAsGraphvizParsesIt(t *testing.T) {
	const flatten = `BEG_G { print("graph {") } END_G { print("}") }
		N { printf("%s [packets=\"%s\"]\n", name, aget($, "packets")) }
		E { printf("%s -- %s [rate=\"%s\"]\n", tail.name, head.name, aget($, "rate")) }`
	read := func(text string) string {
		p, _, err := meshio.ReadProblem(t.Context(), strings.NewReader(text), onRadio(radio{Rate: "rate"}))
		if err != nil {
			t.Fatalf("%v in %s", err, text)
		}
		return radioOutline(p)
	}
	var files []string
	random := rand.New(rand.NewPCG(1, 2))
	for k := range 300 {
		files = append(files, fmt.Sprintf("%s { %s hub -- {gw a b c d e fg} [rate=2] }", []string{"graph", "strict graph"}[k%2], randomDOT(random, 0)))
	}
	for k, flat := range graphviz(t, files, "gvpr", flatten) {
		if got, want := read(files[k]), read(flat); got != want {
			t.Errorf("%s\nreads as %s\nand for Graphviz as %s", files[k], got, want)
		}
	}
}
