// Package modeltest has the models and the outside readers with which the file
// formats are tested.
package modeltest

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rps/rps/modelfmt"
)

// Corners returns a maximisation with a constant, every kind of bound and row,
// and names that trip readers up. Each column is pushed against a limit of its
// own, so that misreading any of them changes the optimum, which is also returned.
func Corners(t testing.TB) (*modelfmt.Model, float64) {
	t.Helper()
	inf := math.Inf(1)
	b := modelfmt.NewBuilder("corners")
	b.Maximize()
	b.SetOffset(10)
	optimum := 10.0
	var all []modelfmt.Term
	push := func(v modelfmt.Var, cost, limit float64) modelfmt.Term {
		b.SetCost(v, cost)
		optimum += cost * limit
		all = append(all, v.Times(1))
		return v.Times(2)
	}
	push(b.Continuous("NAME", -inf, -3), 1, -3)
	push(b.Continuous("OBJSENSE", -7, -2), -1, -7)
	push(b.Continuous("RHS", 2.5, 2.5), 3, 2.5)
	push(b.Continuous("BND", 1.25, inf), -1, 1.25)
	push(b.Continuous("", 0, 0.125), 8, 0.125)
	push(b.Binary("x_3_1_7"), 5, 1)
	push(b.Integer("x_3_1_7", -4, 9), -2, -4)
	push(b.Integer("st", -inf, 6), 2, 6)
	b.AtMost("eq5_1", 15, push(b.Integer("e1", 0, inf), 1, 7))
	b.AtLeast("obj", -9, push(b.Integer("two words", -inf, inf), -1, -4))
	b.AtLeast("RHS", -5, push(b.Continuous("free", -inf, inf), -1, -2.5))
	b.Between("RNG", 3, 11, push(b.Continuous("inflow", 0, inf), 1, 5.5))
	b.Between("e", 3, 11, push(b.Continuous("3rd", 0, inf), -1, 1.5))
	b.Between("end", -11, -3, push(b.Continuous(strings.Repeat("long", 50), -inf, inf), 1, -1.5))
	b.Equal("'MARKER'", 13, push(b.Continuous("a\nENDATA", 0, inf), 1, 6.5))
	b.AtMost("holds_all", 1000, all...)
	b.Between("no_limit", -inf, inf, all...)
	b.AtMost("empty", 1)
	b.Continuous("unused", 1, 2)
	m, err := b.Model()
	if err != nil {
		t.Fatal(err)
	}
	return m, optimum
}

// Optimum has a solver's program read a file and returns the optimum it prints.
// The extension, ".mps" or ".lp", selects the format.
func Optimum(t *testing.T, solver, program, extension string, text []byte) float64 {
	t.Helper()
	program, err := filepath.EvalSymlinks(program)
	if err != nil {
		t.Fatal(err)
	}
	dir, file := t.TempDir(), "model"+extension
	if err := os.WriteFile(filepath.Join(dir, file), text, 0o600); err != nil {
		t.Fatal(err)
	}
	reader := map[string]struct {
		args    []string
		pattern string
	}{
		"highs":    {[]string{file}, `(?:Primal bound|Objective value +:) +(\S+)`},
		"cbc":      {[]string{file, "-solve"}, `(?:Objective value:|Optimal objective) +(\S+)`},
		"lp_solve": {[]string{"-fmps", file, "-n", "2"}, `Value of objective function: (\S+)`},
	}[solver]
	cmd := exec.CommandContext(t.Context(), program, reader.args...)
	cmd.Dir = dir
	if solver == "highs" { // the highsbox wheel does not find its own library
		cmd.Env = append(cmd.Environ(), "LD_LIBRARY_PATH="+filepath.Join(program, "../../lib"))
	}
	out, _ := cmd.CombinedOutput() // a warning sets the exit status
	match := regexp.MustCompile(reader.pattern).FindSubmatch(out)
	if match == nil {
		t.Fatalf("%s printed no optimum for\n%s\n%s", solver, text, out)
	}
	optimum, err := strconv.ParseFloat(string(match[1]), 64)
	if err != nil {
		t.Fatal(err)
	}
	return optimum
}
