package interrupt

import (
	"context"
	"errors"
	"testing"
)

func TestAwaitReturnsTheOutcome(t *testing.T) {
	fault := errors.New("fault")
	if n, err := Await(t.Context(), func() (int, error) { return 7, fault }); n != 7 || !errors.Is(err, fault) {
		t.Errorf("Await returned %d, %v; want 7, %v", n, err, fault)
	}
}

func TestAwaitAbandonsBlockedWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Await(ctx, func() (int, error) {
		cancel()
		<-t.Context().Done()
		return 0, nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("Await returned %v; want %v", err, context.Canceled)
	}
}
