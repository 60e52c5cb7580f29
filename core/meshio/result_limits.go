package meshio

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"

	"github.com/rps/rps/core/meshio/internal/unpack"
)

// Limits on a result file. A schedule may be of any length, since the memory for its cells is in proportion
// to their text. These limits hold all else to that proportion.
const (
	maxEmptySlots = 1_000_000
	maxCSVCells   = 2_500_000
	// maxSlotBytes is for one slot, the gateways and the flags. maxValueBytes is for any other key, but
	// the lists of cells and the certificate.
	maxSlotBytes  = 16 << 20
	maxValueBytes = 64 << 20
)

var (
	errCSVTooLarge = fmt.Errorf("the CSV is above the limit of %d rows or %d MiB; give the result as JSON",
		maxCSVCells, unpack.MaxBytes>>20)
	errTooManyEmptySlots = fmt.Errorf("there are more empty slots than the limit of %d", maxEmptySlots)
	errValueTooLarge     = fmt.Errorf("the limit is %d MiB for a slot, the gateways or the flags, "+
		"and %d MiB for another key",
		maxSlotBytes>>20, maxValueBytes>>20)
	errUnpackedTooLarge = fmt.Errorf("it is larger than the limit of %d MiB for a gzipped result, so unpack it first",
		unpack.MaxBytes>>20)
)

// budgetReader fails with its error once it has given more than so many bytes.
type budgetReader struct {
	io.Reader
	left int64
	err  error
}

func (r *budgetReader) Read(p []byte) (int, error) {
	if r.left <= 0 {
		return 0, r.err
	}
	n, err := r.Reader.Read(p[:min(int64(len(p)), r.left)])
	r.left -= int64(n)
	return n, err
}

// gunzipped returns r without any gzip around it.
func gunzipped(r io.Reader) (io.Reader, error) {
	buffered := bufio.NewReader(r)
	start, _ := buffered.Peek(2) // An error comes again when the text is read.
	if !bytes.Equal(start, []byte("\x1f\x8b")) {
		return buffered, nil
	}
	unzipped, err := gzip.NewReader(buffered)
	if err != nil {
		return nil, fmt.Errorf("the result's gzip data is damaged or cut off (%w); get the file again", err)
	}
	return &budgetReader{unzipped, unpack.MaxBytes + 1, errUnpackedTooLarge}, nil
}
