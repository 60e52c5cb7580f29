package command

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/atomicfile"
)

// claimsKey finds, in a command's context, the outputs that it has claimed so far.
type claimsKey struct{}

// claim is a place that a command will write to.
type claim struct {
	name string
	// file is nil for standard output.
	file *atomicfile.File
}

// claimOutput checks that path can be written, and that it is none of the inputs and no other output of
// the command, under any name. It returns nil for standard output, also if path is another name for that.
func claimOutput(cmd *cobra.Command, path string, inputs ...string) (*atomicfile.File, error) {
	next := claim{name: "standard output"}
	if path != "" && path != standardStream {
		file, err := atomicfile.Prepare(path, statInputs(cmd, inputs)...)
		if err != nil {
			return nil, usageError(err)
		}
		next = claim{name: path, file: file}
		// Replacing /dev/stdout's file would take it from under the shell's redirection.
		if info, _ := os.Stat(path); os.SameFile(info, statStream(cmd.OutOrStdout())) {
			next.file = nil
		}
	}
	earlier, _ := cmd.Context().Value(claimsKey{}).([]claim)
	for _, other := range earlier {
		if next.collides(other, cmd) {
			return nil, usagef("two outputs would go to one file, as %s and as %s; give each a file of its own",
				other.name, next.name)
		}
	}
	cmd.SetContext(context.WithValue(cmd.Context(), claimsKey{}, append(earlier, next)))
	return next.file, nil
}

// collides reports whether one output would spoil the other. A terminal or a pipe can take several.
func (c claim) collides(other claim, cmd *cobra.Command) bool {
	if c.file == nil && other.file == nil {
		stdout := statStream(cmd.OutOrStdout())
		return stdout != nil && stdout.Mode().IsRegular()
	}
	return c.file != nil && other.file != nil && c.file.Same(other.file)
}
