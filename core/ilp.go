package core

import (
	"context"
	"errors"
)

func (r *run) ilp(context.Context) error { return errors.New("not built yet") }
