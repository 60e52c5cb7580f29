// Command rpsctl finds the routing tree and the shortest slot schedule of a
// wireless mesh, and proves it. See docs/cli.md, or run rpsctl --help.
package main

import (
	"os"

	"github.com/rps/rps/cli/internal/command"
)

func main() { os.Exit(command.Main()) }
