//go:build unix

package host_test

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/host"
	"github.com/rps/rps/plugins/native"
)

// longWait stands for "for ever" on the most heavily loaded machine.
const longWait = time.Minute

// TestMain runs the test binary as one of the programs in faults_test.go when it
// is called by that name or with it as a built-in.
func TestMain(m *testing.M) {
	name := strings.TrimPrefix(filepath.Base(os.Args[0]), "rps-backend-")
	if len(os.Args) == 3 && os.Args[1] == "serve" {
		name = os.Args[2]
	}
	if program, ok := programs()[name]; ok {
		program()
		return
	}
	// A data race in a plugin is to crash it, and a clean exit is not to wait a second.
	if err := os.Setenv("GORACE", "halt_on_error=1 atexit_sleep_ms=0"); err != nil {
		panic(err)
	}
	m.Run()
}

// config has native built in, and a folder with the named programs as plugins.
func config(t testing.TB, names ...string) host.Config {
	t.Helper()
	dir := t.TempDir()
	self, err := os.Executable()
	must(t, err)
	for _, name := range names {
		if name != "native" {
			must(t, os.Symlink(self, filepath.Join(dir, "rps-backend-"+name)))
		}
	}
	return host.Config{
		Builtins:     []host.Builtin{{Name: "native", Backend: native.New()}},
		BuiltinArgs:  []string{"serve"},
		PluginDirs:   []string{dir},
		StartTimeout: longWait,
		StopGrace:    longWait,
	}
}

// open opens the programs of a comma list until the test ends.
func open(t testing.TB, spec string, adjust ...func(*host.Config)) *host.Backend {
	t.Helper()
	c := config(t, strings.Split(spec, ",")...)
	for _, f := range adjust {
		f(&c)
	}
	b, err := host.New(c).Open(t.Context(), spec)
	must(t, err)
	t.Cleanup(func() { must(t, b.Close()) })
	return b
}

func load(t testing.TB, b backend.Backend, model *modelfmt.Model) backend.Session {
	t.Helper()
	s, err := b.Load(t.Context(), model)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close()) })
	return s
}

func solve(t testing.TB, s backend.Session, opts backend.Options) backend.Result {
	t.Helper()
	res, err := s.Solve(t.Context(), opts)
	must(t, err)
	return res
}

// solveUntilProgress interrupts a solve at its first report.
func solveUntilProgress(t testing.TB, s backend.Session, opts backend.Options) (backend.Result, error) {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts.OnProgress = func(backend.Progress) { cancel() }
	return s.Solve(ctx, opts)
}

// The knapsack's best point, a worse one, and one that does not fit.
var (
	best      = []float64{0, 1, 1}
	poor      = []float64{1, 0, 0}
	overflows = []float64{1, 1, 1}
)

const bestValue, poorValue = -7, -5

func knapsack() *modelfmt.Model {
	m := &modelfmt.Model{Rows: []modelfmt.Row{{Name: "weight", Upper: 5}}}
	for j, item := range []struct{ value, weight float64 }{{5, 4}, {4, 3}, {3, 2}} {
		m.Columns = append(m.Columns, modelfmt.Column{Cost: -item.value, Upper: 1, Integer: true})
		m.Rows[0].Terms = append(m.Rows[0].Terms, modelfmt.Var(j).Times(item.weight))
	}
	return m
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("got no error, want one with %q", parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the error %q lacks %q", err, part)
		}
	}
	if strings.ContainsAny(err.Error(), "\n\x1b") {
		t.Errorf("the error %q is not one plain line", err)
	}
}

func wantResult(t testing.TB, res backend.Result, status backend.Status, limit backend.Limit, objective float64) {
	t.Helper()
	if res.Status != status || res.Limit != limit || res.Objective != objective {
		t.Errorf("got %+v, want status %q, limit %q and objective %v", res, status, limit, objective)
	}
}

// logBuffer collects a host's log.
type logBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (l *logBuffer) at(level hclog.Level) func(*host.Config) {
	return func(c *host.Config) {
		c.Logger = hclog.New(&hclog.LoggerOptions{Level: level, Output: &l.text, Mutex: &l.mu, DisableTime: true})
	}
}

func (l *logBuffer) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}

func eventually(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(longWait); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}
