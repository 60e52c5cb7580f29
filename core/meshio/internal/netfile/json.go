package netfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
)

// jsonValue is a slice of a document that has been found valid. Walking
// it allocates nothing, which is several times faster than unmarshalling, and
// each value knows its place for messages.
type jsonValue struct {
	raw    string
	offset int
}

const guidLength = 36

// jsonStart finds where a JSON document starts, below any comments; or gives -1.
func jsonStart(text string) int {
	offset := newDOTScanner(text).offset // DOT has all three styles of comment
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

// checkJSON returns the top value of the document that begins at start.
func checkJSON(text string, start int) (jsonValue, error) {
	if isJSON(text[start:]) {
		return jsonValue{raw: text[start:], offset: start}, nil
	}
	raw, tooDeep := prepareJSON(text[start:])
	if tooDeep >= 0 {
		return jsonValue{}, atOffset(text, start+tooDeep, errTooDeep)
	}
	if isJSON(raw) {
		return jsonValue{raw: raw, offset: start}, nil
	}
	data := []byte(raw)
	syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(data, new(struct{})))
	if !ok || errors.Is(json.NewDecoder(bytes.NewReader(bytes.TrimSpace(data))).Decode(new(struct{})), io.ErrUnexpectedEOF) {
		return jsonValue{}, atOffset(text, len(text), errors.New("the JSON is cut off; get a complete copy of the file"))
	}
	return jsonValue{}, atOffset(text, start+int(syntax.Offset)-1, fmt.Errorf("the JSON has an %w; correct it there", syntax))
}

// prepareJSON replaces the NaN and Infinity that Python writes with strings of the
// same length. It also finds where the nesting passes its limit, or gives -1.
func prepareJSON(text string) (prepared string, tooDeep int) {
	var changed []byte
	depth := 0
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '"':
			i = endOfJSONString(text, i) - 1
		case '{', '[':
			if depth++; depth > MaxNesting {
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

func skipJSONFiller(text string, i int) int {
	for i < len(text) && (text[i] <= ' ' || text[i] == ',' || text[i] == ':') {
		i++
	}
	return i
}

func endOfJSONString(text string, start int) int {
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

func endOfJSONValue(text string, start int) int {
	switch text[start] {
	case '"':
		return endOfJSONString(text, start)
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
			i = endOfJSONString(text, i) - 1
		case '{', '[':
			depth++
		case '}', ']':
			if depth--; depth == 0 {
				return i + 1
			}
		}
	}
}

func (v jsonValue) isObject() bool { return strings.HasPrefix(v.raw, "{") }
func (v jsonValue) isArray() bool  { return strings.HasPrefix(v.raw, "[") }
func (v jsonValue) isString() bool { return strings.HasPrefix(v.raw, `"`) }
func (v jsonValue) isNull() bool   { return v.raw == "" || v.raw == "null" }

// next returns the first value inside v at or after i, and where it ends.
func (v jsonValue) next(i int) (inner jsonValue, end int, ok bool) {
	i = skipJSONFiller(v.raw, i)
	if v.raw[i] == ']' || v.raw[i] == '}' {
		return jsonValue{}, i, false
	}
	end = endOfJSONValue(v.raw, i)
	return jsonValue{raw: v.raw[i:end], offset: v.offset + i}, end, true
}

// elements yields an array's values, and nothing for any other value.
func (v jsonValue) elements() iter.Seq2[int, jsonValue] {
	return func(yield func(int, jsonValue) bool) {
		for index, i := 0, 1; v.isArray(); index++ {
			element, end, ok := v.next(i)
			if !ok || !yield(index, element) {
				return
			}
			i = end
		}
	}
}

// members yields an object's keys, in lower case, and values; and nothing for
// any other value.
func (v jsonValue) members() iter.Seq2[string, jsonValue] {
	return func(yield func(string, jsonValue) bool) {
		if !v.isObject() {
			return
		}
		for i := skipJSONFiller(v.raw, 1); v.raw[i] != '}'; i = skipJSONFiller(v.raw, i) {
			key, end := jsonKey(v.raw, i)
			start := skipJSONFiller(v.raw, end)
			if i = endOfJSONValue(v.raw, start); !yield(key, jsonValue{raw: v.raw[start:i], offset: v.offset + start}) {
				return
			}
		}
	}
}

// rawMembers is members with the keys in the case in which they are written.
func (v jsonValue) rawMembers() iter.Seq2[string, jsonValue] {
	return func(yield func(string, jsonValue) bool) {
		for i := 1; v.isObject(); {
			key, end, ok := v.next(i)
			if !ok {
				return
			}
			value, end, _ := v.next(end)
			if !yield(key.text(), value) {
				return
			}
			i = end
		}
	}
}

// jsonKey returns the string that starts there, in lower case, and where it ends.
func jsonKey(text string, start int) (key string, end int) {
	// Most keys have only these characters, which stand for themselves.
	for end = start + 1; '_' <= text[end] && text[end] <= 'z'; {
		end++
	}
	if text[end] == '"' {
		return text[start+1 : end], end + 1
	}
	end = endOfJSONString(text, start)
	return strings.ToLower(jsonValue{raw: text[start:end]}.text()), end
}

// get returns the member with a key, given in lower case, or null.
func (v jsonValue) get(key string) jsonValue {
	for k, member := range v.members() {
		if k == key {
			return member
		}
	}
	return jsonValue{}
}

// first returns an array's first value, or null.
func (v jsonValue) first() jsonValue {
	for _, element := range v.elements() {
		return element
	}
	return jsonValue{}
}

// keys lists an object's first keys, for a message.
func (v jsonValue) keys() (keys []string) {
	for key := range v.members() {
		if keys = append(keys, key); len(keys) == keptKeys {
			break
		}
	}
	return keys
}

// number returns the value as a number, in quotes or not.
func (v jsonValue) number() (float64, bool) { return parsePlain(strings.TrimSpace(v.text())) }

// lineCounter finds the lines of offsets, in linear time if they mostly ascend.
type lineCounter struct {
	text         string
	offset, ends int
}

func (c *lineCounter) at(offset int) int {
	if offset < c.offset {
		c.offset, c.ends = 0, 0
	}
	c.offset, c.ends = offset, c.ends+strings.Count(c.text[c.offset:offset], "\n")
	return c.ends + 1
}

// text is a string's content, "" for null, and any other value as written.
func (v jsonValue) text() string {
	switch {
	case v.isNull():
		return ""
	case !v.isString():
		return v.raw
	case !strings.Contains(v.raw, `\`):
		return v.raw[1 : len(v.raw)-1]
	}
	var s string
	_ = json.Unmarshal([]byte(v.raw), &s) // the document is valid
	return s
}
