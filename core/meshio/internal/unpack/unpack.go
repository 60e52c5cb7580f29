// Package unpack reads a file, and undoes gzip and zip, within a limit on its size.
package unpack

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
)

// MaxBytes is the largest file, unpacked. It lies well above real use, and bounds the memory that a file can claim.
const MaxBytes = 64 << 20

// maxGzipLayers allows for a gzipped file that a download compressed again.
const maxGzipLayers = 2

// ErrTooLarge is for a file above [MaxBytes].
var ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB, unpacked; "+
	"remove unused attributes or sheets, or split the network",
	MaxBytes>>20)

// ReadAll returns the bytes of r, without any gzip around them.
func ReadAll(ctx context.Context, r io.Reader) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	data, err := readLimited(r, 0)
	if err != nil {
		return nil, err
	}
	for range maxGzipLayers {
		if !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
			break
		}
		unzipped, err := gzip.NewReader(bytes.NewReader(data))
		if err == nil {
			// Gzip data ends with its size unpacked (RFC 1952).
			data, err = readLimited(unzipped, uint64(binary.LittleEndian.Uint32(data[len(data)-4:])))
		}
		if err != nil {
			return nil, Damaged("gzip data", err)
		}
	}
	return data, nil
}

// readLimited takes the size that r claims to have, or 0, to save growing the buffer.
func readLimited(r io.Reader, size uint64) ([]byte, error) {
	data := bytes.NewBuffer(make([]byte, 0, min(size, MaxBytes)+bytes.MinRead))
	_, err := data.ReadFrom(io.LimitReader(r, MaxBytes+1))
	if data.Len() > MaxBytes {
		return nil, ErrTooLarge
	}
	return data.Bytes(), err
}

// Damaged puts a library's error about a file of this kind in the user's terms.
func Damaged(what string, err error) error {
	if errors.Is(err, ErrTooLarge) {
		return err
	}
	return fmt.Errorf("the %s is damaged or cut off (%s); get the file again", what, message.Quote(err.Error()))
}

// IsZip reports whether data starts as a zip archive does.
func IsZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// Unzip holds an archive to the limit on size, which archive/zip then holds each
// member to. It returns the first KML of a KMZ with the archive, and a workbook as it is.
func Unzip(data []byte) (_ []byte, kmz *zip.Reader, _ error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, nil, Damaged("workbook or zip archive", err)
	}
	size := uint64(0)
	first := map[string]*zip.File{}
	for _, f := range archive.File {
		size += min(f.UncompressedSize64, MaxBytes+1)
		if size > MaxBytes {
			return nil, nil, ErrTooLarge
		}
		for _, key := range []string{f.Name, strings.ToLower(path.Ext(f.Name))} {
			if first[key] == nil {
				first[key] = f
			}
		}
	}
	switch {
	case first["xl/workbook.xml"] != nil:
		return data, nil, nil
	case first[".kml"] != nil:
		if data, err = ReadMember(first[".kml"]); err != nil {
			return nil, nil, Damaged("KMZ", err)
		}
		if !IsZip(data) {
			return data, archive, nil
		}
	case first["xl/workbook.bin"] != nil:
		return nil, nil, message.Unread("a binary Excel workbook", message.ViaCSV)
	case first["content.xml"] != nil:
		return nil, nil, message.Unread("an OpenDocument file", message.ViaCSV)
	case first[".shp"] != nil:
		return nil, nil, message.Unread("a zipped shapefile", "unpack it, and "+message.ViaGDAL)
	}
	return nil, nil, message.Unread("a zip archive", message.ViaGzip)
}

// ReadMember unpacks one file of an archive.
func ReadMember(f *zip.File) ([]byte, error) {
	member, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = member.Close() }()
	return readLimited(member, f.UncompressedSize64)
}
