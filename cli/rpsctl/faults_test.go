package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/native"
)

// serveFault makes the test binary a faulty plugin when it runs under the name
// rps-backend-FAULT, and reports whether it did.
func serveFault() bool {
	name, isPlugin := strings.CutPrefix(strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe"), "rps-backend-")
	if !isPlugin {
		return false
	}
	info := backend.Info{Name: name, Version: "1", Capabilities: backend.Capabilities{Continuous: true, Integer: true, Progress: true}}
	if name == "unlicensed" {
		info.Unavailable, info.Install = "the licence has expired", "renew-licence"
	}
	backend.Serve(backend.New(info, fault(name)))
	return true
}

type fault string

func (f fault) Solve(ctx context.Context, model *modelfmt.Model, opts backend.Options) (backend.Result, error) {
	switch f {
	case "crash":
		os.Exit(3)
	case "quitter": // finds a point, tells of it, and then fails
		session, err := native.New().Load(ctx, model)
		if err != nil {
			return backend.Result{}, err
		}
		res, _ := session.Solve(ctx, backend.Options{})
		opts.OnProgress(backend.Progress{Values: res.Values, Objective: res.Objective})
		return backend.Result{}, os.ErrClosed
	}
	<-ctx.Done()
	return backend.Result{Status: backend.Unknown, Limit: backend.TimeLimit}, nil
}
