package proof

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
)

// Decode reads a certificate from its JSON. It refuses unknown fields, and wraps [ErrLimit] for
// text that is too large. Whether the certificate proves anything is for [Check] to say.
func Decode(data []byte) (*Certificate, error) {
	if len(data) > maxBytes {
		return nil, fmt.Errorf("the certificate is %w", overLimit(maxBytes, "bytes"))
	}
	if bytes.Count(data, []byte("{")) > maxObjects {
		return nil, fmt.Errorf("the certificate is %w", overLimit(maxObjects, "objects"))
	}
	var c Certificate
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&c); err != nil {
		return nil, fmt.Errorf("the certificate is malformed: %w", err)
	}
	if _, err := decoder.Token(); err != io.EOF {
		return nil, errors.New("the certificate is followed by other text")
	}
	return &c, nil
}
