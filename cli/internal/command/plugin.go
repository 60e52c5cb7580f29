package command

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/cli/internal/scaffold"
)

func newPluginCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plugin",
		Short: "Start a solver backend of your own, or test one",
		Long: `A backend is a program called rps-backend-NAME that solves mixed-integer linear
programs for rpsctl. It can be written in Go, in Python, or in any language with gRPC.`,
		Example: `  rpsctl plugin new mine --dir mine
  rpsctl plugin test mine/rps-backend-mine`,
	}
	cmd.AddCommand(newPluginNewCommand(), newPluginTestCommand())
	return cmd
}

func newPluginNewCommand() *cobra.Command {
	var dir, checkout, language string
	cmd := &cobra.Command{
		Use:   "new NAME",
		Short: "Write the source of a new backend, in Go or Python",
		Long: `Write the source of the plugin rps-backend-NAME, and print the next steps.
It holds a small working solver, for you to replace, and a copy of the library that
talks to rpsctl. So the folder builds wherever you send it.`,
		Example: `  rpsctl plugin new mine --dir mine
  rpsctl plugin new mine --dir mine --lang python
  rpsctl plugin new mine --dir mine --checkout ~/src/rps`,
		Args:              arguments("NAME"),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			b := scaffold.Backend{Name: strings.TrimPrefix(args[0], scaffold.Backend{}.Executable()), Python: language == "python"}
			if checkout != "" {
				if b.Python {
					return usagef("--checkout is for a backend in Go; leave it out")
				}
				if !scaffold.IsCheckout(checkout) {
					return usagef("%s has no go.mod for %s; give --checkout the root of rpsctl's source", checkout, scaffold.Module)
				}
				if b.Checkout, err = filepath.Abs(checkout); err != nil {
					return err
				}
			}
			dir = cmp.Or(dir, b.Executable())
			if err := b.Write(dir); err != nil {
				return usageError(err)
			}
			writeNextSteps(cmd.OutOrStdout(), b, dir)
			return nil
		},
	}
	cmd.Flags().StringVar(&dir, "dir", "", "write into this `dir` (default rps-backend-NAME)")
	cmd.Flags().StringVar(&checkout, "checkout", "", "build against rpsctl's source in this `dir`, in place of a copy")
	choiceFlag(cmd, &language, "lang", "the language to write it in", "go", "python")
	completeWithFolders(cmd, "dir")
	completeWithFolders(cmd, "checkout")
	return cmd
}

func writeNextSteps(w io.Writer, b scaffold.Backend, dir string) {
	build, solver := []string{"go mod tidy", "go build"}, "solver.go"
	if b.Python {
		build, solver = []string{"python3 -m venv .venv", ".venv/bin/pip install -e ."}, b.Package()+"/solver.py"
	}
	steps := slices.Concat([]string{"cd " + shellWord(dir)}, build, []string{"rpsctl plugin test ./" + b.Executable()})
	fmt.Fprintf(w, "Wrote the backend %s. Build and test it with:\n\n  %s\n\nThen put your own solver into %s. README.md says how to share it.\n",
		b.Name, display.Lines(strings.Join(steps, "\n  ")), solver)
}

var plainWord = regexp.MustCompile(`^[\w./=:@+-]+$`)

// shellWord quotes s for a POSIX shell, if it needs that.
func shellWord(s string) string {
	if plainWord.MatchString(s) {
		return s
	}
	return "'" + strings.ReplaceAll(s, "'", `'\''`) + "'"
}
