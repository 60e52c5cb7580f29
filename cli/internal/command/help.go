package command

import (
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// helpWidth is the column at which the lists of flags wrap.
const helpWidth = 100

func init() {
	cobra.EnableCommandSorting = false // the main job comes first
	cobra.AddTemplateFunc("wrapped", func(flags *pflag.FlagSet) string { return flags.FlagUsagesWrapped(helpWidth) })
}

// addHelpCommands adds cobra's help and completion commands, with examples like
// the others. The root must have its output by now, for they keep it.
func addHelpCommands(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages", " | wrapped"))
	for _, cmd := range root.Commands() {
		cmd.Flags().SortFlags = false
		switch cmd.Name() {
		case "help":
			cmd.Example = "  rpsctl help solve"
			cmd.Run, cmd.RunE = nil, showHelp
		case "completion":
			cmd.Example = "  source <(rpsctl completion bash)"
			for _, shell := range cmd.Commands() {
				shell.Example = "  rpsctl completion " + shell.Name()
			}
		}
	}
}

// showHelp differs from cobra's own in failing on an unknown topic.
func showHelp(cmd *cobra.Command, args []string) error {
	topic, rest, _ := cmd.Root().Find(args)
	if len(rest) > 0 && topic.HasSubCommands() {
		return unknownCommand(topic, rest[0])
	}
	topic.InitDefaultHelpFlag()
	return topic.Help()
}

// completeWith has the shell offer the words as the flag's value.
func completeWith(cmd *cobra.Command, flag string, words []string) {
	completeBy(cmd, flag, cobra.FixedCompletions(words, cobra.ShellCompDirectiveNoFileComp))
}

func completeBy(cmd *cobra.Command, flag string, complete cobra.CompletionFunc) {
	// This fails only for a flag that does not exist or already has a completion.
	_ = cmd.RegisterFlagCompletionFunc(flag, complete)
}
