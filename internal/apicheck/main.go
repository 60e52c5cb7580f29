// Command apicheck holds the module's exported API to that of a release.
//
//	apicheck -record > FILE    write the API of the module in the current folder
//	apicheck FILE              fail if it has lost anything that FILE records
//
// The record has one fact a line, so a change to it can be read in a diff.
package main

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
)

const header = `# The exported API of the last release. A program may rely on each line, so "make api"
# fails if one stops being true. "make record-api" writes this file.`

func main() {
	record := flag.Bool("record", false, "write the API to standard output")
	flag.Parse()
	if err := run(*record, flag.Arg(0)); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(record bool, path string) error {
	packages, err := load()
	if err != nil {
		return err
	}
	if record {
		_, err := fmt.Fprintf(os.Stdout, "%s\n%s\n", header, strings.Join(facts(packages), "\n"))
		return err
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	lost := broken(strings.Split(string(text), "\n"), packages)
	if len(lost) > 0 {
		return fmt.Errorf("these lines of %s are no longer true, which breaks programs written for the release:\n%s",
			path, strings.Join(lost, "\n"))
	}
	return nil
}

// load compiles the module, and returns the packages that other modules can import.
func load() ([]*types.Package, error) {
	list := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}}\t{{.Name}}\t{{.DepOnly}}\t{{.Export}}", "./...")
	list.Stderr = os.Stderr
	out, err := list.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w", err)
	}
	exports := map[string]string{}
	var public []string
	for line := range strings.Lines(string(out)) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		path := fields[0]
		exports[path] = fields[3]
		if fields[1] != "main" && fields[2] == "false" && !strings.Contains(path+"/", "/internal/") {
			public = append(public, path)
		}
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exports[path])
	})
	packages := make([]*types.Package, len(public))
	for i, path := range public {
		packages[i], err = compiled.Import(path)
		if err != nil {
			return nil, err
		}
	}
	return packages, nil
}
