package command

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/core/generate"
	"github.com/rps/rps/core/meshio"
)

// slowReader waits before it gives its first byte.
type slowReader struct {
	io.Reader
	wait time.Duration
}

func (r *slowReader) Read(p []byte) (int, error) {
	time.Sleep(r.wait)
	r.wait = 0
	return r.Reader.Read(p)
}

func TestReadingCountsAgainstTheTimeLimit(t *testing.T) {
	var network, stdout, stderr bytes.Buffer
	if err := meshio.WriteNetwork(&network, generate.Must(generate.Options{Family: generate.Line, Nodes: 5})); err != nil {
		t.Fatal(err)
	}
	const wait = 300 * time.Millisecond
	args := strings.Fields("solve - --method ilp --format json --time-limit 250ms")
	if code := run(t.Context(), args, &slowReader{&network, wait}, &stdout, &stderr); code != exitOK {
		t.Fatalf("exit %d: %s", code, &stderr)
	}
	var got struct {
		StoppedBy string `json:"stopped_by"`
		Seconds   float64
		Slots     int
	}
	if err := json.Unmarshal(stdout.Bytes(), &got); err != nil {
		t.Fatal(err)
	}
	if got.StoppedBy != "time_limit" || got.Seconds < wait.Seconds() || got.Slots == 0 {
		t.Errorf("got %+v; want a schedule, stopped by the time limit after at least %v", got, wait)
	}
}

func TestAnInterruptEndsTheWaitForInput(t *testing.T) {
	silent, w := io.Pipe()
	defer w.Close()
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		_, _ = w.Write([]byte("{")) // returns once the command is reading
		cancel()
	}()
	var stdout, stderr bytes.Buffer
	if code := run(ctx, []string{"solve", "-"}, silent, &stdout, &stderr); code != exitInterrupted || stdout.Len() > 0 {
		t.Errorf("exit %d with %q and %q; want 130 and no answer", code, &stdout, &stderr)
	}
}
