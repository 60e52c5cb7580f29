//go:build unix

package main

import (
	"bufio"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/rps/rps/core/generate"
)

func TestAttachingWithTheLineThatAPluginPrints(t *testing.T) {
	plugin := exec.CommandContext(t.Context(), rpsctl, "serve-backend", "native", "--debug")
	printed, err := plugin.StdoutPipe()
	if err == nil {
		plugin.Stderr = plugin.Stdout
		err = plugin.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	var advice string
	for lines := bufio.NewScanner(printed); !strings.Contains(advice, "attach:"); advice = lines.Text() {
		if !lines.Scan() {
			t.Fatal("the plugin did not say how to attach")
		}
	}
	network := networkFile(t, generate.Options{Family: generate.Line, Nodes: 4})
	line := strings.Replace(advice, "NETWORK", `"$1"`, 1) + " --format json"
	for range 2 { // the plugin outlives a solve
		out, err := exec.CommandContext(t.Context(), "sh", "-c", line, "sh", network).Output()
		if err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		if got := summarise(t, out); got.Status != "optimal" || got.BackendSolves == 0 {
			t.Errorf("got %+v; want a proof from the plugin", got)
		}
	}
	if err := plugin.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	if err := plugin.Wait(); err != nil {
		t.Errorf("after Ctrl-C, the plugin ended with %v", err)
	}
}
