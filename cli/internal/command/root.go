// Package command is the rpsctl command line: a file for each command, and one
// for each group of flags that commands share.
package command

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/backends"
	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/cli/internal/interrupt"
	"github.com/rps/rps/cli/internal/version"
)

// Main runs rpsctl with the process's arguments, streams and signals, and
// returns its exit code.
func Main() int {
	if asked, err := backends.Serve(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "rpsctl:", err)
		return exitUsage
	} else if asked {
		return exitOK
	}
	return run(interrupt.Context(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
}

// run runs one command line. Cancelling ctx interrupts it.
func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	addHelpCommands(root)
	classifyErrors(root)
	cmd, err := root.ExecuteContextC(ctx)
	return finish(ctx, cmd, err)
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "rpsctl",
		Short: "Route and schedule a wireless mesh in the fewest slots, with a proof",
		Long: `rpsctl chooses a routing tree for a wireless mesh, and a schedule of time slots
that brings every packet to a gateway. It proves that no shorter one exists.`,
		Example: `  rpsctl solve network.json
  rpsctl solve positions.csv --range 25 --gateway roof -o plan.html
  rpsctl generate disk --nodes 100 | rpsctl solve -`,
		Version:       version.String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("rpsctl {{.Version}}\n")
	root.Flags().Bool("version", false, "print the version")
	root.PersistentFlags().Var(newChoice(new("warn"), logLevels...), logLevelFlag,
		"log to standard error from this `level` up: "+listWords(logLevels, "or"))
	completeWith(root, logLevelFlag, logLevels)

	root.AddCommand(
		newSolveCommand(),
		newPlaceCommand(),
		newVerifyCommand(),
		newDiffCommand(),
		newSimulateCommand(),
		newDeployCommand(),
		newExportCommand(),
		newMILPCommand(),
		newBackendsCommand(),
		newPluginCommand(),
		newGenerateCommand(),
		newBenchCommand(),
	)
	return root
}

const logLevelFlag = "log-level"

var logLevels = []string{"trace", "debug", "info", "warn", "error", "off"}

// newLogger returns the logger that --log-level asks for.
func newLogger(cmd *cobra.Command) hclog.Logger {
	return hclog.New(&hclog.LoggerOptions{
		Name:   "rpsctl",
		Level:  hclog.LevelFromString(cmd.Flag(logLevelFlag).Value.String()),
		Output: overProgress{cmd.ErrOrStderr()},
	})
}

// warn tells the user of something that does not stop the command.
func warn(cmd *cobra.Command, sentences ...string) {
	for _, s := range sentences {
		fmt.Fprintln(cmd.ErrOrStderr(), "rpsctl: warning:", display.Lines(s))
	}
}
