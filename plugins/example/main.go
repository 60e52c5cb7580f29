// Command rps-backend-example is a solver backend for rpsctl.
package main

import "github.com/rps/rps/plugins/backend"

func main() {
	backend.Serve(newBackend())
}

func newBackend() backend.Backend {
	return backend.New(backend.Info{
		Name:    "example",
		Version: "0.1.0",
		// Claim what the solver does. The conformance suite tests each claim.
		Capabilities: backend.Capabilities{Integer: true, Start: true, Progress: true},
	}, solver{})
}
