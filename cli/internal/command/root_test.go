package command

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rps/rps/cli/internal/backends"
)

// TestMain lets the test binary be the built-in backends' plugin, as rpsctl is.
func TestMain(m *testing.M) {
	if asked, _ := backends.Serve(os.Args[1:]); !asked {
		m.Run()
	}
}

type outcome struct {
	code           int
	stdout, stderr string
}

// execute runs a command line in this process.
func execute(t *testing.T, stdin string, args ...string) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	code := run(t.Context(), append([]string{}, args...), strings.NewReader(stdin), &stdout, &stderr)
	return outcome{code, stdout.String(), stderr.String()}
}

// everyCommand lists the commands that the help shows.
func everyCommand() []*cobra.Command {
	root := newRootCommand()
	addHelpCommands(root)
	all := []*cobra.Command{root}
	for i := 0; i < len(all); i++ {
		all = append(all, all[i].Commands()...)
	}
	return all
}

func TestEveryCommandHasHelpWithExamples(t *testing.T) {
	for _, cmd := range everyCommand() {
		got := execute(t, "", append(strings.Fields(cmd.CommandPath())[1:], "--help")...)
		if got.code != exitOK || !strings.Contains(got.stdout, "Examples:") || got.stderr != "" {
			t.Errorf("%s --help gave %+v; want help with examples", cmd.CommandPath(), got)
		}
	}
}

func TestExamplesUseRealCommandsAndFlags(t *testing.T) {
	for _, cmd := range everyCommand() {
		for example := range strings.FieldsFuncSeq(cmd.Example, func(r rune) bool { return strings.ContainsRune("\n|>#", r) }) {
			words := strings.Fields(example)
			if len(words) == 0 || words[0] != "rpsctl" {
				continue
			}
			root := newRootCommand()
			addHelpCommands(root)
			found, rest, err := root.Find(words[1:])
			if err == nil {
				err = found.ParseFlags(rest)
			}
			if err == nil {
				err = found.ValidateArgs(found.Flags().Args())
			}
			if err != nil {
				t.Errorf("the example %q fails: %v", example, err)
			}
		}
	}
}

func TestTheManualNamesEveryFlag(t *testing.T) {
	var manual []byte
	for _, name := range []string{"cli.md", "input.md", "radio.md", "operation.md", "output.md"} {
		page, err := os.ReadFile("../../../docs/" + name)
		if err != nil {
			t.Fatal(err)
		}
		manual = append(manual, page...)
	}
	commands := []*cobra.Command{
		newSolveCommand(), newPlaceCommand(), newVerifyCommand(), newDiffCommand(), newSimulateCommand(),
		newDeployCommand(), newExportCommand(), newMILPCommand(), newBackendsCommand(),
	}
	for _, cmd := range commands {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if !bytes.Contains(manual, []byte("`--"+f.Name)) {
				t.Errorf("the manual lacks %s --%s", cmd.Name(), f.Name)
			}
		})
	}
}
