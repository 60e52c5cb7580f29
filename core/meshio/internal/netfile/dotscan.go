package netfile

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
)

// dotScanner cuts DOT into tokens. A word takes in any dots and dashes that touch it.
type dotScanner struct {
	text string
	// token is the next one, or "" at the end. It starts at offset, on line lineNumber.
	token              string
	offset, lineNumber int
}

func newDOTScanner(text string) *dotScanner {
	s := &dotScanner{text: text, lineNumber: 1}
	s.advance()
	return s
}

func (s *dotScanner) advance() {
	start := s.offset
	for s.offset, s.token = s.offset+len(s.token), ""; s.offset < len(s.text); {
		size, isToken := nextDOTToken(s.text[s.offset:])
		if isToken {
			s.token = s.text[s.offset : s.offset+size]
			break
		}
		s.offset += size
	}
	s.lineNumber += strings.Count(s.text[start:s.offset], "\n")
}

// take passes over the token if it is the given one.
func (s *dotScanner) take(token string) bool {
	found := s.token == token
	if found {
		s.advance()
	}
	return found
}

func (s *dotScanner) takeKeyword(word string) bool {
	return strings.EqualFold(s.token, word) && s.take(s.token)
}

func (s *dotScanner) expect(token string) error {
	if s.take(token) {
		return nil
	}
	return s.unexpected(token)
}

func (s *dotScanner) unexpected(wanted string) error {
	if s.token == "" {
		return errors.New("the DOT is cut off; close its braces and quotes, or get a complete copy of the file")
	}
	return fmt.Errorf("the DOT has a syntax error, %s in place of %s; correct it, and put ids with other than letters and digits in double quotes",
		Quote(s.token), wanted)
}

// dotEscapes are all that DOT undoes inside quotes: an escaped quote or line end.
var dotEscapes = strings.NewReplacer(`\\`, `\\`, `\"`, `"`, "\\\n", "")

// id reads a name, a numeral, or strings joined by +. It refuses words such as
// 10.0.0.1 and ap-2, which Graphviz would split into several nodes.
func (s *dotScanner) id() (string, error) {
	if word := s.token; word != "" && isDOTWordByte(word[0]) && !isEdgeOperator(word) && !isDOTKeyword(word) {
		if !isDOTID(word) {
			return "", fmt.Errorf("DOT does not read %s as one word; put it in double quotes", Quote(word))
		}
		s.advance()
		return word, nil
	}
	var joined strings.Builder
	for more := true; more; more = s.take("+") {
		if len(s.token) < 2 || s.token[0] != '"' && s.token[0] != '<' {
			return "", s.unexpected("an id")
		}
		inside := s.token[1 : len(s.token)-1]
		if s.token[0] == '"' && strings.Contains(inside, `\`) {
			inside = dotEscapes.Replace(inside)
		}
		joined.WriteString(inside)
		s.advance()
	}
	return joined.String(), nil
}

func isDOTKeyword(word string) bool {
	for _, keyword := range [...]string{"node", "edge", "graph", "digraph", "subgraph", "strict"} {
		if len(word) == len(keyword) && strings.EqualFold(word, keyword) {
			return true
		}
	}
	return false
}

func nextDOTToken(text string) (size int, isToken bool) {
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
		return endOfJSONString(text, 0), true // the two escape alike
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
	case isEdgeOperator(text):
		return 2, true
	}
	for size < len(text) && isDOTWordByte(text[size]) && !isEdgeOperator(text[size:]) {
		size++
	}
	return max(size, 1), true
}

func isEdgeOperator(text string) bool {
	return strings.HasPrefix(text, "--") || strings.HasPrefix(text, "->")
}

func isDOTWordByte(c byte) bool {
	return isDigit(c) || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '_' || c == '.' || c == '-' || c >= utf8.RuneSelf
}

// isDOTID reports whether a word is a name or a numeral.
func isDOTID(word string) bool {
	if c := word[0]; !isDigit(c) && c != '-' && c != '.' {
		return !strings.ContainsAny(word, ".-")
	}
	return allDigits(strings.Replace(strings.TrimPrefix(word, "-"), ".", "", 1))
}
