package process

import (
	"os/exec"

	"github.com/rps/rps/plugins/internal/winjob"
)

// start starts cmd so that it dies with this process, or at release.
func start(cmd *exec.Cmd) (release func(), err error) { return winjob.Start(cmd) }
