package main

import (
	"cmp"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestScripts runs testdata/script/*.txtar, each a user's session at a shell.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:   filepath.Join("testdata", "script"),
		Setup: setUpScript,
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "faulty": faulty},
		// [highs], [cbc] and [lp_solve] hold if that solver is installed.
		Condition: func(name string) (installed bool, err error) {
			variable, known := solverVariables[name]
			if !known {
				return false, errors.New("unknown condition " + name)
			}
			_, err = exec.LookPath(cmp.Or(os.Getenv(variable), name))
			return err == nil || os.Getenv("CI") == "true", nil
		},
	})
}

func setUpScript(env *testscript.Env) error {
	for _, variable := range solverVariables {
		env.Setenv(variable, os.Getenv(variable))
	}
	return os.CopyFS(env.WorkDir, os.DirFS(filepath.Join("testdata", "inputs")))
}

// exits CODE PROGRAM ARG... is exec with an exact exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code, err := 0, ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit %d; want %s", code, args[0])
	}
}

// faulty NAME... puts the plugins of serveFault into the folder plugins.
func faulty(ts *testscript.TestScript, _ bool, names []string) {
	self, err := os.Executable()
	ts.Check(err)
	ts.Check(os.MkdirAll(ts.MkAbs("plugins"), 0o700))
	for _, name := range names {
		ts.Check(os.Symlink(self, ts.MkAbs(executable(filepath.Join("plugins", "rps-backend-"+name)))))
	}
}
