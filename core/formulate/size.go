package formulate

import "fmt"

// Size counts the parts of a model.
type Size struct{ Columns, Rows, Nonzeros int64 }

// What a part costs in memory, over the copies that the caller, the plugin and
// the solver hold, before the solver's search adds to it.
const (
	bytesPerVector  = 300
	bytesPerNonzero = 100
)

func (s Size) bytes() float64 {
	return bytesPerVector*float64(s.Columns+s.Rows) + bytesPerNonzero*float64(s.Nonzeros)
}

func (s *Size) add(times int, each Size) {
	n := int64(times)
	s.Columns, s.Rows, s.Nonzeros = s.Columns+n*each.Columns, s.Rows+n*each.Rows, s.Nonzeros+n*each.Nonzeros
}

// TooLargeError refuses a model that would exceed [Options.MaxBytes].
type TooLargeError struct {
	// Size is what had been counted by then. The whole may be larger.
	Size     Size
	MaxBytes int64
}

func (e *TooLargeError) Error() string {
	const gigabyte = 1e9
	return fmt.Sprintf("at least %d columns, %d rows and %d non-zeros would need about %.1f GB, and the limit is %.1f GB",
		e.Size.Columns, e.Size.Rows, e.Size.Nonzeros, e.Size.bytes()/gigabyte, float64(e.MaxBytes)/gigabyte)
}

func (w *writer) admit(s Size) error {
	if w.maxBytes > 0 && s.bytes() > float64(w.maxBytes) {
		return &TooLargeError{Size: s, MaxBytes: w.maxBytes}
	}
	return nil
}
