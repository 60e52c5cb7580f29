package backends

import (
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/plugins/host"
)

// NewPatientHost is [NewHost] for testing a backend. A launch or a stop may take
// as long as patience, so that a busy machine does not pass for a faulty plugin.
func NewPatientHost(pluginDirs []string, logger hclog.Logger, patience time.Duration) *host.Host {
	return host.New(host.Config{
		Builtins: builtins(), BuiltinArgs: []string{serveCommand}, PluginDirs: pluginDirs, Logger: logger,
		StartTimeout: patience, StopGrace: patience,
	})
}
