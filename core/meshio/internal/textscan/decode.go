// Package textscan reads text as people and spreadsheets write it: its encoding, its numbers and its blanks.
package textscan

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/rps/rps/core/meshio/internal/message"
)

const (
	byteOrderMark = "\ufeff"
	// sniffedBytes is how much of a file is searched for signs of its encoding.
	sniffedBytes = 512
)

// Decode turns a file into UTF-8 text whose lines end in "\n". A byte-order
// mark decides first, then the name given, then the content.
func Decode(data []byte, name string, warnf func(string, ...any)) (string, error) {
	named := encodingNamed(name)
	if name != "" && named == nil {
		return "", fmt.Errorf("--encoding %s is unknown; use a name such as utf-8, utf-16le, "+
			"windows-1250 or iso-8859-2, or save the file as UTF-8",
			message.Quote(name))
	}
	enc, unit := wideEncoding(data)
	switch {
	case enc != nil:
		if len(data)%unit != 0 {
			return "", fmt.Errorf("byte %d: the file ends in the middle of a character; get a complete copy", len(data))
		}
	case bytes.HasPrefix(data, []byte(byteOrderMark)):
		enc = unicode.UTF8
	case named != nil:
		enc = named
	case utf8.Valid(data):
		enc = unicode.UTF8
	default:
		var err error
		if enc, err = legacyEncoding(data, warnf); err != nil {
			return "", err
		}
	}
	if enc != unicode.UTF8 {
		var err error
		if data, err = enc.NewDecoder().Bytes(data); err != nil {
			return "", fmt.Errorf("the text cannot be decoded (%w); save the file as UTF-8", err)
		}
	}
	text := tidy(string(data))
	return text, checkText(text)
}

// wideEncoding recognises UTF-16 and UTF-32, and gives the bytes in their unit.
// Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character.
func wideEncoding(data []byte) (enc encoding.Encoding, unit int) {
	sample := data[:min(len(data), sniffedBytes)]
	var zeros [2]int
	for i, c := range sample {
		if c == 0 {
			zeros[i%2]++
		}
	}
	has := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	onlyAt := func(parity int) bool { return zeros[parity] > len(sample)/8 && zeros[1-parity] <= zeros[parity]/8 }
	switch {
	case has("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case has("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case has("\xff\xfe"), !has("\xfe\xff") && onlyAt(1):
		return encodingNamed("utf-16le"), 2
	case has("\xfe\xff"), onlyAt(0):
		return encodingNamed("utf-16be"), 2
	}
	return nil, 1
}

// legacyEncoding chooses for a file that is not UTF-8: the encoding that its XML
// declaration names, or else Windows-1252.
func legacyEncoding(data []byte, warnf func(string, ...any)) (encoding.Encoding, error) {
	head := string(data[:min(len(data), sniffedBytes)])
	if _, rest, found := strings.Cut(head, "encoding="); found && strings.HasPrefix(head, "<?xml") {
		name, _, _ := strings.Cut(strings.TrimLeft(strings.ReplaceAll(rest, "'", `"`), `"`), `"`)
		enc := encodingNamed(name)
		if enc == nil {
			return nil, fmt.Errorf("line 1: the encoding %s is unknown; save the file as UTF-8", message.Quote(name))
		}
		if enc != unicode.UTF8 {
			return enc, nil
		}
	}
	// Windows-1252 text almost never forms UTF-8 sequences by chance, so a file
	// rich in them is UTF-8 with damage, and one id could be spelled two ways.
	sequences := 0
	strays := 0
	for rest := data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if size > 1 {
			sequences++
		} else if r == utf8.RuneError {
			strays++
		}
		rest = rest[size:]
	}
	if sequences*4 >= strays {
		return unicode.UTF8, nil
	}
	warnf("the file is not UTF-8, so it was read as Windows-1252; if names look wrong, give --encoding")
	return charmap.Windows1252, nil
}

// encodingNamed knows Unicode and the single-byte code pages. The multi-byte
// Asian ones are left out, for the megabyte that their tables take.
func encodingNamed(name string) encoding.Encoding {
	key := func(s string) string {
		s = Squeeze(s)
		for _, prefix := range []string{"windows", "ibm", "codepage", "cp"} {
			s = strings.TrimPrefix(s, prefix)
		}
		return s
	}
	switch key(name) {
	case "":
		return nil
	case "utf8", "ascii", "usascii":
		return unicode.UTF8
	case "utf16", "utf16le":
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case "utf16be":
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case "latin1":
		return charmap.ISO8859_1
	case "macroman":
		return charmap.Macintosh
	}
	for _, enc := range charmap.All {
		if key(fmt.Sprint(enc)) == key(name) {
			return enc
		}
	}
	return nil
}

// tidy unifies line ends. It removes byte-order marks (also those left where
// files were joined), the end-of-file mark of DOS, and a Markdown code fence.
func tidy(text string) string {
	text = strings.TrimRight(strings.TrimLeft(text, byteOrderMark), "\x1a")
	for _, end := range []string{"\r\r\n", "\r\n", "\r", "\n" + byteOrderMark} {
		text = strings.ReplaceAll(text, end, "\n")
	}
	if inside, fenced := strings.CutPrefix(text, "```"); fenced {
		_, inside, _ = strings.Cut(inside, "\n")
		text = "\n" + strings.TrimSuffix(strings.TrimRight(inside, " \n"), "```")
	}
	return text
}

func checkText(text string) error {
	if i := strings.IndexByte(text, 0); i >= 0 {
		return message.AtOffset(text, i,
			errors.New("this is binary data, not text; give JSON, GraphML, DOT or a table"))
	}
	if utf8.ValidString(text) {
		return nil
	}
	i := 0
	for i = range text {
		if r, size := utf8.DecodeRuneInString(text[i:]); r == utf8.RuneError && size == 1 {
			break
		}
	}
	return message.AtOffset(text, i, errors.New("the text is not valid UTF-8 here; "+
		"retype it, or name the file's encoding with --encoding"))
}
