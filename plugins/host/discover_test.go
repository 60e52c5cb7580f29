//go:build unix

package host_test

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/host"
)

// isolate keeps the plugins that are installed on this machine out of a test.
func isolate(t *testing.T) {
	t.Helper()
	t.Setenv("RPS_PLUGIN_PATH", "")
	t.Setenv("PATH", t.TempDir())
}

func TestSearchOrder(t *testing.T) {
	flag, variable, path, current := t.TempDir(), t.TempDir(), t.TempDir(), t.TempDir()
	for dir, names := range map[string][]string{
		flag:     {"a", "native", "a.sha256"},
		variable: {"a", "b"},
		path:     {"a", "b", "c", ""},
		current:  {"d"},
	} {
		for _, name := range names {
			writeFile(t, filepath.Join(dir, "rps-backend-"+name), "", 0o644)
		}
	}
	must(t, os.Mkdir(filepath.Join(flag, "rps-backend-c"), 0o755))
	t.Chdir(current)
	t.Setenv("RPS_PLUGIN_PATH", ":"+variable+":/no/such/folder")
	t.Setenv("PATH", ".::"+path)
	c := config(t)
	c.PluginDirs = []string{flag}

	var got []string
	for _, e := range host.New(c).List(t.Context()) {
		got = append(got, e.Name+" "+strings.TrimSuffix(e.Path, "/rps-backend-"+e.Name))
	}
	if diff := cmp.Diff([]string{"native ", "a " + flag, "b " + variable, "c " + path}, got); diff != "" {
		t.Error(diff)
	}
}

func TestBrokenPluginsDoNotHideOthers(t *testing.T) {
	isolate(t)
	c := config(t, "twin", "unlicensed", "no-service")
	writeFile(t, filepath.Join(c.PluginDirs[0], "rps-backend-notes"), "to do", 0o644)
	want := map[string]string{"native": "", "twin": "", "unlicensed": "no licence", "no-service": "does not serve", "notes": "chmod +x"}
	entries := host.New(c).List(t.Context())
	if len(entries) != len(want) {
		t.Fatalf("got %+v, want %d entries", entries, len(want))
	}
	for _, e := range entries {
		problem := want[e.Name]
		if !strings.Contains(e.Info.Unavailable, problem) || problem == "" && (e.Info.Unavailable != "" || !e.Info.Capabilities.Integer) {
			t.Errorf("%s is %+v, want it unavailable for %q", e.Name, e.Info, problem)
		}
	}
}

func TestMissingBackends(t *testing.T) {
	isolate(t)
	c := config(t, "unlicensed")
	absent := backend.New(backend.Info{Unavailable: "solver is not on PATH", Install: "apt install solver"}, secretive{})
	c.Builtins = append(c.Builtins, host.Builtin{Name: "absent", Backend: absent})
	h := host.New(c)
	wantMissing := func(err error, text string) {
		t.Helper()
		wantError(t, err, text)
		if _, ok := errors.AsType[*host.MissingError](err); !ok {
			t.Errorf("%v is no MissingError", err)
		}
	}
	for spec, text := range map[string]string{
		"absent":         "install it with: apt install solver",
		"native, absent": "install it with: apt install solver",
		"nativ":          "choose from native, absent, unlicensed",
		"./nowhere":      "no such file",
	} {
		_, err := h.Open(t.Context(), spec)
		wantMissing(err, text)
	}
	_, err := h.Open(t.Context(), "native,")
	wantError(t, err, "empty")

	// Only a launch shows that a plugin is unavailable.
	b, err := h.Open(t.Context(), "unlicensed")
	must(t, err)
	defer b.Close()
	must(t, b.Missing())
	_, err = b.Load(t.Context(), knapsack())
	wantMissing(err, "no licence; install it with: buy one")
	wantMissing(b.Missing(), "no licence")
}

func TestNames(t *testing.T) {
	odd := writeFile(t, filepath.Join(t.TempDir(), "rps-backend-a,b"), "", 0o755)
	for spec, want := range map[string]string{"native,native": "native", "twin , native": "twin,native", odd: "a,b"} {
		b, err := host.New(config(t, "twin")).Open(t.Context(), spec)
		must(t, err)
		if b.Name() != want {
			t.Errorf("%q is called %q, want %q", spec, b.Name(), want)
		}
		must(t, b.Close())
	}
}

func TestChecksum(t *testing.T) {
	text := fmt.Sprintf("#!/bin/sh\nexec '%s'\n", programPath(t, "twin"))
	path := writeFile(t, filepath.Join(t.TempDir(), "rps-backend-signed"), text, 0o755)
	link := filepath.Join(t.TempDir(), "link")
	must(t, os.Symlink(path, link))
	h := host.New(config(t))

	for _, format := range []string{"%x", "%X  rps-backend-signed\n"} {
		writeFile(t, path+".sha256", fmt.Sprintf(format, sha256.Sum256([]byte(text))), 0o644)
		b, err := h.Open(t.Context(), path)
		must(t, err)
		_, err = b.Describe(t.Context())
		must(t, errors.Join(err, b.Close()))
	}

	opened, err := h.Open(t.Context(), path)
	must(t, err)
	defer opened.Close()
	writeFile(t, path, text+"# changed\n", 0o755)
	_, err = opened.Describe(t.Context())
	wantError(t, err, "does not match")
	for _, spec := range []string{path, link} {
		_, err = h.Open(t.Context(), spec)
		wantError(t, err, "does not match", "reinstall")
	}

	for _, malformed := range []string{"", "abcd", "not hex"} {
		writeFile(t, path+".sha256", malformed, 0o644)
		_, err = h.Open(t.Context(), path)
		wantError(t, err, "sha256sum")
	}
}
