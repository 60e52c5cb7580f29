package textscan

import (
	"strings"
	"unicode"
)

// Squeeze keeps a name's letters and digits, in lower case, so that "Node ID",
// "node_id" and "NodeId" are one.
func Squeeze(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// IsBlank knows how spreadsheets, databases, R and pandas write "no value".
func IsBlank(text string) bool {
	if len(text) > len("none") || text != "" && IsDigit(text[0]) {
		return false
	}
	switch strings.ToLower(text) {
	case "", "-", "–", "na", "n/a", "#n/a", "nan", "null", "none", "<na>", `\n`:
		return true
	}
	return false
}

// IsArrow reports whether a cell is a dash or an arrow.
func IsArrow(cell string) bool {
	switch cell {
	case "-", "--", "->", "-->", "<-", "<->", "=>", "–", "→", "↔":
		return true
	}
	return false
}

// EndOfQuoted returns where the string in double quotes that starts there ends. A backslash escapes the next byte.
func EndOfQuoted(text string, start int) int {
	for i := start + 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		}
	}
	return len(text)
}
