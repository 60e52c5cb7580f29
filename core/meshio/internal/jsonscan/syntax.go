package jsonscan

import (
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// isValid reports whether text is one value by RFC 8259, nested at most MaxNesting deep. But for
// that limit it agrees with json.Valid, in half its time and without a copy of the text.
func isValid(text string) bool {
	s := syntax{text: text}
	return s.value() && s.peek() == 0 && s.at == len(text)
}

// syntax walks a document. Each method moves past what it accepts.
type syntax struct {
	text      string
	at, depth int
}

// peek skips white space, and returns the next byte, or 0 at the end.
func (s *syntax) peek() byte {
	for ; s.at < len(s.text); s.at++ {
		if c := s.text[s.at]; c > ' ' || c != ' ' && c != '\n' && c != '\t' && c != '\r' {
			return c
		}
	}
	return 0
}

// accept moves past c, if that is the very next byte.
func (s *syntax) accept(c byte) bool {
	if s.at == len(s.text) || s.text[s.at] != c {
		return false
	}
	s.at++
	return true
}

// token is accept after any white space.
func (s *syntax) token(c byte) bool { return s.peek() == c && s.accept(c) }

func (s *syntax) value() bool {
	switch s.peek() {
	case '"':
		return s.quoted()
	case '{':
		return s.items('}')
	case '[':
		return s.items(']')
	case 't':
		return s.word("true")
	case 'f':
		return s.word("false")
	case 'n':
		return s.word("null")
	}
	return s.number()
}

// items accepts an object or an array, from its opening bracket to the given closing one.
func (s *syntax) items(closing byte) bool {
	s.at++
	s.depth++
	if s.depth > message.MaxNesting {
		return false
	}
	for more := s.peek() != closing; more; more = s.token(',') {
		if keyed := closing == ']' || s.peek() == '"' && s.quoted() && s.token(':'); !keyed || !s.value() {
			return false
		}
	}
	s.depth--
	return s.accept(closing)
}

func (s *syntax) word(word string) (found bool) {
	found = strings.HasPrefix(s.text[s.at:], word)
	if found {
		s.at += len(word)
	}
	return found
}

func (s *syntax) quoted() bool {
	const hexEscape = len(`u0000`)
	for text, i := s.text, s.at+1; i < len(text) && text[i] >= ' '; i++ {
		switch text[i] {
		case '"':
			s.at = i + 1
			return true
		case '\\':
			i++
			rest := text[i:]
			isHex := len(rest) >= hexEscape && rest[0] == 'u' &&
				strings.Trim(rest[1:hexEscape], "0123456789abcdefABCDEF") == ""
			if !isHex && (rest == "" || strings.IndexByte(`"\/bfnrt`, rest[0]) < 0) {
				return false
			}
		}
	}
	return false
}

func (s *syntax) number() bool {
	s.accept('-')
	if !s.accept('0') && !s.digits() || s.accept('.') && !s.digits() {
		return false
	}
	if !s.accept('e') && !s.accept('E') {
		return true
	}
	if !s.accept('+') {
		s.accept('-')
	}
	return s.digits()
}

func (s *syntax) digits() bool {
	start := s.at
	for s.at < len(s.text) && textscan.IsDigit(s.text[s.at]) {
		s.at++
	}
	return s.at > start
}
