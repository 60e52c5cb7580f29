package core

import (
	"context"
	"errors"
)

func (r *run) lagrangian(context.Context) (StopReason, error) { return "", errors.New("not built yet") }
