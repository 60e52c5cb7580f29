package command

import (
	"bufio"
	"cmp"
	"encoding/json"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/rps/rps/cli/internal/atomicfile"
)

// standardStream is the file name that stands for standard input or output.
const standardStream = "-"

// The formats that most commands have.
const (
	formatText = "text"
	formatJSON = "json"
)

// extensionFormats has the extensions that are not their format's name.
var extensionFormats = map[string]string{"txt": formatText, "htm": "html", "gv": "dot"}

// foreignExtensions promise a kind of file that no command writes.
var foreignExtensions = []string{"png", "jpg", "jpeg", "gif", "pdf", "xls", "xlsx", "gz", "zip", "xml", "yaml", "yml"}

// outputFlags are -o and --format.
type outputFlags struct {
	path    string
	format  string
	formats []string
}

// register adds -o, and --format if there are several. The first is the default.
func (f *outputFlags) register(cmd *cobra.Command, formats ...string) {
	f.formats = formats
	usage := "write to this `file` instead of standard output"
	if len(formats) > 1 {
		choiceFlag(cmd, &f.format, "format", "what to write", formats...)
		usage += "; without --format, its extension decides"
	}
	cmd.Flags().StringVarP(&f.path, "output", "o", "", usage)
}

// open settles the format, and checks that the place is writable and is none of
// the files named as inputs, nor another output. Call it before the work begins.
func (f *outputFlags) open(cmd *cobra.Command, inputs ...string) (*output, error) {
	out := &output{format: f.format, stdout: cmd.OutOrStdout()}
	if !cmd.Flags().Changed("format") {
		if format := formatOf(f.path); slices.Contains(f.formats, format) {
			out.format = format
		} else if slices.Contains(foreignExtensions, format) {
			warn(cmd, f.path+" will hold "+f.formats[0]+", not "+format+"; it can be written as "+listWords(f.formats,
				"or"))
		}
	}
	file, err := claimOutput(cmd, f.path, inputs...)
	out.file = file
	return out, err
}

// openExtras is open for the files of --also, whose extensions alone decide.
func (f *outputFlags) openExtras(cmd *cobra.Command, paths []string, inputs ...string) ([]*output, error) {
	var extras []*output
	for _, path := range paths {
		if !slices.Contains(f.formats, formatOf(path)) {
			return nil, usagef("--also cannot tell a format from %q; give it the extension of %s", path,
				listWords(f.formats, "or"))
		}
		extra, err := (&outputFlags{path: path, format: formatOf(path), formats: f.formats}).open(cmd, inputs...)
		if err != nil {
			return nil, err
		}
		extras = append(extras, extra)
	}
	return extras, nil
}

// formatOf returns the format that a file's extension stands for, or else the extension.
func formatOf(path string) string {
	extension := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	return cmp.Or(extensionFormats[extension], extension)
}

// statInputs describes those of the inputs that are files.
func statInputs(cmd *cobra.Command, inputs []string) (files []fs.FileInfo) {
	for _, input := range inputs {
		if info := statInput(cmd, input); info != nil {
			files = append(files, info)
		}
	}
	return files
}

// statInput returns nil for an input that is no file.
func statInput(cmd *cobra.Command, path string) fs.FileInfo {
	if path == standardStream {
		return statStream(cmd.InOrStdin())
	}
	info, _ := os.Stat(path)
	return info
}

func statStream(stream any) fs.FileInfo {
	file, ok := stream.(*os.File)
	if !ok {
		return nil
	}
	info, _ := file.Stat()
	return info
}

// output is where a command's answer goes, and in what format.
type output struct {
	format string
	file   *atomicfile.File // nil for standard output
	stdout io.Writer
}

// write sends the answer through a buffer. That keeps the first error and
// returns it here, so content need not check each write.
func (o *output) write(content func(io.Writer) error) error {
	buffered := func(w io.Writer) error {
		buffer := bufio.NewWriter(w)
		if err := content(buffer); err != nil {
			return err
		}
		return buffer.Flush()
	}
	if o.file != nil {
		return o.file.Write(buffered)
	}
	return buffered(o.stdout)
}

// writeJSON writes the answer as one indented JSON value.
func (o *output) writeJSON(value any) error {
	return o.write(func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(value)
	})
}

// width returns the columns of the terminal that the answer goes to, or 0.
func (o *output) width() int {
	if o.file != nil {
		return 0
	}
	return terminalWidth(o.stdout)
}

// colour reports whether the answer goes to a terminal whose user wants colour.
func (o *output) colour() bool {
	// Windows's older console shows the escapes, where Windows Terminal obeys them.
	able := runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != ""
	return able && o.width() > 0 && os.Getenv("NO_COLOR") == ""
}

// terminalWidth returns the columns of the terminal behind stream, or 0 if there
// is none that can redraw a line.
func terminalWidth(stream any) int {
	file, ok := stream.(*os.File)
	if !ok || os.Getenv("TERM") == "dumb" {
		return 0
	}
	width, _, err := term.GetSize(int(file.Fd()))
	if err != nil {
		return 0
	}
	const usualWidth = 80 // a new pseudo-terminal says 0
	return cmp.Or(width, usualWidth)
}
