package netfile

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
)

// maxGzipLayers allows for a gzipped file that a download compressed again.
const maxGzipLayers = 2

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB, uncompressed; remove unused attributes, or split the network",
	MaxBytes>>20)

// readAll returns the uncompressed bytes of r. It reads on another goroutine, so
// that ctx can end the wait for a pipe or a terminal.
func readAll(ctx context.Context, r io.Reader) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	var data []byte
	done := make(chan error, 1)
	go func() {
		var err error
		data, err = readUncompressed(r)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		return data, err
	}
}

func readUncompressed(r io.Reader) ([]byte, error) {
	data, err := readLimited(r)
	if err != nil {
		return nil, err
	}
	for range maxGzipLayers {
		if !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
			break
		}
		unzipped, err := gzip.NewReader(bytes.NewReader(data))
		if err == nil {
			data, err = readLimited(unzipped)
		}
		if errors.Is(err, errTooLarge) {
			return nil, err
		}
		if err != nil {
			return nil, fmt.Errorf("the gzip data is damaged or cut off (%w); get the file again", err)
		}
	}
	return data, refuseContainer(data)
}

func readLimited(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(r, MaxBytes+1))
	if len(data) > MaxBytes {
		return nil, errTooLarge
	}
	return data, err
}

// refuseContainer names the binary formats that are most often given by mistake.
func refuseContainer(data []byte) error {
	for _, c := range []struct{ magic, message string }{
		{"PK\x03\x04", "this is a zip archive or a spreadsheet; unpack it, or save the sheet as CSV"},
		{"\xd0\xcf\x11\xe0", "this is an Excel workbook; save the sheet as CSV"},
		{"\xfd7zXZ\x00", "this is compressed with xz; unpack it, or use gzip"},
		{"\x28\xb5\x2f\xfd", "this is compressed with zstd; unpack it, or use gzip"},
		{"BZh91AY", "this is compressed with bzip2; unpack it, or use gzip"},
		{"%PDF-", "this is a PDF document; export the table as CSV"},
	} {
		if bytes.HasPrefix(data, []byte(c.magic)) {
			return errors.New(c.message)
		}
	}
	return nil
}
