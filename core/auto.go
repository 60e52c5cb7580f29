package core

import "context"

func (r *run) auto(context.Context) error { return r.raiseToGatewayBound() }
