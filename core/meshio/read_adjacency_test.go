package meshio_test

import (
	"strings"
	"testing"

	"github.com/rps/rps/core/meshio"
)

// With a range, the positions alone would make another network than the file's.
func TestAdjacencyJSONIsRefused(t *testing.T) {
	const text = `{"nodes": [{"id": 0, "gateway": true, "pos": [0, 0]}, {"id": 1, "pos": [1, 0]}],
		"adjacency": [[{"id": 1}], [{"id": 0}]]}`
	_, _, err := meshio.Read(t.Context(), strings.NewReader(text), meshio.ReadOptions{Range: 2})
	if err == nil || !strings.Contains(err.Error(), "node_link_data") {
		t.Fatalf("the error is %v, want a pointer to node_link_data", err)
	}
}
