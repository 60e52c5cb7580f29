// Package jsonscan walks a JSON document in place, and knows where each value stands.
package jsonscan

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/rps/rps/core/meshio/internal/dotscan"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// Value is a slice of a document that has been found valid. Walking
// it allocates nothing, which is several times faster than unmarshalling, and
// each value knows its place for messages.
type Value struct {
	Raw    string
	Offset int
}

const (
	guidLength = 36
	// maxListedKeys bounds the keys that [Value.Keys] lists.
	maxListedKeys = 200
)

// Start finds where a JSON document starts, below any comments; or gives -1.
func Start(text string) int {
	offset := dotscan.New(text).Offset // DOT has all three styles of comment.
	start := text[offset:]
	if start == "" {
		return -1
	}
	next := strings.TrimSpace(start[1:])
	// A table may start with a GUID in braces, or a title in square brackets.
	isGUID := strings.IndexByte(start, '}') == guidLength+1 && start[9] == '-'
	if start[0] == '{' && !isGUID || start[0] == '[' && (next == "" || strings.ContainsAny(next[:1], `"{[]`)) {
		return offset
	}
	return -1
}

// Parse returns the top value of the document that begins at start.
func Parse(text string, start int) (Value, error) {
	if isValid(text[start:]) {
		return Value{Raw: text[start:], Offset: start}, nil
	}
	raw, tooDeep := prepare(text[start:])
	if tooDeep >= 0 {
		return Value{}, message.AtOffset(text, start+tooDeep, message.ErrTooDeep)
	}
	if isValid(raw) {
		return Value{Raw: raw, Offset: start}, nil
	}
	data := []byte(raw)
	syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(struct{})))
	if !ok || errors.Is(json.NewDecoder(bytes.NewReader(bytes.TrimSpace(data))).Decode(new(struct{})),
		io.ErrUnexpectedEOF) {
		return Value{}, message.AtOffset(text, len(text), errors.New("the JSON is cut off; "+
			"get a complete copy of the file"))
	}
	return Value{}, message.AtOffset(text, start+int(syntax.Offset)-1,
		fmt.Errorf("the JSON has an %w; correct it there", syntax))
}

// prepare replaces the NaN and Infinity that Python writes with strings of the
// same length. It also finds where the nesting passes its limit, or gives -1.
func prepare(text string) (prepared string, tooDeep int) {
	var changed []byte
	depth := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			i = textscan.EndOfQuoted(text, i) - 1
		case '{', '[':
			depth++
			if depth > message.MaxNesting {
				return "", i
			}
		case '}', ']':
			depth--
		case 'N', 'I', '-':
			for _, swap := range [...][2]string{{"NaN", `"" `}, {"Infinity", `"inf"   `}, {"-Infinity", `"-inf"   `}} {
				if strings.HasPrefix(text[i:], swap[0]) {
					if changed == nil {
						changed = []byte(text)
					}
					i += copy(changed[i:], swap[1]) - 1
					break
				}
			}
		}
	}
	if changed != nil {
		return string(changed), -1
	}
	return text, -1
}

func skipFiller(text string, i int) int {
	for i < len(text) && (text[i] <= ' ' || text[i] == ',' || text[i] == ':') {
		i++
	}
	return i
}

func endOfValue(text string, start int) int {
	switch text[start] {
	case '"':
		return textscan.EndOfQuoted(text, start)
	case '{', '[':
	default:
		end := start
		for text[end] > ' ' && text[end] != ',' && text[end] != ']' && text[end] != '}' {
			end++
		}
		return end
	}
	depth := 0
	for i := start; ; i++ {
		switch text[i] {
		case '"':
			i = textscan.EndOfQuoted(text, i) - 1
		case '{', '[':
			depth++
		case '}', ']':
			depth--
			if depth == 0 {
				return i + 1
			}
		}
	}
}

// IsObject reports whether it is in braces.
func (v Value) IsObject() bool { return strings.HasPrefix(v.Raw, "{") }

// IsArray reports whether it is in square brackets.
func (v Value) IsArray() bool { return strings.HasPrefix(v.Raw, "[") }

// IsString reports whether it is in quotes.
func (v Value) IsString() bool { return strings.HasPrefix(v.Raw, `"`) }

// IsNull reports whether it is null or absent.
func (v Value) IsNull() bool { return v.Raw == "" || v.Raw == "null" }

// Next returns the first value inside v at or after i, and where it ends.
func (v Value) Next(i int) (inner Value, end int, ok bool) {
	i = skipFiller(v.Raw, i)
	if v.Raw[i] == ']' || v.Raw[i] == '}' {
		return Value{}, i, false
	}
	end = endOfValue(v.Raw, i)
	return Value{Raw: v.Raw[i:end], Offset: v.Offset + i}, end, true
}

// Elements yields an array's values, and nothing for any other value.
func (v Value) Elements() iter.Seq2[int, Value] {
	return func(yield func(int, Value) bool) {
		for index, i := 0, 1; v.IsArray(); index++ {
			element, end, ok := v.Next(i)
			if !ok || !yield(index, element) {
				return
			}
			i = end
		}
	}
}

// Members yields an object's keys, in lower case, and values; and nothing for
// any other value.
func (v Value) Members() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		if !v.IsObject() {
			return
		}
		for i := skipFiller(v.Raw, 1); v.Raw[i] != '}'; i = skipFiller(v.Raw, i) {
			key, end := keyAt(v.Raw, i)
			start := skipFiller(v.Raw, end)
			i = endOfValue(v.Raw, start)
			if !yield(key, Value{Raw: v.Raw[start:i], Offset: v.Offset + start}) {
				return
			}
		}
	}
}

// RawMembers is members with the keys in the case in which they are written.
func (v Value) RawMembers() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		for i := 1; v.IsObject(); {
			key, end, ok := v.Next(i)
			if !ok {
				return
			}
			value, end, _ := v.Next(end)
			if !yield(key.Text(), value) {
				return
			}
			i = end
		}
	}
}

// keyAt returns the string that starts there, in lower case, and where it ends.
func keyAt(text string, start int) (key string, end int) {
	// Most keys have only these characters, which stand for themselves.
	for end = start + 1; '_' <= text[end] && text[end] <= 'z'; {
		end++
	}
	if text[end] == '"' {
		return text[start+1 : end], end + 1
	}
	end = textscan.EndOfQuoted(text, start)
	return strings.ToLower(Value{Raw: text[start:end]}.Text()), end
}

// Get returns the member with a key, given in lower case, or null.
func (v Value) Get(key string) Value {
	for k, member := range v.Members() {
		if k == key {
			return member
		}
	}
	return Value{}
}

// First returns an array's first value, or null.
func (v Value) First() Value {
	for _, element := range v.Elements() {
		return element
	}
	return Value{}
}

// Keys lists an object's first keys, for a message.
func (v Value) Keys() (keys []string) {
	for key := range v.Members() {
		keys = append(keys, key)
		if len(keys) == maxListedKeys {
			break
		}
	}
	return keys
}

// Number returns the value as a number, in quotes or not.
func (v Value) Number() (float64, bool) { return textscan.ParsePlain(strings.TrimSpace(v.Text())) }

// LineCounter finds the lines of offsets, in linear time if they mostly ascend.
type LineCounter struct {
	Text         string
	offset, ends int
}

// At returns the line of an offset, counted from 1.
func (c *LineCounter) At(offset int) int {
	if offset < c.offset {
		c.offset = 0
		c.ends = 0
	}
	c.ends += strings.Count(c.Text[c.offset:offset], "\n")
	c.offset = offset
	return c.ends + 1
}

// Text is a string's content, "" for null, and any other value as written.
func (v Value) Text() string {
	switch {
	case v.IsNull():
		return ""
	case !v.IsString():
		return v.Raw
	case !strings.Contains(v.Raw, `\`):
		return v.Raw[1 : len(v.Raw)-1]
	}
	var s string
	_ = json.Unmarshal([]byte(v.Raw), &s) // the document is valid
	return s
}

// Spelling spells a value as it would be spelled as an id.
func Spelling(v Value) string {
	if v.IsNull() {
		return ""
	}
	if v.IsArray() || v.Raw[0] == '-' || textscan.IsDigit(v.Raw[0]) {
		id, _ := ID(v) // these always are ids
		return id
	}
	return v.Text()
}

// ID makes one text of 7, 7.0 and "7". A list is a networkx tuple, and an
// object is the node itself, as D3 leaves it in a link.
func ID(v Value) (string, error) {
	switch {
	case v.IsString() || v.IsNull():
		return v.Text(), nil
	case v.IsArray():
		var compact bytes.Buffer
		err := json.Compact(&compact, []byte(v.Raw))
		return compact.String(), err
	case v.Raw[0] == '-' || textscan.IsDigit(v.Raw[0]):
		if whole, fraction, _ := strings.Cut(v.Raw, "."); strings.Trim(fraction, "0") == "" {
			return whole, nil
		}
		return v.Raw, nil
	}
	for key, id := range v.Members() {
		if key == "id" {
			return ID(id)
		}
	}
	return "", fmt.Errorf("%s cannot be an id; use text or a number", message.Quote(v.Raw))
}
