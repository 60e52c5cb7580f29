package scaffold

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// contents returns the files in dir that match the pattern, by name.
func contents(t *testing.T, dir, pattern string) map[string]string {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	files := map[string]string{}
	for _, entry := range entries {
		if match, _ := filepath.Match(pattern, entry.Name()); match {
			text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
			if err != nil {
				t.Fatal(err)
			}
			files[entry.Name()] = string(text)
		}
	}
	return files
}

func TestExampleIsTheScaffold(t *testing.T) {
	dir := t.TempDir()
	if err := (Backend{Name: "example"}).Write(dir); err != nil {
		t.Fatal(err)
	}
	example := filepath.Join("..", "..", "..", "plugins", "example")
	if diff := cmp.Diff(contents(t, example, "*.go"), contents(t, dir, "*.go")); diff != "" {
		t.Errorf("change both or neither (-plugins/example +template):\n%s", diff)
	}
}

func TestNothingIsOverwrittenOrLeftBehind(t *testing.T) {
	dir := t.TempDir()
	if err := create(filepath.Join(dir, "solver.go"), "mine"); err != nil {
		t.Fatal(err)
	}
	if err := (Backend{Name: "x"}).Write(dir); err == nil || !strings.Contains(err.Error(), "solver.go exists already") {
		t.Errorf("the error is %v", err)
	}
	if diff := cmp.Diff(map[string]string{"solver.go": "mine"}, contents(t, dir, "*")); diff != "" {
		t.Error(diff)
	}
}

func TestUnusableNamesAreRefused(t *testing.T) {
	for _, name := range []string{"", "a b", "a,b", "../x", `a"b`, "-x", "x-", "a.exe", "x\n"} {
		if err := (Backend{Name: name}).Write(t.TempDir()); err == nil {
			t.Errorf("%q was accepted", name)
		}
	}
}

func TestModuleBelowAWorkspaceGetsItsOwn(t *testing.T) {
	outer := t.TempDir()
	if err := create(filepath.Join(outer, "go.work"), "go 1.26.0\n"); err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(outer, "a", "b")
	if err := (Backend{Name: "x"}).Write(dir); err != nil {
		t.Fatal(err)
	}
	if work := contents(t, dir, "go.work")["go.work"]; !strings.Contains(work, "use .") {
		t.Errorf("go.work is %q", work)
	}
}

func TestModuleNamesNoPlaceOnThisDisk(t *testing.T) {
	dir := t.TempDir()
	if err := (Backend{Name: "x"}).Write(dir); err != nil {
		t.Fatal(err)
	}
	if mod := contents(t, dir, "go.mod")["go.mod"]; !strings.Contains(mod, "=> ./"+libraryDir+"\n") {
		t.Errorf("go.mod is %q", mod)
	}
	// The guide's test builds the sample. Authors may import these too, and all that they import.
	list := exec.CommandContext(t.Context(), "go", "list", "-deps", "./...", Module+"/modelfmt/lp", Module+"/modelfmt/modelfile")
	list.Dir, list.Env = filepath.Join(dir, libraryDir), append(os.Environ(), "GOWORK=off")
	if out, err := list.CombinedOutput(); err != nil {
		t.Errorf("the copy is not whole: %v\n%s", err, out)
	}
}
