// Package text undoes what stands between a model file and its text.
package text

import (
	"bufio"
	"compress/gzip"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// BufferSize is how far a reader from [Open] can peek, in bytes.
const BufferSize = 1 << 16

// Open returns the text of r, whatever its compression and byte-order mark.
func Open(r io.Reader) (*bufio.Reader, error) {
	buffered := bufio.NewReaderSize(r, BufferSize)
	r = buffered
	if magic, _ := buffered.Peek(2); string(magic) == "\x1f\x8b" {
		unzipped, err := gzip.NewReader(r)
		if err != nil {
			return nil, fmt.Errorf("the gzip header is damaged: %w", err)
		}
		r = unzipped
	}
	return bufio.NewReaderSize(transform.NewReader(r, unicode.BOMOverride(transform.Nop)), BufferSize), nil
}
