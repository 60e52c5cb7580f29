package netfile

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
)

// maxGzipLayers allows for a gzipped file that a download compressed again.
const maxGzipLayers = 2

var errTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB, unpacked; remove unused attributes or sheets, or split the network",
	MaxBytes>>20)

// readAll returns the bytes of r, without any gzip around them.
func readAll(ctx context.Context, r io.Reader) ([]byte, error) {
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
			return nil, damaged("gzip data", err)
		}
	}
	return data, nil
}

// readLimited takes the size that r claims to have, or 0, to save growing the buffer.
func readLimited(r io.Reader, size uint64) ([]byte, error) {
	data := bytes.NewBuffer(make([]byte, 0, min(size, MaxBytes)+bytes.MinRead))
	_, err := data.ReadFrom(io.LimitReader(r, MaxBytes+1))
	if data.Len() > MaxBytes {
		return nil, errTooLarge
	}
	return data.Bytes(), err
}

func damaged(what string, err error) error {
	if errors.Is(err, errTooLarge) || errors.Is(err, errTooManyMerges) {
		return err
	}
	return fmt.Errorf("the %s is damaged or cut off (%s); get the file again", what, Quote(err.Error()))
}

func isZip(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// unzip holds an archive to the limit on size, which archive/zip then holds each
// member to. It returns the first KML of a KMZ with the archive, and a workbook as it is.
func unzip(data []byte) (_ []byte, kmz *zip.Reader, _ error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, nil, damaged("workbook or zip archive", err)
	}
	size, first := uint64(0), map[string]*zip.File{}
	for _, f := range archive.File {
		if size += min(f.UncompressedSize64, MaxBytes+1); size > MaxBytes {
			return nil, nil, errTooLarge
		}
		for _, key := range []string{f.Name, strings.ToLower(path.Ext(f.Name))} {
			if first[key] == nil {
				first[key] = f
			}
		}
	}
	switch {
	case first["xl/workbook.xml"] != nil:
		return data, nil, checkWorkbook(archive)
	case first[".kml"] != nil:
		if data, err = readMember(first[".kml"]); err != nil {
			return nil, nil, damaged("KMZ", err)
		}
		if !isZip(data) {
			return data, archive, nil
		}
	case first["xl/workbook.bin"] != nil:
		return nil, nil, errUnread("a binary Excel workbook", viaCSV)
	case first["content.xml"] != nil:
		return nil, nil, errUnread("an OpenDocument file", viaCSV)
	case first[".shp"] != nil:
		return nil, nil, errUnread("a zipped shapefile", "unpack it, and "+viaGDAL)
	}
	return nil, nil, errUnread("a zip archive", viaGzip)
}

func readMember(f *zip.File) ([]byte, error) {
	member, err := f.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = member.Close() }()
	return readLimited(member, f.UncompressedSize64)
}
