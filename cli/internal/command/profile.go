package command

import (
	"bytes"
	"errors"
	"io"
	"runtime/pprof"
	"slices"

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
		inputs := slices.Clone(args)
		for _, name := range []string{"nodes", "from"} {
			if flag := cmd.Flags().Lookup(name); flag != nil {
				inputs = append(inputs, flag.Value.String())
			}
		}
		file, err := claimOutput(cmd, path, inputs...)
		if err != nil {
			return usagef("--cpuprofile: %w", err)
		}
		var profile bytes.Buffer
		if err := pprof.StartCPUProfile(&profile); err != nil {
			return err
		}
		err = work(cmd, args)
		pprof.StopCPUProfile()
		if exit, ok := errors.AsType[exitError](err); ok && exit.code == exitUsage {
			return err // Another output may have had the same name, and its file must stay as it is.
		}
		out := output{file: file, stdout: cmd.OutOrStdout()}
		return errors.Join(err, out.write(func(w io.Writer) error {
			_, err := profile.WriteTo(w)
			return err
		}))
	}
}
