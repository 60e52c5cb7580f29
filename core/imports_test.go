package core

import (
	"os/exec"
	"strings"
	"testing"
)

// The linter sees only direct imports.
func TestNoPackageOfTheCoreLinksGRPC(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "./...").Output()
	if err != nil || !strings.Contains(string(out), "/core/meshio\n") {
		t.Fatalf("go list gave %v and\n%s", err, out)
	}
	for path := range strings.FieldsSeq(string(out)) {
		if strings.Contains(path, "grpc") || strings.Contains(path, "protobuf") {
			t.Fatalf("the core depends on %s", path)
		}
	}
}
