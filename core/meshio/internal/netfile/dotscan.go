package netfile

import (
	"errors"
	"fmt"
	"iter"
	"strings"
	"unicode/utf8"
)

// maxDOTTokens bounds the syntax tree, which gonum builds in full.
const maxDOTTokens = 3_000_000

// dotTokens yields each token's offset and text, roughly but enough to look at a
// file before the parser does. A word takes in any dots and dashes that touch it.
func dotTokens(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		for i := 0; i < len(text); {
			size, isToken := nextDOTToken(text[i:])
			if isToken && !yield(i, text[i:i+size]) {
				return
			}
			i += size
		}
	}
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

// graphOpening returns the bracket that follows "[strict] [di]graph [name]" at
// the start of the text: "{" in DOT, "[" in GML, and otherwise "".
func graphOpening(text string) string {
	sawKeyword, sawName := false, false
	for _, token := range dotTokens(text) {
		switch {
		case !sawKeyword && strings.EqualFold(token, "strict"):
		case !sawKeyword && (strings.EqualFold(token, "graph") || strings.EqualFold(token, "digraph")):
			sawKeyword = true
		case sawKeyword && (token == "{" || token == "[" && !sawName):
			return token
		case sawKeyword && !sawName:
			sawName = true
		default:
			return ""
		}
	}
	return ""
}

// checkDOT enforces the limits, and refuses words such as 10.0.0.1 and ap-2,
// which the grammar would silently split into several nodes.
func checkDOT(text string) error {
	count, depth, chain, previous := 0, 0, 0, ""
	for offset, token := range dotTokens(text) {
		if token == ";" || token == "[" || isDOTName(token) && (isDOTName(previous) || previous == "}") {
			chain = 0
		}
		previous = token
		var err error
		switch count++; {
		case count > maxDOTTokens:
			err = fmt.Errorf("the DOT has more words and marks than the limit of %d; use JSON or an edge list", maxDOTTokens)
		case token == "{":
			if depth++; depth > MaxNesting {
				err = errTooDeep
			}
		case token == "}":
			depth--
		case isEdgeOperator(token):
			if chain++; chain > MaxNodes { // gonum recurses along a chain
				err = fmt.Errorf("a chain has more edges than the limit of %d; split it into statements", MaxNodes)
			}
		case isDOTWordByte(token[0]) && !isDOTID(token):
			err = fmt.Errorf("DOT does not read %s as one word; put it in double quotes", Quote(token))
		}
		if err != nil {
			return atOffset(text, offset, err)
		}
	}
	if depth > 0 {
		return atOffset(text, len(text), errors.New("the DOT is cut off; close its braces and quotes, or get a complete copy of the file"))
	}
	return nil
}

func isDOTName(token string) bool {
	return token != "" && !isEdgeOperator(token) && (isDOTWordByte(token[0]) || token[0] == '"' || token[0] == '<')
}

// isDOTID reports whether a word is a name or a numeral.
func isDOTID(word string) bool {
	if c := word[0]; !isDigit(c) && c != '-' && c != '.' {
		return !strings.ContainsAny(word, ".-")
	}
	return allDigits(strings.Replace(strings.TrimPrefix(word, "-"), ".", "", 1))
}
