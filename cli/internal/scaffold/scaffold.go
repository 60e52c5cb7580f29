// Package scaffold writes the source of a new backend.
package scaffold

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Module is the module that a backend in Go imports.
const Module = "github.com/rps/rps"

// validName keeps a name safe in a module path, a file name, a string of either
// language and the comma list of --backend.
var validName = regexp.MustCompile(`^[A-Za-z0-9]+([_-][A-Za-z0-9]+)*$`)

// Backend describes the source to write.
type Backend struct {
	Name string
	// Python chooses that language over Go.
	Python bool
	// Checkout, unless empty, is the absolute path of the [Module] that Go source is
	// to be built against. Without one, the backend gets a copy of what it needs.
	Checkout string
}

// Executable is the name under which rpsctl finds the backend.
func (b Backend) Executable() string { return "rps-backend-" + b.Name }

// Package is the name of the backend's Python package.
func (b Backend) Package() string {
	return "rps_" + strings.ToLower(strings.ReplaceAll(b.Name, "-", "_"))
}

// Write puts the source into dir, which it creates if need be. It overwrites
// nothing, and if it fails it leaves no file behind.
func (b Backend) Write(dir string) error {
	if !validName.MatchString(b.Name) {
		return fmt.Errorf("a backend cannot be called %q; use letters and digits, joined by - or _", b.Name)
	}
	files, err := b.files()
	if err != nil {
		return err
	}
	if !b.Python && insideWorkspace(dir) {
		// Go builds no module below a go.work that does not list it, unless it has its own.
		files["go.work"] = "go 1.26.0\n\nuse .\n"
	}
	// A folder that is already a repository often has these, and its owner's are better.
	for _, name := range []string{"README.md", ".gitignore"} {
		if exists(filepath.Join(dir, name)) {
			delete(files, name)
		}
	}
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		if path := filepath.Join(dir, name); exists(path) {
			return fmt.Errorf("%s exists already; choose another folder with --dir", path)
		}
	}
	for i, name := range names {
		if err := create(filepath.Join(dir, name), files[name]); err != nil {
			err = fmt.Errorf("%w; choose another folder with --dir", err)
			for _, written := range names[:i] {
				err = errors.Join(err, os.Remove(filepath.Join(dir, written)))
			}
			return err
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// create writes a new file, which is executable if it is a script.
func create(path, text string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	mode := fs.FileMode(0o644)
	if strings.HasPrefix(text, "#!") {
		mode = 0o755
	}
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = f.WriteString(text)
	if err = errors.Join(err, f.Close()); err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
