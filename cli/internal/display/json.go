package display

import (
	"encoding/json"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"
)

// JSON is value as compact JSON. Beyond what JSON requires, it escapes markup and whatever a terminal
// might obey instead of showing. A parser gets the same text back.
func JSON(value any) ([]byte, error) {
	text, err := json.Marshal(value)
	if err != nil || Line(string(text)) == string(text) {
		return text, err
	}
	var escaped []byte
	for _, r := range string(text) {
		if Line(string(r)) == string(r) {
			escaped = utf8.AppendRune(escaped, r)
			continue
		}
		for _, unit := range utf16.AppendRune(nil, r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, unit)
		}
	}
	return escaped, nil
}
