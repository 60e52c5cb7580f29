package command

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/interrupt"
)

// readFile parses a file, or standard input for "-". An error names the file and
// is the user's to mend. An interrupt ends the wait, even for a silent pipe.
func readFile[T any](cmd *cobra.Command, path string, parse func(io.Reader) (T, error)) (T, error) {
	if path == standardStream && terminalWidth(cmd.InOrStdin()) > 0 {
		fmt.Fprintln(cmd.ErrOrStderr(), "Reading standard input; end it with Ctrl-D.")
	}
	value, err := interrupt.Await(cmd.Context(), func() (value T, err error) {
		in, err := openFile(cmd, path)
		if err != nil {
			return value, err
		}
		defer in.Close()
		if value, err = parse(in); err != nil {
			return value, fmt.Errorf("%s: %w", fileLabel(path), err)
		}
		return value, nil
	})
	return value, usageError(err)
}

func openFile(cmd *cobra.Command, path string) (io.ReadCloser, error) {
	if path == standardStream {
		return io.NopCloser(cmd.InOrStdin()), nil
	}
	if path == "" {
		return nil, errors.New("a file's name is empty; give a path, or - for standard input")
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder; name a file in it", path)
	}
	file, err := os.Open(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s does not exist; check the path, or use - for standard input", path)
	case err != nil:
		return nil, fmt.Errorf("cannot read %s: %w", path, errors.Unwrap(err))
	}
	return file, nil
}

func fileLabel(path string) string {
	if path == standardStream {
		return "standard input"
	}
	return path
}
