package meshio

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// ErrNoCertificate is returned by [ResultFile.CheckProof] for a result without one.
var ErrNoCertificate = errors.New("the result has no certificate")

// CheckProof returns nil if the file's certificate proves its lower bound for p.
// Nothing else looks at the certificate, so a malformed one fails only here.
func (f *ResultFile) CheckProof(ctx context.Context, p *mesh.Problem) error {
	if text := strings.TrimSpace(string(f.certificate)); text == "" || text == "null" {
		return ErrNoCertificate
	}
	certificate, err := proof.Decode(f.certificate)
	if err != nil {
		return err
	}
	if err := proof.Check(ctx, p, certificate); err != nil {
		return fmt.Errorf("the certificate fails: %w", err)
	}
	claimed := certificate.Bound
	switch {
	case f.certifiedBound != nil && json.Unmarshal(f.certifiedBound, &claimed) != nil:
		return errors.New(`the result's "certified_bound" is not a whole number`)
	case certificate.Bound < f.lowerBound:
		return fmt.Errorf("the certificate proves a bound of %d, and the result claims %d",
			certificate.Bound, f.lowerBound)
	case claimed > certificate.Bound:
		return fmt.Errorf(`the certificate proves a bound of %d, and the result's "certified_bound" is %d`,
			certificate.Bound, claimed)
	}
	return nil
}

// certificate writes the result's on one line, at the end, where it hides nothing.
func (e *resultEncoder) certificate() error {
	if e.res.Certificate == nil {
		return nil
	}
	text, err := json.Marshal(escapeNodes(e.res.Certificate))
	e.member("certificate", string(text))
	return err
}

// escapedCertificate has its nodes escaped as the result's other ids are.
type escapedCertificate struct {
	*proof.Certificate
	Nodes    json.RawMessage     `json:"nodes"`
	Downlink *escapedCertificate `json:"downlink,omitempty"`
}

func escapeNodes(c *proof.Certificate) *escapedCertificate {
	if c == nil {
		return nil
	}
	return &escapedCertificate{c, json.RawMessage(resultStrings(c.Nodes)), escapeNodes(c.Downlink)}
}

// cutOutCertificate keeps the text of the value that comes next, and resumes decoding
// after it. The decoder itself would hold a value of any size, and give up on the whole
// result if it were malformed or deeply nested.
func (d *resultDecoder) cutOutCertificate() (err error) {
	rest := bufio.NewReader(io.MultiReader(d.in.Buffered(), d.unread))
	// One byte over the limit makes proof.Decode refuse it.
	if d.certificate, err = scanMember(rest, proof.MaxBytes+1); err != nil {
		return err
	}
	// A new decoder is put in the same state: in an object, after a member.
	d.unread = io.MultiReader(strings.NewReader(`{"":0`), rest)
	d.in = json.NewDecoder(d.unread)
	for range 3 {
		if _, err := d.in.Token(); err != nil {
			return err
		}
	}
	return nil
}

// scanMember reads from the end of a key to the comma or brace that ends its member, by
// counting brackets. It returns the first limit bytes of the value.
func scanMember(r *bufio.Reader, limit int) (value []byte, err error) {
	if before, err := r.ReadString(':'); err != nil {
		return nil, err
	} else if strings.TrimSpace(before) != ":" {
		return nil, errors.New("a colon must follow the key")
	}
	depth := 0
	quoted := false
	escaped := false
	for {
		c, err := r.ReadByte()
		switch {
		case err != nil:
			return nil, err
		case quoted:
			quoted = escaped || c != '"'
			escaped = !escaped && c == '\\'
		case c == '"':
			quoted = true
		case c == '[' || c == '{':
			depth++
		case depth == 0 && (c == ',' || c == '}'):
			return value, r.UnreadByte()
		case c == ']' || c == '}':
			depth--
		}
		if len(value) < limit {
			value = append(value, c)
		}
	}
}
