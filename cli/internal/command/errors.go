package command

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"syscall"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rps/rps/cli/internal/interrupt"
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
	parent.SuggestionsMinimumDistance = 2
	if near := parent.SuggestionsFor(name); len(near) > 0 {
		return usagef("unknown command %q; did you mean '%s %s'?", name, parent.CommandPath(), near[0])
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
		fmt.Fprintln(cmd.ErrOrStderr(), "rpsctl:", printable(err.Error()))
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
	return fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath())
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

// printable escapes what a terminal would obey instead of showing. Messages
// quote file names and plugins' output, which can hold anything.
func printable(s string) string {
	var b strings.Builder
	for _, r := range s {
		if r == '\n' || unicode.IsGraphic(r) {
			b.WriteRune(r)
		} else {
			b.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return b.String()
}

// listWords joins words as prose does: "a, b or c".
func listWords[T ~string](words []T, conjunction string) string {
	var b strings.Builder
	for i, word := range words {
		switch {
		case i == 0:
		case i == len(words)-1:
			b.WriteString(" " + conjunction + " ")
		default:
			b.WriteString(", ")
		}
		b.WriteString(string(word))
	}
	return b.String()
}
