package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// oldFile makes a file that holds "old", alone in its folder.
func oldFile(t *testing.T, mode os.FileMode) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "plan.txt")
	must(t, os.WriteFile(path, []byte("old"), mode))
	return path
}

func wantAlone(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("the file holds %q, %v; want %q", got, err, want)
	}
	if entries, _ := os.ReadDir(filepath.Dir(path)); len(entries) != 1 {
		t.Errorf("the folder holds %v; want the file alone", entries)
	}
}

func needsUnix(t *testing.T) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("needs Unix's modes, links and devices")
	}
}

func TestAFailedWriteLeavesTheOldFile(t *testing.T) {
	path := oldFile(t, 0o600)
	f, err := Prepare(path)
	must(t, err)
	wantAlone(t, path, "old")

	full := errors.New("the disk is full")
	err = f.Write(func(w io.Writer) error { return errors.Join(text("half")(w), full) })
	if !errors.Is(err, full) {
		t.Errorf("Write returned %v; want %v", err, full)
	}
	wantAlone(t, path, "old")

	must(t, f.Write(text("new")))
	wantAlone(t, path, "new")
}

func TestWriteKeepsTheModeAndTheLink(t *testing.T) {
	needsUnix(t)
	path, link := oldFile(t, 0o600), filepath.Join(t.TempDir(), "latest")
	must(t, os.Symlink(path, link))
	f, err := Prepare(link)
	must(t, err)
	must(t, f.Write(text("new")))
	wantAlone(t, path, "new")
	if info, err := os.Stat(path); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("the file is %v, %v; want it still private", info, err)
	}
}

func TestAPipeIsWrittenNotReplaced(t *testing.T) {
	needsUnix(t)
	r, w, err := os.Pipe()
	must(t, err)
	defer r.Close()
	f, err := Prepare("/dev/fd/" + strconv.Itoa(int(w.Fd())))
	must(t, err)
	must(t, f.Write(text("new")))
	must(t, w.Close())
	if got, err := io.ReadAll(r); err != nil || string(got) != "new" {
		t.Errorf("the pipe gave %q, %v; want new", got, err)
	}
}

func TestPrepareRefuses(t *testing.T) {
	input := oldFile(t, 0o600)
	info, err := os.Stat(input)
	must(t, err)
	dir := t.TempDir()
	alias := filepath.Join(dir, "alias")
	must(t, os.Link(input, alias))

	cases := map[string]string{
		input:                               "it is the input",
		alias:                               "it is the input",
		dir:                                 "it is a folder",
		filepath.Join(dir, "none", "a.txt"): "does not exist; create it",
	}
	if os.Geteuid() != 0 { // root writes anything
		cases[oldFile(t, 0o400)] = "denied"
	}
	for path, want := range cases {
		if _, err := Prepare(path, nil, info); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Prepare(%s) returned %v; want %q", path, err, want)
		}
	}
	wantAlone(t, input, "old")
}
