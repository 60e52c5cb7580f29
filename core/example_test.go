package core_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/core/proof"
	"github.com/rps/rps/plugins/native"
)

// This solves a chain of three sensors, with the native backend in the same process.
func ExampleSolve() {
	net, err := mesh.New(
		[]mesh.Node{{ID: "gateway", Gateway: true}, {ID: "near", Packets: 1}, {ID: "middle", Packets: 1}, {ID: "far", Packets: 1}},
		[]mesh.Link{{A: 0, B: 1}, {A: 1, B: 2}, {A: 2, B: 3}},
	)
	if err != nil {
		log.Fatal(err)
	}
	result, err := core.Solve(context.Background(), net, native.New(), core.Options{Interference: mesh.Protocol})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Slots(), "slots; optimal:", result.Optimal())
	fmt.Println("far sends to", net.Node(result.Tree[3]).ID)
	// Output:
	// 6 slots; optimal: true
	// far sends to middle
}

// The sensor's own link to the gateway loses three sends in four, so each packet would
// take four cells there. Through the relay it takes two.
func ExampleSolveProblem() {
	ctx := context.Background()
	const gateway, relay, sensor = 0, 1, 2
	net, err := mesh.New(
		[]mesh.Node{{ID: "gateway", Gateway: true}, {ID: "relay"}, {ID: "sensor", Packets: 3}},
		[]mesh.Link{{A: gateway, B: relay}, {A: relay, B: sensor}, {A: gateway, B: sensor}},
	)
	if err != nil {
		log.Fatal(err)
	}
	problem, err := mesh.NewProblem(ctx, net, mesh.Radio{
		Interference: mesh.Bidirectional,
		Channels:     2,
		QueueLimit:   1,
		Links:        map[mesh.Link]mesh.Quality{{A: gateway, B: sensor}: {PDR: mesh.Fraction{Num: 1, Den: 4}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	result, err := core.SolveProblem(ctx, problem, native.New(), core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Slots(), "slots; optimal:", result.Optimal())
	fmt.Println("sensor sends to", net.Node(result.Tree[sensor]).ID)
	// Output:
	// 6 slots; optimal: true
	// sensor sends to relay
}

// Neither the schedule nor the bound needs to be taken on trust.
func ExampleSolveProblem_proof() {
	ctx := context.Background()
	const links = "gateway a\na b\nb c\nc d\n"
	problem, _, err := meshio.ReadProblem(ctx, strings.NewReader(links), meshio.ReadOptions{Gateways: []string{"gateway"}})
	if err != nil {
		log.Fatal(err)
	}
	result, err := core.SolveProblem(ctx, problem, native.New(), core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Slots(), "slots suffice:", problem.Verify(result.Plan()) == nil)
	fmt.Println(result.Certificate.Bound, "slots are needed:", proof.Check(ctx, problem, result.Certificate) == nil)

	result.Certificate.Bound++
	fmt.Println(result.Certificate.Bound, "slots are needed:", proof.Check(ctx, problem, result.Certificate) == nil)
	// Output:
	// 9 slots suffice: true
	// 9 slots are needed: true
	// 10 slots are needed: false
}
