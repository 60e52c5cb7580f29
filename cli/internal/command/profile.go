package command

import (
	"errors"
	"os"
	"runtime/pprof"

	"github.com/spf13/cobra"
)

// profileFlag adds the hidden --cpuprofile to a command that has its RunE. It
// profiles this process, which does not include the backends.
func profileFlag(cmd *cobra.Command) {
	var path string
	cmd.Flags().StringVar(&path, "cpuprofile", "", "write a CPU profile to this `file`")
	cmd.Flags().Lookup("cpuprofile").Hidden = true
	work := cmd.RunE
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if path == "" {
			return work(cmd, args)
		}
		file, err := os.Create(path)
		if err != nil {
			return usagef("--cpuprofile: %w", err)
		}
		if err = pprof.StartCPUProfile(file); err == nil {
			err = work(cmd, args)
			pprof.StopCPUProfile()
		}
		return errors.Join(err, file.Close())
	}
}
