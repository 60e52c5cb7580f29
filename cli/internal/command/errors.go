package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/cli/internal/interrupt"
	"github.com/rps/rps/core"
	"github.com/rps/rps/plugins/host"
)

// The exit codes, which other programs rely on.
const (
	exitOK          = 0
	exitFailure     = 1 // no answer was written, or a check found a fault
	exitUsage       = 2 // bad usage or input, or a missing backend
	exitInterrupted = interrupt.ExitCode
)

// exitError is an error with the code that it ends the process with.
type exitError struct {
	code int
	error
}

func (e exitError) Unwrap() error { return e.error }

// usageError marks err as the user's to mend, for exit 2. It keeps nil. Any other
// error that a command returns gives exit 1.
func usageError(err error) error {
	if err == nil {
		return nil
	}
	return exitError{exitUsage, err}
}

// usagef is usageError with a message: one sentence, with the place and the remedy.
func usagef(format string, args ...any) error { return usageError(fmt.Errorf(format, args...)) }

// blameUser marks those errors of a solve that another flag or an installation
// would mend.
func blameUser(err error) error {
	if _, missing := errors.AsType[*host.MissingError](err); missing || errors.Is(err, core.ErrTooLarge) || errors.Is(err, core.ErrUnsupported) {
		return usageError(err)
	}
	return err
}

// classifyErrors gives an exit code to whatever the commands' own work returns.
// An error without one then comes from cobra's reading of the command line.
func classifyErrors(cmd *cobra.Command) {
	if cmd.HasSubCommands() && !cmd.Runnable() {
		// Left alone, cobra would answer a mistyped subcommand with help and success.
		cmd.Args = cobra.ArbitraryArgs
		cmd.RunE = requireSubcommand
	}
	if work := cmd.RunE; work != nil {
		cmd.RunE = func(cmd *cobra.Command, args []string) error {
			err := work(cmd, args)
			if _, classified := errors.AsType[exitError](err); err == nil || classified {
				return err
			}
			return exitError{exitFailure, err}
		}
	}
	for _, sub := range cmd.Commands() {
		classifyErrors(sub)
	}
}

func requireSubcommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return cmd.Help()
	}
	return unknownCommand(cmd, args[0])
}

func unknownCommand(parent *cobra.Command, name string) error {
	if near := nearestCommand(parent, name); near != "" {
		return usagef("unknown command %q; did you mean '%s %s'?", name, parent.CommandPath(), near)
	}
	if parent.Flags().Lookup(name) != nil {
		return usagef("unknown command %q; did you mean '%s --%s'?", name, parent.CommandPath(), name)
	}
	if info, err := os.Stat(name); err == nil && !info.IsDir() && !parent.HasParent() {
		return usagef("%s is a file, not a command; did you mean 'rpsctl solve %s'?", name, name)
	}
	return usagef("unknown command %q; '%s --help' lists the commands", name, parent.CommandPath())
}

// finish reports how a command ended, and returns the exit code.
func finish(ctx context.Context, cmd *cobra.Command, err error) int {
	code := exitOK
	if exit, classified := errors.AsType[exitError](err); classified {
		code = exit.code
	} else if err != nil {
		code, err = exitUsage, explainUsage(cmd, err)
	}
	if ctx.Err() != nil {
		code = exitInterrupted
		if errors.Is(err, context.Canceled) {
			err = errors.New("interrupted")
		}
	}
	// A closed pipe is a reader, such as head, that has seen enough.
	if err != nil && !errors.Is(err, syscall.EPIPE) {
		fmt.Fprintln(cmd.ErrOrStderr(), "rpsctl:", display.Lines(err.Error()))
	}
	return code
}

// explainUsage adds the remedy to one of cobra's complaints.
func explainUsage(cmd *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		remedy := invalid.Unwrap()
		if _, ok := errors.AsType[*strconv.NumError](remedy); ok {
			remedy = errors.New(remedyForType(invalid.GetFlag().Value.Type()))
		}
		return fmt.Errorf("--%s cannot be %q; %w", invalid.GetFlag().Name, invalid.GetValue(), remedy)
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		if near := nearestFlag(cmd, cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName())); near != "" {
			return fmt.Errorf("%w; did you mean --%s?", err, near)
		}
	}
	return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
}

// nearestFlag lends cobra's search for a mistyped command to flags.
func nearestFlag(cmd *cobra.Command, typed string) string {
	if len(typed) <= typoDistance {
		return ""
	}
	var names cobra.Command
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		names.AddCommand(&cobra.Command{Use: f.Name, Hidden: f.Hidden, RunE: cmd.RunE})
	})
	return nearestCommand(&names, typed)
}

// typoDistance is the most edits by which a word may miss and still be guessed.
const typoDistance = 2

func nearestCommand(parent *cobra.Command, typed string) string {
	for edits := range typoDistance + 1 {
		parent.SuggestionsMinimumDistance = edits
		if near := parent.SuggestionsFor(typed); len(near) > 0 {
			return near[0]
		}
	}
	return ""
}

func remedyForType(flagType string) string {
	switch {
	case flagType == "bool":
		return "use true or false"
	case strings.HasPrefix(flagType, "float"):
		return "use a number, such as 2.5"
	}
	return "use a whole number"
}

// arguments accepts exactly one argument for each name.
func arguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("%s needs %s", cmd.Name(), listWords(names[len(args):], "and"))
		case len(args) > len(names):
			return fmt.Errorf("%s does not expect the argument %q", cmd.Name(), args[len(names)])
		}
		return nil
	}
}
