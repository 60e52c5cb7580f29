//go:build unix

package host_test

import (
	"bufio"
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/host"
)

func writeFile(t *testing.T, path, text string, mode fs.FileMode) string {
	t.Helper()
	// A fork while the file is open for writing would make it busy when it is run.
	syscall.ForkLock.RLock()
	defer syscall.ForkLock.RUnlock()
	must(t, os.WriteFile(path, []byte(text), mode))
	return path
}

// shortTempDir makes TMPDIR a new folder that is short enough to hold sockets.
func shortTempDir(t *testing.T) string {
	t.Helper()
	dir, err := os.MkdirTemp("/tmp", "t") //nolint:usetesting // t.TempDir is too long for a socket
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(dir)) })
	t.TempDir() // so that the test's own folders stay outside it
	t.Setenv("TMPDIR", dir)
	return dir
}

func isEmpty(t *testing.T, dir string) bool {
	t.Helper()
	files, err := os.ReadDir(dir)
	must(t, err)
	return len(files) == 0
}

func TestFailedLaunchesAreExplained(t *testing.T) {
	const sh = "#!/bin/sh\n"
	for name, c := range map[string]struct {
		text string
		want []string
	}{
		"no program":     {"just some notes\n", []string{"cannot be run", "#!"}},
		"no interpreter": {"#!/no/such/python\n", []string{"cannot be run", "#!"}},
		"early exit":     {sh + "echo Traceback >&2; echo 'No module named grpc' >&2; exit 4", []string{"exit status 4", `"No module named grpc"`}},
		"stray output":   {sh + `printf 'Welcome \033[1mall\n'; exec sleep 600`, []string{`printed "Welcome \x1b[1mall"`, "standard error"}},
		"endless line":   {sh + "exec cat /dev/zero", []string{"printed", "standard error"}},
		"other version":  {sh + `echo "1|2|unix|$PLUGIN_UNIX_SOCKET_DIR/s|grpc"; exec sleep 600`, []string{"protocol version 2", "version 1", "update"}},
		"not gRPC":       {sh + `echo "1|1|unix|$PLUGIN_UNIX_SOCKET_DIR/s|netrpc"; exec sleep 600`, []string{"netrpc", "must serve gRPC"}},
		"certificate":    {sh + `echo "1|1|unix|$PLUGIN_UNIX_SOCKET_DIR/s|grpc|$CERTIFICATE"; exec sleep 600`, []string{"certificate"}},
		"no listener":    {sh + `echo "1|1|unix|$PLUGIN_UNIX_SOCKET_DIR/s|grpc"; exec sleep 600`, []string{"connection to it failed"}},
		"public socket":  {sh + `echo "1|1|unix|$(dirname "$0")/s|grpc"; exec sleep 600`, []string{"other users", "PLUGIN_UNIX_SOCKET_DIR"}},
		"public port":    {sh + `echo "1|1|tcp|$LISTENER|grpc"; exec sleep 600`, []string{"other users", "PLUGIN_UNIX_SOCKET_DIR"}},
	} {
		t.Run(name, func(t *testing.T) {
			temp := shortTempDir(t)
			server := httptest.NewTLSServer(nil)
			defer server.Close()
			t.Setenv("LISTENER", server.Listener.Addr().String())
			t.Setenv("CERTIFICATE", base64.RawStdEncoding.EncodeToString(server.Certificate().Raw))

			path := writeFile(t, filepath.Join(t.TempDir(), "rps-backend-bad"), c.text, 0o755)
			b, err := host.New(config(t)).Open(t.Context(), path)
			must(t, err)
			_, err = b.Load(t.Context(), knapsack())
			wantError(t, err, append(c.want, "backend bad")...)
			must(t, b.Close())
			if !isEmpty(t, temp) {
				t.Error("temporary files were left")
			}
		})
	}
}

func TestSilentLaunchEndsAtTimeoutOrWithItsContext(t *testing.T) {
	path := writeFile(t, filepath.Join(t.TempDir(), "silent"), "#!/bin/sh\nsleep 600", 0o755)
	b, err := host.New(host.Config{StartTimeout: 30 * time.Millisecond}).Open(t.Context(), path)
	must(t, err)
	_, err = b.Describe(t.Context())
	wantError(t, err, "handshake within 30ms")
	must(t, b.Close())

	b, err = host.New(host.Config{StartTimeout: time.Hour}).Open(t.Context(), path)
	must(t, err)
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
	defer cancel()
	if _, err := b.Describe(ctx); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v, want the context's error", err)
	}
	must(t, b.Close())
}

func TestLaunchIsLazyAndPrivate(t *testing.T) {
	temp := shortTempDir(t)
	b := open(t, "native")
	info, err := b.Describe(t.Context())
	must(t, err)
	if info.Name != "native" || !isEmpty(t, temp) {
		t.Fatalf("describing gave %+v, or launched a built-in", info)
	}
	load(t, b, knapsack())
	sockets, err := filepath.Glob(filepath.Join(temp, "*", "*", "plugin*"))
	if err != nil || len(sockets) != 1 {
		t.Fatalf("found the sockets %v, %v; want one", sockets, err)
	}
	folder, err := os.Stat(filepath.Dir(sockets[0]))
	must(t, err)
	if folder.Mode().Perm() != 0o700 {
		t.Errorf("the socket's folder has mode %v", folder.Mode())
	}
}

func TestAwkwardTemporaryFolders(t *testing.T) {
	for _, name := range []string{strings.Repeat("long", 30), "a|b"} {
		temp := filepath.Join(shortTempDir(t), name)
		must(t, os.Mkdir(temp, 0o700))
		t.Setenv("TMPDIR", temp)
		b := open(t, "native")
		wantResult(t, solve(t, load(t, b, knapsack()), backend.Options{}), backend.Optimal, backend.NoLimit, bestValue)
		must(t, b.Close())
		if !isEmpty(t, temp) {
			t.Errorf("files were left in %s", temp)
		}
	}
}

// witness is a named pipe that the "spawns" plugin and its solver hold open.
type witness struct {
	path string
	pipe *os.File
}

func newWitness(t *testing.T) *witness {
	t.Helper()
	w := &witness{path: filepath.Join(t.TempDir(), "witness")}
	must(t, syscall.Mkfifo(w.path, 0o600))
	return w
}

// awaitStart returns the plugin's process id, once its solver runs.
func (w *witness) awaitStart(t *testing.T) (pid int) {
	t.Helper()
	var err error
	w.pipe, err = os.Open(w.path)
	must(t, err)
	_, err = fmt.Fscanln(w.pipe, &pid)
	must(t, err)
	return pid
}

func (w *witness) awaitEnd(t *testing.T) {
	t.Helper()
	defer w.pipe.Close()
	ended := make(chan error, 1)
	go func() {
		_, err := io.ReadAll(w.pipe)
		ended <- err
	}()
	select {
	case err := <-ended:
		must(t, err)
	case <-time.After(longWait):
		t.Fatal("the plugin or its solver is still running")
	}
}

func TestNothingOutlivesAPlugin(t *testing.T) {
	for name, end := range map[string]func(b *host.Backend, cancel func(), pid int) error{
		"closed":  func(b *host.Backend, _ func(), _ int) error { return b.Close() },
		"crashed": func(_ *host.Backend, _ func(), pid int) error { return syscall.Kill(pid, syscall.SIGKILL) },
		"hung":    func(_ *host.Backend, cancel func(), _ int) error { cancel(); return nil },
		"frozen": func(_ *host.Backend, cancel func(), pid int) error {
			defer cancel()
			return syscall.Kill(pid, syscall.SIGSTOP)
		},
	} {
		t.Run(name, func(t *testing.T) {
			temp, w := shortTempDir(t), newWitness(t)
			b := open(t, "spawns", impatient)
			s := load(t, b, knapsack())
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			solved := make(chan backend.Result)
			go func() {
				res, _ := s.Solve(ctx, backend.Options{Start: best, Params: map[string]string{"witness": w.path}})
				solved <- res
			}()
			must(t, end(b, cancel, w.awaitStart(t)))
			if res := <-solved; res.Objective != bestValue {
				t.Errorf("got %+v, want the start", res)
			}
			w.awaitEnd(t)
			eventually(t, "the temporary files are gone", func() bool { return isEmpty(t, temp) })
		})
	}
}

// startProgram runs one of the programs in a process group of its own, as a
// shell would.
func startProgram(t *testing.T, name string, args ...string) (*exec.Cmd, *bufio.Scanner) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), programPath(t, name), args...)
	cmd.Stderr, cmd.SysProcAttr = os.Stderr, &syscall.SysProcAttr{Setpgid: true}
	stdout, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	return cmd, bufio.NewScanner(stdout)
}

func programPath(t *testing.T, name string) string {
	t.Helper()
	return filepath.Join(config(t, name).PluginDirs[0], "rps-backend-"+name)
}

func TestNothingOutlivesAKilledHost(t *testing.T) {
	temp, w := shortTempDir(t), newWitness(t)
	cmd, _ := startProgram(t, "parent", programPath(t, "spawns"), w.path)
	// A stopped plugin can do nothing to end itself.
	must(t, syscall.Kill(w.awaitStart(t), syscall.SIGSTOP))
	must(t, cmd.Process.Kill())
	wantError(t, cmd.Wait(), "killed")
	w.awaitEnd(t)
	eventually(t, "the temporary files are gone", func() bool { return isEmpty(t, temp) })
}

func TestCtrlCReachesOnlyTheHost(t *testing.T) {
	// Unlike a plugin in Go, this shell would die of the signal, and be seen to crash.
	wrapper := writeFile(t, filepath.Join(t.TempDir(), "wrapper"),
		fmt.Sprintf("#!/bin/sh\nexec 3<&0\n'%s' <&3 &\nwait", programPath(t, "secretive")), 0o755)
	cmd, lines := startProgram(t, "parent", wrapper, "")
	lines.Scan()
	must(t, syscall.Kill(-cmd.Process.Pid, syscall.SIGINT))
	if lines.Scan(); lines.Text() != "feasible interrupt -7" {
		t.Errorf("the host printed %q, want the point that only a stop reveals", lines.Text())
	}
	must(t, cmd.Wait())
}

func TestAttachToDebugMode(t *testing.T) {
	temp := shortTempDir(t)
	cmd, lines := startProgram(t, "twin", "--debug")
	var spec string
	for spec == "" && lines.Scan() {
		_, spec, _ = strings.Cut(lines.Text(), "--backend ")
	}
	spec = strings.Trim(spec, `"`)
	for range 2 { // closing leaves it running
		b, err := host.New(config(t)).Open(t.Context(), spec)
		must(t, err)
		testUpdates(t, b)
		must(t, b.Close())
	}
	must(t, cmd.Process.Signal(os.Interrupt))
	must(t, cmd.Wait())
	_, err := host.New(config(t)).Open(t.Context(), spec)
	wantError(t, err, "--debug")
	if !isEmpty(t, temp) {
		t.Error("the socket was left")
	}
}

func TestPluginRunByHandExplainsItself(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), programPath(t, "twin")).CombinedOutput()
	wantError(t, err, "exit status 1")
	if !strings.Contains(string(out), "--backend") || !strings.Contains(string(out), "--debug") {
		t.Errorf("it printed %q", out)
	}
}

func TestLogsAreForwardedAsText(t *testing.T) {
	var log logBuffer
	s := load(t, open(t, "chatty", log.at(hclog.Debug)), knapsack())
	wantResult(t, solve(t, s, backend.Options{}), backend.Optimal, backend.NoLimit, bestValue)
	for _, want := range []string{"[INFO]  chatty: branching: nodes=12", "[DEBUG] chatty: stray words", "[DEBUG] chatty: 7", "[WARN]  chatty: odd  [31mcolours"} {
		eventually(t, "the log has "+want, func() bool { return strings.Contains(log.String(), want) })
	}
	if strings.Contains(log.String(), "pivoting") {
		t.Errorf("the log has a line below its level:\n%s", log.String())
	}
}
