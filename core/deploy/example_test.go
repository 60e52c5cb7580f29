package deploy_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/rps/rps/core/deploy"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/tsch"
)

func Example() {
	ctx := context.Background()
	nodes := []mesh.Node{{ID: "gateway", Gateway: true}, {ID: "sensor", Packets: 1}}
	net, err := mesh.New(nodes, []mesh.Link{{A: 0, B: 1}})
	if err != nil {
		log.Fatal(err)
	}
	problem, err := mesh.Ideal(net, mesh.Bidirectional)
	if err != nil {
		log.Fatal(err)
	}
	// A result of core.SolveProblem has its Problem and Plan.
	plan := mesh.Plan{Tree: net.FewestHopsTree(), Schedule: mesh.Schedule{{{From: 1, To: 0}}}}

	simulation := tsch.Options{Period: time.Minute}
	outcome, err := tsch.Simulate(ctx, problem, plan, simulation)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f%% delivered, at %.1f µA\n", 100*outcome.Delivered(), 1e6*outcome.Nodes[1].Current)

	firmware, err := deploy.New(ctx, problem, plan, deploy.Options{Target: deploy.ContikiNG, Simulation: simulation})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(firmware.Files[0].Name)
	// Output:
	// 100% delivered, at 5.4 µA
	// rps-schedule.c
}
