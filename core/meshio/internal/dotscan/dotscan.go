// Package dotscan cuts Graphviz's DOT into tokens.
package dotscan

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// Scanner cuts DOT into tokens. A word takes in any dots and dashes that touch it.
type Scanner struct {
	text string
	// Token is the next one, or "" at the end. It starts at offset, on line lineNumber.
	Token              string
	Offset, LineNumber int
}

// New returns a scanner at the first token of a text.
func New(text string) *Scanner {
	s := &Scanner{text: text, LineNumber: 1}
	s.Advance()
	return s
}

// Advance moves to the next token, past blanks and comments.
func (s *Scanner) Advance() {
	start := s.Offset
	for s.Offset, s.Token = s.Offset+len(s.Token), ""; s.Offset < len(s.text); {
		size, isToken := nextToken(s.text[s.Offset:])
		if isToken {
			s.Token = s.text[s.Offset : s.Offset+size]
			break
		}
		s.Offset += size
	}
	s.LineNumber += strings.Count(s.text[start:s.Offset], "\n")
}

// Take passes over the token if it is the given one.
func (s *Scanner) Take(token string) bool {
	found := s.Token == token
	if found {
		s.Advance()
	}
	return found
}

// TakeKeyword is Take for a word in any case.
func (s *Scanner) TakeKeyword(word string) bool {
	return strings.EqualFold(s.Token, word) && s.Take(s.Token)
}

// Expect is Take for a token that must come.
func (s *Scanner) Expect(token string) error {
	if s.Take(token) {
		return nil
	}
	return s.Unexpected(token)
}

// Unexpected is the error for a token that stands where another was wanted.
func (s *Scanner) Unexpected(wanted string) error {
	if s.Token == "" {
		return errors.New("the DOT is cut off; close its braces and quotes, or get a complete copy of the file")
	}
	return fmt.Errorf("the DOT has a syntax error, %s in place of %s; "+
		"correct it, and put ids with other than letters and digits in double quotes",
		message.Quote(s.Token), wanted)
}

// escapes are all that DOT undoes inside quotes: an escaped quote or line end.
var escapes = strings.NewReplacer(`\\`, `\\`, `\"`, `"`, "\\\n", "")

// ID reads a name, a numeral, or strings joined by +. It refuses words such as
// 10.0.0.1 and ap-2, which Graphviz would split into several nodes.
func (s *Scanner) ID() (string, error) {
	if word := s.Token; word != "" && isWordByte(word[0]) && !IsEdgeOperator(word) && !isKeyword(word) {
		if !isID(word) {
			return "", fmt.Errorf("DOT does not read %s as one word; put it in double quotes", message.Quote(word))
		}
		s.Advance()
		return word, nil
	}
	var joined strings.Builder
	for more := true; more; more = s.Take("+") {
		if len(s.Token) < 2 || s.Token[0] != '"' && s.Token[0] != '<' {
			return "", s.Unexpected("an id")
		}
		inside := s.Token[1 : len(s.Token)-1]
		if s.Token[0] == '"' && strings.Contains(inside, `\`) {
			inside = escapes.Replace(inside)
		}
		joined.WriteString(inside)
		s.Advance()
	}
	return joined.String(), nil
}

func isKeyword(word string) bool {
	for _, keyword := range [...]string{"node", "edge", "graph", "digraph", "subgraph", "strict"} {
		if len(word) == len(keyword) && strings.EqualFold(word, keyword) {
			return true
		}
	}
	return false
}

func nextToken(text string) (size int, isToken bool) {
	through := func(closing string) int {
		if end := strings.Index(text[1:], closing); end >= 0 {
			return 1 + end + len(closing)
		}
		return len(text)
	}
	switch c := text[0]; {
	case c <= ' ':
		return 1, false
	case c == '#' || strings.HasPrefix(text, "//"):
		return through("\n"), false
	case strings.HasPrefix(text, "/*"):
		return through("*/"), false
	case c == '"':
		return textscan.EndOfQuoted(text, 0), true
	case c == '<':
		for depth := 0; size < len(text) && (size == 0 || depth > 0); size++ {
			switch text[size] {
			case '<':
				depth++
			case '>':
				depth--
			}
		}
		return size, true
	case IsEdgeOperator(text):
		return 2, true
	}
	for size < len(text) && isWordByte(text[size]) && !IsEdgeOperator(text[size:]) {
		size++
	}
	return max(size, 1), true
}

// IsEdgeOperator reports whether a text starts with -- or ->.
func IsEdgeOperator(text string) bool {
	return strings.HasPrefix(text, "--") || strings.HasPrefix(text, "->")
}

func isWordByte(c byte) bool {
	return textscan.IsDigit(c) || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' || c == '.' || c == '-' ||
		c >= utf8.RuneSelf
}

// isID reports whether a word is a name or a numeral.
func isID(word string) bool {
	if c := word[0]; !textscan.IsDigit(c) && c != '-' && c != '.' {
		return !strings.ContainsAny(word, ".-")
	}
	return textscan.AllDigits(strings.Replace(strings.TrimPrefix(word, "-"), ".", "", 1))
}
