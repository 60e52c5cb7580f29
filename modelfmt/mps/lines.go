package mps

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/rps/rps/modelfmt/internal/text"
)

// maxLine is the longest line read, in bytes. Real ones hold three names.
const maxLine = 1 << 16

// newScanner returns the lines of r, whatever its compression, byte-order mark
// and line ends.
func newScanner(r io.Reader) (*bufio.Scanner, error) {
	content, err := text.Open(r)
	if err != nil {
		return nil, err
	}
	scanner := bufio.NewScanner(content)
	scanner.Buffer(make([]byte, maxLine), maxLine)
	scanner.Split(splitLine)
	return scanner, nil
}

// splitLine is a [bufio.SplitFunc] for lines that end in LF, CRLF or CR.
func splitLine(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, c := range data {
		switch {
		case c != '\n' && c != '\r':
		case c == '\r' && i+1 == len(data) && !atEOF:
			return 0, nil, nil
		case bytes.HasPrefix(data[i:], []byte("\r\n")):
			return i + 2, data[:i], nil
		default:
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// freeFields appends the blank-separated words of line to fields.
func freeFields(fields []string, line string) []string {
	for word := range strings.FieldsSeq(line) {
		fields = append(fields, word)
	}
	return fields
}

// fixedFields returns the filled fields of a line in the punched-card layout,
// in which names may hold blanks, or nil if the line does not keep to it. An
// empty name field stands for blankName, if there is one.
func fixedFields(line, blankName string) []string {
	const (
		cardWidth    = 72 // a sequence number may follow
		nameStart    = 4
		commentStart = 39
	)
	if strings.Contains(line, "\t") {
		return nil
	}
	card := line + strings.Repeat(" ", max(0, cardWidth-len(line)))
	var fields []string
	end := 0
	for _, span := range [][2]int{{1, 3}, {nameStart, 12}, {14, 22}, {24, 36}, {commentStart, 47}, {49, 61}, {cardWidth, cardWidth}} {
		if strings.TrimSpace(card[end:span[0]]) != "" {
			if end > commentStart && card[commentStart] == '$' {
				return fixedFields(line[:commentStart], blankName)
			}
			return nil
		}
		end = span[1]
		if field := strings.TrimSpace(card[span[0]:end]); field != "" {
			fields = append(fields, field)
		} else if span[0] == nameStart && blankName != "" {
			fields = append(fields, blankName)
		}
	}
	return fields
}

// parseNumber reads a decimal number, with Fortran's D exponent too.
func parseNumber(text string) (float64, error) {
	v, err := strconv.ParseFloat(text, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		v, err = strconv.ParseFloat(strings.Replace(strings.ToLower(text), "d", "e", 1), 64)
	}
	if errors.Is(err, strconv.ErrSyntax) || math.IsNaN(v) || strings.ContainsAny(text, "xX_") {
		return 0, fmt.Errorf("%.40q is not a number; write it like 2.5 or -1e6", text)
	}
	return v, nil
}

// limit turns a huge bound or right-hand side into an infinite one.
func limit(v float64) float64 {
	if math.Abs(v) >= Infinity {
		return math.Copysign(math.Inf(1), v)
	}
	return v
}
