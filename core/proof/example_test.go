package proof_test

import (
	"context"
	"fmt"
	"log"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// On the line b – a – gateway, node a takes part in three cells.
func ExampleCheck() {
	net, err := mesh.New(
		[]mesh.Node{{ID: "g", Gateway: true}, {ID: "a", Packets: 1}, {ID: "b", Packets: 1}},
		[]mesh.Link{{A: 0, B: 1}, {A: 1, B: 2}})
	if err != nil {
		log.Fatal(err)
	}
	problem, err := mesh.Ideal(net, mesh.Protocol)
	if err != nil {
		log.Fatal(err)
	}
	certificate, err := proof.Decode([]byte(`{
		"version": 1, "bound": 3, "nodes": ["g", "a", "b"], "groups": [0, 1, 2],
		"cuts": [{"arcs": [[1, 0], [2, 1]], "capacity": 1}],
		"steps": [{"prices": {"potentials": [0, 1, 2], "whole": [[0, 1]]}}]}`))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(proof.Check(context.Background(), problem, certificate))
	certificate.Bound++
	fmt.Println(proof.Check(context.Background(), problem, certificate))
	// Output:
	// <nil>
	// step 0: its prices do not rule out 3 slots: their sum can be 0, and must be above 0
}
