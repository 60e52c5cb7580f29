package mesh_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rps/rps/core/mesh"
)

// A link that loses half of its sends needs two cells for a packet.
func ExampleProblem_Verify() {
	net, err := mesh.New(
		[]mesh.Node{{ID: "gateway", Gateway: true}, {ID: "relay"}, {ID: "sensor", Packets: 1}},
		[]mesh.Link{{A: 0, B: 1}, {A: 1, B: 2}})
	if err != nil {
		log.Fatal(err)
	}
	problem, err := mesh.NewProblem(context.Background(), net, mesh.Radio{
		Interference: mesh.Bidirectional,
		Links:        map[mesh.Link]mesh.Quality{{A: 1, B: 2}: {PDR: mesh.Fraction{Num: 1, Den: 2}}},
	})
	if err != nil {
		log.Fatal(err)
	}

	tree := problem.CheapestTree()
	sense, relay := mesh.Transmission{From: 2, To: 1}, mesh.Transmission{From: 1, To: 0}
	fmt.Println(problem.Verify(mesh.Plan{Tree: tree, Schedule: mesh.Schedule{{sense}, {relay}}}))
	fmt.Println(problem.Verify(mesh.Plan{Tree: tree, Schedule: mesh.Schedule{{sense}, {sense}, {relay}}}))
	// Output:
	// slot 2: node "relay" sends to "gateway" but holds no packet
	// <nil>
}
