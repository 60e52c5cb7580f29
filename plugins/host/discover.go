package host

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/rps/rps/plugins/internal/wire"
)

const (
	filePrefix     = "rps-backend-"
	checksumSuffix = ".sha256"
	pathVariable   = "RPS_PLUGIN_PATH"
)

// locate finds the plugin that is not built in, and checks that it may be run.
func (h *Host) locate(spec string) (*plugin, error) {
	if socket, ok := strings.CutPrefix(spec, wire.AttachPrefix); ok {
		if _, err := os.Stat(socket); err != nil {
			return nil, &MissingError{Name: spec, Reason: "there is no such socket; start the plugin with --debug and use the line that it prints"}
		}
		return &plugin{config: &h.config, name: "attached", path: socket, attached: true}, nil
	}
	name, path := spec, spec
	switch {
	case spec == "":
		return nil, fmt.Errorf("a backend's name is empty; %s", h.choices())
	case isPath(spec) && !isFile(spec):
		return nil, &MissingError{Name: spec, Reason: "there is no such file; give the path of the plugin's executable"}
	case isPath(spec):
		name, _ = pluginName(filepath.Base(spec))
	default:
		path = h.search()[name]
		if path == "" {
			return nil, h.notFound(name)
		}
	}
	p := &plugin{config: &h.config, name: name}
	var err error
	if p.path, err = filepath.Abs(path); err == nil {
		err = vet(p.path)
	}
	if err != nil {
		return nil, p.blame(err)
	}
	return p, nil
}

// notFound says how to install the plugin if that is known, or else what there is.
func (h *Host) notFound(name string) *MissingError {
	reason := fmt.Sprintf("there is no %s%s in --plugin-dir, %s or PATH", filePrefix, name, pathVariable)
	install := h.config.Installs[name]
	if install == "" {
		reason += "; " + h.choices()
	}
	return &MissingError{Name: name, Reason: reason, Install: install}
}

// discover returns the names and paths of all backends.
func (h *Host) discover() []Entry {
	var entries []Entry
	found := h.search()
	for _, b := range h.config.Builtins {
		entries = append(entries, Entry{Name: b.Name})
		delete(found, b.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(found)) {
		entries = append(entries, Entry{Name: name, Path: found[name]})
	}
	return entries
}

func (h *Host) choices() string {
	var names []string
	for _, e := range h.discover() {
		names = append(names, e.Name)
	}
	if len(names) == 0 {
		return "no backend is installed"
	}
	return "choose from " + strings.Join(names, ", ")
}

// search maps each plugin's name to the first file that has it.
func (h *Host) search() map[string]string {
	// A relative entry of PATH would run whatever lies in the current folder.
	path := slices.DeleteFunc(filepath.SplitList(os.Getenv("PATH")), func(dir string) bool { return !filepath.IsAbs(dir) })
	found := map[string]string{}
	for _, dir := range slices.Concat(h.config.PluginDirs, filepath.SplitList(os.Getenv(pathVariable)), path) {
		files, _ := os.ReadDir(dir) // as in a shell, a folder that cannot be read holds nothing
		for _, file := range files {
			name, ok := pluginName(file.Name())
			if full := filepath.Join(dir, file.Name()); ok && found[name] == "" && isFile(full) {
				found[name] = full
			}
		}
	}
	return found
}

// pluginName returns the backend's name in a file's name, and whether the file
// is named as a plugin.
func pluginName(file string) (string, bool) {
	name, ok := strings.CutPrefix(file, filePrefix)
	if runtime.GOOS == "windows" {
		ext := filepath.Ext(name)
		name, ok = strings.TrimSuffix(name, ext), ok && slices.Contains([]string{".exe", ".bat", ".cmd"}, strings.ToLower(ext))
	}
	return name, ok && name != "" && !strings.HasSuffix(name, checksumSuffix) && name == printable(name)
}

func isPath(spec string) bool { return strings.ContainsAny(spec, "/"+string(filepath.Separator)) }

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// vet returns an error unless the file is executable and matches any checksum
// that lies beside it, or beside the file that it links to.
func vet(path string) error {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	info, err := os.Stat(target)
	if err != nil {
		return err
	}
	if runtime.GOOS != "windows" && info.Mode()&0o111 == 0 {
		return fmt.Errorf("%s is not executable; if it is a plugin, run chmod +x on it", path)
	}
	for _, file := range slices.Compact([]string{path, target}) {
		if err := verifyChecksum(file); err != nil {
			return err
		}
	}
	return nil
}

// verifyChecksum accepts the digest alone, or as sha256sum prints it.
func verifyChecksum(path string) error {
	sumPath := path + checksumSuffix
	text, err := os.ReadFile(sumPath)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	var want []byte
	if words := strings.Fields(string(text)); len(words) > 0 {
		want, err = hex.DecodeString(words[0])
	}
	if err != nil || len(want) != sha256.Size {
		return fmt.Errorf("%s does not begin with a SHA-256 checksum; write it with sha256sum, or remove it", sumPath)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	hash := sha256.New()
	if _, err := io.Copy(hash, file); err != nil {
		return err
	}
	if !bytes.Equal(hash.Sum(nil), want) {
		return fmt.Errorf("%s does not match the checksum in %s, so it was not run; reinstall it, or renew the checksum if you changed it yourself",
			path, filepath.Base(sumPath))
	}
	return nil
}
