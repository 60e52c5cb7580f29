// Package scaffold writes the Go module of a new backend.
package scaffold

import (
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"text/template"
)

// Module is the module that a backend imports.
const Module = "github.com/rps/rps"

//go:embed template/*.tmpl
var templates embed.FS

// validName keeps a name safe in a module path, a file name, a Go string and
// the comma list of --backend.
var validName = regexp.MustCompile(`^[A-Za-z0-9]+([_-][A-Za-z0-9]+)*$`)

// Backend describes the module to write.
type Backend struct {
	Name string
	// Checkout is the absolute path of a copy of [Module] to build against, or empty.
	Checkout string
}

// Executable is the name under which rpsctl finds the backend.
func (b Backend) Executable() string { return "rps-backend-" + b.Name }

// Write puts the module into dir, which it creates if need be. It overwrites
// nothing, and if it fails it leaves no file behind.
func (b Backend) Write(dir string) error {
	if !validName.MatchString(b.Name) {
		return fmt.Errorf("a backend cannot be called %q; use letters and digits, joined by - or _", b.Name)
	}
	files, err := b.render()
	if err != nil {
		return err
	}
	if insideWorkspace(dir) {
		// Go builds no module below a go.work that does not list it, unless it has its own.
		files = append(files, file{"go.work", "go 1.26.0\n\nuse .\n"})
	}
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return fmt.Errorf("%w; choose another folder with --dir", err)
	}
	for i, f := range files {
		if err := create(filepath.Join(dir, f.name), f.text); err != nil {
			for _, written := range files[:i] {
				err = errors.Join(err, os.Remove(filepath.Join(dir, written.name)))
			}
			return err
		}
	}
	return nil
}

type file struct{ name, text string }

func (b Backend) render() ([]file, error) {
	set, err := template.ParseFS(templates, "template/*.tmpl")
	if err != nil {
		return nil, err
	}
	var files []file
	for _, name := range []string{"go.mod", "main.go", "main_test.go", "solver.go", "search.go"} {
		var text strings.Builder
		if err := set.ExecuteTemplate(&text, name+".tmpl", b); err != nil {
			return nil, err
		}
		files = append(files, file{name, text.String()})
	}
	return files, nil
}

func create(path, text string) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s exists already; choose another folder with --dir", path)
	} else if err != nil {
		return err
	}
	_, err = f.WriteString(text)
	if err = errors.Join(err, f.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
