package core_test

import (
	"context"
	"fmt"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/plugins/native"
)

// This solves a chain of three sensors, with the native backend in the same process.
func ExampleSolve() {
	net, err := mesh.New(
		[]mesh.Node{{ID: "gateway", Gateway: true}, {ID: "near", Packets: 1}, {ID: "middle", Packets: 1}, {ID: "far", Packets: 1}},
		[]mesh.Link{{A: 0, B: 1}, {A: 1, B: 2}, {A: 2, B: 3}},
	)
	if err != nil {
		fmt.Println(err)
		return
	}
	result, err := core.Solve(context.Background(), net, native.New(), core.Options{Interference: mesh.Protocol})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(result.Slots(), "slots; optimal:", result.Optimal())
	fmt.Println("far sends to", net.Node(result.Tree[3]).ID)
	// Output:
	// 6 slots; optimal: true
	// far sends to middle
}
