package meshio_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

func checkRoundTrip(t *testing.T, net *mesh.Network) {
	t.Helper()
	var written strings.Builder
	if err := meshio.WriteNetwork(&written, net); err != nil {
		t.Fatal(err)
	}
	again, _ := mustRead(t, written.String(), options{Packets: new(9)})
	if diff := cmp.Diff(net, again, cmp.AllowUnexported(mesh.Network{})); diff != "" {
		t.Errorf("-written +read:\n%s", diff)
	}
}

func TestWriteNetworkRoundTrip(t *testing.T) {
	net, err := mesh.New([]mesh.Node{
		{ID: "7.0", Packets: 1, Position: &mesh.Position{X: 0.1, Y: -1e-7}},
		{ID: "<b>\"\\\x1b\r\n é", Gateway: true, Position: &mesh.Position{X: 1.234, Z: 2}},
		{ID: "NaN"},
	}, []mesh.Link{{A: 0, B: 1}, {A: 2, B: 0}})
	if err != nil {
		t.Fatal(err)
	}
	checkRoundTrip(t, net)

	reader, closed := io.Pipe()
	_ = reader.Close()
	if err := meshio.WriteNetwork(closed, net); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("error %v, want io.ErrClosedPipe", err)
	}
}
