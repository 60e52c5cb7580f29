// Package backends puts the built-in backends into an executable, and solves
// with them as rpsctl and the Nextmv app both do.
package backends

import (
	"fmt"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/cbc"
	"github.com/rps/rps/plugins/highs"
	"github.com/rps/rps/plugins/host"
	"github.com/rps/rps/plugins/lpsolve"
	"github.com/rps/rps/plugins/native"
)

// Default is the backend that needs no installation.
const Default = "native"

// serveCommand is the hidden command, followed by a backend's name, with which a
// host runs its own executable again as a plugin.
const serveCommand = "serve-backend"

func builtins() []host.Builtin {
	return []host.Builtin{
		{Name: Default, Backend: native.New()},
		{Name: "highs", Backend: highs.New()},
		{Name: "cbc", Backend: cbc.New()},
		{Name: "lp_solve", Backend: lpsolve.New()},
	}
}

// installs has the plugins that come with the source, but not with the executable.
func installs() map[string]string {
	const where = "  # in a checkout of rpsctl"
	return map[string]string{
		"cpsat":     "pip install ./plugins/cpsat" + where,
		"gurobi":    "pip install './plugins/python[gurobi]'" + where,
		"highs-lib": "pip install './plugins/python[highs]'" + where,
		"scip":      "pip install './plugins/python[scip]'" + where,
	}
}

// NewHost returns a host of the built-in backends and of the plugins it finds.
// The executable's main must call [Serve].
func NewHost(pluginDirs []string, logger hclog.Logger) *host.Host {
	return NewHostWithTimeout(pluginDirs, logger, 0)
}

// NewHostWithTimeout is [NewHost] for testing a backend. A launch or a stop may
// take up to timeout, so that a busy machine does not pass for a faulty plugin.
// 0 gives the host's defaults.
func NewHostWithTimeout(pluginDirs []string, logger hclog.Logger, timeout time.Duration) *host.Host {
	return host.New(host.Config{
		Builtins: builtins(), BuiltinArgs: []string{serveCommand}, PluginDirs: pluginDirs, Logger: logger,
		Installs: installs(), StartTimeout: timeout, StopGrace: timeout,
	})
}

// Serve serves a built-in backend until its host is done, if args ask for one,
// and reports whether they did. Call it before main touches signals or standard
// input, which a plugin leaves to its host.
func Serve(args []string) (asked bool, err error) {
	if len(args) < 2 || args[0] != serveCommand {
		return false, nil
	}
	for _, builtin := range builtins() {
		if builtin.Name == args[1] {
			backend.Serve(builtin.Backend)
			return true, nil
		}
	}
	return true, fmt.Errorf("there is no built-in backend %q", args[1])
}
