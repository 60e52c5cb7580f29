// Package rps carries the source that a backend is built on, so that
// `rpsctl plugin new` needs no checkout. The solver is in package core, and the
// library for backends in plugins/backend.
package rps

import "embed"

// BackendSource has the Go packages that a backend may import, and the
// protocol's Python package, each at its path in this module.
//
//go:embed go.mod go.sum
//go:embed modelfmt/*.go modelfmt/lp/*.go modelfmt/modelfile/*.go modelfmt/mps/*.go
//go:embed modelfmt/internal/names/*.go modelfmt/internal/text/*.go
//go:embed plugins/backend/*.go plugins/backend/*.proto plugins/backend/contract/*.go plugins/conformance/*.go
//go:embed plugins/internal/incumbent/*.go plugins/internal/oracle/*.go plugins/internal/pb/*.go plugins/internal/wire/*.go
//go:embed plugins/python/rps_backends/protocol/*.py plugins/python/rps_backends/protocol/*.pyi
var BackendSource embed.FS
