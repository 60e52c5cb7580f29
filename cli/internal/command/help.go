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
	cobra.AddTemplateFunc("sections", listFlags)
}

// sectionKey is the annotation that holds a flag's heading in the help.
const sectionKey = "section"

// section lists the flags that define adds under a heading of their own.
func section(cmd *cobra.Command, heading string, define func()) {
	flags := cmd.Flags()
	flags.SortFlags = false
	earlier := map[*pflag.Flag]bool{}
	flags.VisitAll(func(f *pflag.Flag) { earlier[f] = true })
	define()
	flags.VisitAll(func(f *pflag.Flag) {
		if !earlier[f] {
			_ = flags.SetAnnotation(f.Name, sectionKey, []string{heading}) // the flag exists
		}
	})
}

// listFlags is the help's list of flags: those with no heading, then each section.
func listFlags(flags *pflag.FlagSet) string {
	headings, sections := []string{""}, map[string]*pflag.FlagSet{"": {}}
	flags.VisitAll(func(f *pflag.Flag) {
		heading := strings.Join(f.Annotations[sectionKey], "")
		if sections[heading] == nil {
			headings, sections[heading] = append(headings, heading), &pflag.FlagSet{}
		}
		sections[heading].AddFlag(f)
	})
	var list strings.Builder
	for _, heading := range headings {
		if heading != "" {
			list.WriteString("\n" + heading + " Flags:\n")
		}
		list.WriteString(sections[heading].FlagUsagesWrapped(helpWidth))
	}
	return list.String()
}

// addHelpCommands adds cobra's help and completion commands, with examples like
// the others. The root must have its output by now, for they keep it.
func addHelpCommands(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages", " | sections"))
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

func completeWithFolders(cmd *cobra.Command, flag string) {
	completeBy(cmd, flag, cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs))
}
