package lp

import (
	"strings"
)

type kind int

const (
	endOfFile kind = iota
	word
	numeral
	sign     // + or -
	relation // its text is <, > or =
	colon
	stray // a character that no linear model has
)

type token struct {
	kind kind
	text string
	line int
	// first says that the token begins its line, and flush that no blank precedes it.
	first, flush bool
}

// lexer splits a file into tokens, and drops its comments.
type lexer struct {
	rest  string
	line  int
	begun bool // the line has had a token
}

// endsName reports whether no name holds r. Brackets open a quadratic part, but
// are also in names such as x[1].
func endsName(r rune) bool { return r <= ' ' || strings.ContainsRune(`\+-<>=:*^`, r) }

// typeset undoes what a word processor or a web page makes of a model. These
// characters would otherwise pass for parts of names.
var typeset = strings.NewReplacer(
	"\u00a0", " ", "\u2009", " ", "\u202f", " ", "\u200b", "", "−", "-", "–", "-", "≤", "<=", "≥", ">=",
)

func (l *lexer) next() token {
	flush := l.skipBlanks()
	t := token{line: l.line + 1, first: !l.begun, flush: !l.begun && flush}
	if l.rest == "" {
		return t
	}
	length := 1
	switch c := l.rest[0]; {
	case c == '+' || c == '-':
		t.kind = sign
	case c == ':':
		t.kind = colon
	case c == '<' || c == '>' || c == '=':
		t.kind = relation
		t.text = l.rest[:1]
		for _, pair := range []string{"<=", "=<", ">=", "=>", "=="} {
			if strings.HasPrefix(l.rest, pair) {
				length = len(pair)
				t.text = strings.Replace(pair, "=", "", 1)
			}
		}
	case c == '.' || isDigit(c):
		t.kind = numeral
		length = numberLength(l.rest)
	case c < ' ' || strings.IndexByte("*^[];", c) >= 0:
		t.kind = stray
	default:
		t.kind = word
		length = strings.IndexFunc(l.rest, endsName)
		if length < 0 {
			length = len(l.rest)
		}
	}
	if t.text == "" {
		t.text = l.rest[:length]
	}
	l.rest = l.rest[length:]
	l.begun = true
	return t
}

// skipBlanks passes comments and line ends too. It reports whether nothing was
// skipped on the line that it stops in.
func (l *lexer) skipBlanks() (flush bool) {
	for flush = true; l.rest != ""; {
		c := l.rest[0]
		length := 1
		switch {
		case c == '\n' || c == '\r' && !strings.HasPrefix(l.rest, "\r\n"):
			l.line++
			l.begun = false
			flush = true
		case c == '\\':
			length = strings.IndexAny(l.rest, "\r\n")
			if length < 0 {
				length = len(l.rest)
			}
		case strings.IndexByte(" \t\r\f\v", c) >= 0:
			flush = false
		default:
			return flush
		}
		l.rest = l.rest[length:]
	}
	return flush
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// numberLength leaves out an e that no exponent follows, since 2e may be 2 times e.
func numberLength(s string) int {
	rest := strings.TrimLeft(s, "0123456789.")
	if rest != "" && (rest[0] == 'e' || rest[0] == 'E') {
		exponent := rest[1:]
		if exponent != "" && (exponent[0] == '+' || exponent[0] == '-') {
			exponent = exponent[1:]
		}
		if exponent != "" && isDigit(exponent[0]) {
			rest = strings.TrimLeft(exponent, "0123456789")
		}
	}
	return len(s) - len(rest)
}
