package scaffold

import (
	"embed"
	"io/fs"
	"path"
	"strings"
	"text/template"

	"github.com/rps/rps"
)

// In a template's path, PACKAGE and EXECUTABLE stand for the backend's own.
//
//go:embed all:template
var templates embed.FS

const (
	// libraryDir is where a backend in Go keeps its copy of [Module].
	libraryDir = "third_party/rps"
	// pythonProtocol is the package that the bundled Python backends share with every new one.
	pythonProtocol = "plugins/python/rps_backends/protocol"
)

// files returns the text of each file, by its path with slashes.
func (b Backend) files() (map[string]string, error) {
	root := "template/go"
	if b.Python {
		root = "template/python"
	}
	files := map[string]string{}
	names := strings.NewReplacer("PACKAGE", b.Package(), "EXECUTABLE", b.Executable(), ".tmpl", "")
	err := eachFile(templates, root, func(name, source string) error {
		var text strings.Builder
		t, err := template.New(name).Parse(source)
		if err == nil {
			err = t.Execute(&text, b)
		}
		files[names.Replace(name)] = text.String()
		return err
	})
	switch {
	case err != nil || b.Checkout != "":
	case b.Python:
		err = eachFile(rps.BackendSource, pythonProtocol, func(name, text string) error {
			files[path.Join(b.Package(), "protocol", name)] = text
			return nil
		})
	default:
		err = eachFile(rps.BackendSource, ".", func(name, text string) error {
			if !strings.HasSuffix(name, "_test.go") && !strings.HasPrefix(name, pythonProtocol) {
				files[path.Join(libraryDir, name)] = text
			}
			return nil
		})
	}
	return files, err
}

// eachFile visits the files under root, with their paths from there.
func eachFile(tree fs.FS, root string, visit func(name, text string) error) error {
	return fs.WalkDir(tree, root, func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		text, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		return visit(strings.TrimPrefix(name, root+"/"), string(text))
	})
}
