package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

const released = `package p
const Limit = 3
var Default Link
type Link struct{ A, B int }
type Options struct{ Seed int; Name string; size int }
type Solver interface{ Solve(Options) error }
func (Link) Turned() Link
func Run(count int, links ...Link) error
`

func compile(t *testing.T, source string) []*types.Package {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "p.go", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	p, err := (&types.Config{IgnoreFuncBodies: true}).Check("example.com/p", files, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return []*types.Package{p}
}

func TestOnlyBreaksAreReported(t *testing.T) {
	record := facts(compile(t, released))
	for _, change := range []struct {
		from, to string
		// lost is part of the first line that breaks, or empty if none does.
		lost string
	}{
		{"count int", "n int", ""},
		{"size int", "size int; Threads int", ""},
		{"const Limit", "func New()\nconst Limit", ""},
		{"type Link struct", "type Link = Edge\ntype Edge struct", ""},
		{"func Run", "func run", "func p.Run"},
		{"...Link", "[]Link", "func p.Run"},
		{"count int", "count int64", "func p.Run"},
		{"Limit = 3", "Limit = 4", "const p.Limit"},
		{"Default Link", "Default *Link", "var p.Default"},
		{"A, B int", "A, B, C int", "has only { A, B }"},
		{"A, B int", "B, A int", "has only { A, B }"},
		{"Seed int", "Seed uint", "field p.Options.Seed"},
		{"size int", "sizes []int", "p.Options is comparable"},
		{"error }", "error; Close() }", "interface { Solve }"},
		{"Solve(Options)", "Solve(*Options)", "method (p.Solver) Solve"},
		{"func (Link)", "func (*Link)", "method (p.Link) Turned"},
	} {
		lost := broken(record, compile(t, strings.Replace(released, change.from, change.to, 1)))
		if change.lost == "" && len(lost) > 0 || change.lost != "" && (len(lost) == 0 || !strings.Contains(lost[0], change.lost)) {
			t.Errorf("%q to %q broke %q; want %q", change.from, change.to, lost, change.lost)
		}
	}
}
