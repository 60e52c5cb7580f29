// Package atomicfile writes a file whole or not at all, and finds out that it
// cannot before the work of making its content begins.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// newFileMode is what any program asks for; the umask narrows it.
const newFileMode = 0o666

// maxLinks bounds the walk along symbolic links, as the kernel's own limit does.
const maxLinks = 40

// File is a place that was found writable.
type File struct {
	name     string      // as the user gave it
	target   string      // the same, past any symbolic links
	existing fs.FileInfo // nil if there was nothing there
}

// Prepare checks that path can be written and is none of the inputs. It leaves
// nothing behind.
func Prepare(path string, inputs ...fs.FileInfo) (*File, error) {
	f := &File{name: path, target: path}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, f.refuse(err)
	case info.IsDir():
		return nil, fmt.Errorf("cannot write %s: it is a folder; name a file in it", path)
	}
	f.existing = info
	if f.isStream() {
		return f, nil
	}
	for _, input := range inputs {
		if os.SameFile(info, input) {
			return nil, fmt.Errorf("cannot write %s: it is the input; choose another name", path)
		}
	}
	f.target = followLinks(path)
	if err := f.probe(); err != nil {
		return nil, f.refuse(err)
	}
	return f, nil
}

// Same reports whether writing one of the two would replace the other, under whatever names.
func (f *File) Same(other *File) bool {
	if f.existing != nil || other.existing != nil {
		return !f.isStream() && os.SameFile(f.existing, other.existing)
	}
	name := filepath.Base(f.target)
	otherName := filepath.Base(other.target)
	ignoresCase := runtime.GOOS == "windows" || runtime.GOOS == "darwin"
	if name != otherName && (!ignoresCase || !strings.EqualFold(name, otherName)) {
		return false
	}
	// Prepare has found both folders.
	folder, _ := os.Stat(sibling(f.target, "."))
	otherFolder, _ := os.Stat(sibling(other.target, "."))
	return os.SameFile(folder, otherFolder)
}

// isStream reports whether f is a device or a pipe, which must not be replaced.
func (f *File) isStream() bool { return f.existing != nil && !f.existing.Mode().IsRegular() }

// followLinks differs from filepath.EvalSymlinks in accepting a link to a file
// that does not exist yet.
func followLinks(path string) string {
	for range maxLinks {
		next, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			next = sibling(path, next)
		}
		path = next
	}
	return path
}

// sibling avoids filepath.Join, whose folding of ".." is wrong after a link.
func sibling(path, name string) string {
	dir, _ := filepath.Split(path)
	return dir + name
}

func (f *File) probe() error {
	if f.existing != nil {
		// A rename would go through a read-only file as if it were not.
		old, err := os.OpenFile(f.target, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if err := old.Close(); err != nil {
			return err
		}
	}
	temp, err := f.createTemp()
	if err != nil {
		return err
	}
	return errors.Join(temp.Close(), os.Remove(temp.Name()))
}

func (f *File) createTemp() (*os.File, error) {
	return os.OpenFile(sibling(f.target, ".rps-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, newFileMode)
}

func (f *File) refuse(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("cannot write %s: the folder %s does not exist; create it first", f.name, filepath.Dir(f.target))
	}
	return fmt.Errorf("cannot write %s: %w; choose another place", f.name, cause(err))
}

// cause drops the temporary file's name, which means nothing to the user.
func cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// Write replaces the file with what content writes. If that fails, the file is
// left as it was.
func (f *File) Write(content func(io.Writer) error) error {
	write := f.replace
	if f.isStream() {
		write = f.stream
	}
	if err := write(content); err != nil {
		return fmt.Errorf("cannot write %s: %w", f.name, cause(err))
	}
	return nil
}

func (f *File) stream(content func(io.Writer) error) error {
	out, err := os.OpenFile(f.target, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(content(out), out.Close())
}

func (f *File) replace(content func(io.Writer) error) error {
	temp, err := f.createTemp()
	if err != nil {
		return err
	}
	err = errors.Join(f.fill(temp, content), temp.Close())
	if err == nil {
		err = os.Rename(temp.Name(), f.target)
	}
	if err != nil {
		return errors.Join(err, os.Remove(temp.Name()))
	}
	return nil
}

func (f *File) fill(temp *os.File, content func(io.Writer) error) error {
	if f.existing != nil {
		// Some file systems have no modes, and the content matters more.
		_ = temp.Chmod(f.existing.Mode().Perm())
	}
	if err := content(temp); err != nil {
		return err
	}
	return temp.Sync()
}
