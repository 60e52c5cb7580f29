package host

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/pb"
)

// slowLaunch is the wait for a handshake that is worth a warning when a time
// limit ends it, before Config.StartTimeout can.
const slowLaunch = 500 * time.Millisecond

var (
	errClosed = errors.New("it has been closed")
	// errDismissed ends an idle instance, which is given time to exit by itself.
	errDismissed = fmt.Errorf("%w while idle", errClosed)
)

// plugin is one backend. It launches a process when one is needed, and another
// if that one crashes or hangs. A launch that fails is not tried again.
type plugin struct {
	config   *Config
	name     string
	path     string // the executable, or the socket if attached
	builtin  bool
	attached bool
	raw      bool

	mu   sync.Mutex
	info *backend.Info
	// unfit is why the file is no backend for this host, once a launch has shown it.
	unfit error
	// instances have yet to be cleaned up. Only the last takes new work.
	instances []*instance
	closed    bool
}

func (p *plugin) Describe(ctx context.Context) (backend.Info, error) {
	if info := p.knownInfo(); info != nil {
		return *info, nil
	}
	began := time.Now()
	in, err := p.acquire(ctx)
	if waited := time.Since(began); errors.Is(err, context.DeadlineExceeded) && waited >= slowLaunch && !p.builtin {
		p.config.Logger.Warn("time ran out before a plugin's handshake; "+notAPlugin, "path", p.path, "waited", waited.Round(time.Millisecond))
	}
	if _, unfit := errors.AsType[unfitError](err); unfit && !p.builtin {
		p.mu.Lock()
		p.unfit = err
		p.mu.Unlock()
	}
	if err != nil {
		return backend.Info{}, p.blame(err)
	}
	call, cancel := context.WithTimeout(ctx, p.config.StartTimeout)
	defer cancel()
	message, err := in.client.Describe(call, &pb.DescribeRequest{})
	hung := err != nil && limitOf(ctx) == backend.NoLimit && limitOf(call) != backend.NoLimit
	defer p.release(in, hung)
	switch {
	case hung:
		return backend.Info{}, p.blame(fmt.Errorf("it did not describe itself within %v", p.config.StartTimeout))
	case err != nil && limitOf(ctx) != backend.NoLimit:
		<-ctx.Done()
		return backend.Info{}, p.blame(ctx.Err())
	case err != nil:
		return backend.Info{}, p.blame(in.explain(err))
	}
	info := infoOf(message)
	p.mu.Lock()
	defer p.mu.Unlock()
	p.info = &info
	return info, nil
}

func (p *plugin) Load(ctx context.Context, model *modelfmt.Model) (backend.Session, error) {
	if err := model.Validate(); err != nil {
		return nil, err
	}
	if _, err := p.Describe(ctx); err != nil {
		return nil, err
	}
	if err := p.missing(); err != nil {
		return nil, err
	}
	s := &session{plugin: p, model: model.Clone()}
	if err := s.open(ctx); err != nil {
		return nil, p.blame(err)
	}
	return s, nil
}

func (p *plugin) knownInfo() *backend.Info {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.info
}

// missing returns a *MissingError if the backend is known to be unavailable.
func (p *plugin) missing() error {
	p.mu.Lock()
	defer p.mu.Unlock()
	switch {
	case p.unfit != nil:
		return &MissingError{Name: p.name, Reason: p.unfit.Error()}
	case p.info != nil && p.info.Unavailable != "":
		return &MissingError{Name: p.name, Reason: p.info.Unavailable, Install: p.info.Install}
	}
	return nil
}

// blame makes err name the backend, once.
func (p *plugin) blame(err error) error {
	if strings.HasPrefix(err.Error(), p.name+" ") {
		return fmt.Errorf("backend %w", err)
	}
	return fmt.Errorf("backend %s: %w", p.name, err)
}

// acquire returns a running instance, which the caller must release. If ctx ends
// first, the launch goes on for the next caller.
func (p *plugin) acquire(ctx context.Context) (*instance, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	p.mu.Lock()
	if p.closed {
		p.mu.Unlock()
		return nil, errClosed
	}
	if n := len(p.instances); n == 0 || p.instances[n-1].hung || p.instances[n-1].crashed() {
		p.instances = slices.DeleteFunc(p.instances, func(in *instance) bool { return isDone(in.gone) })
		p.instances = append(p.instances, launch(p))
	}
	in := p.instances[len(p.instances)-1]
	in.users++
	p.mu.Unlock()

	err := in.await(ctx)
	if err != nil {
		p.release(in, false)
		return nil, err
	}
	return in, nil
}

// release ends one use of an instance. One that has hung is killed as soon as no
// other session needs it.
func (p *plugin) release(in *instance, hung bool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	in.users--
	in.hung = in.hung || hung
	if in.hung && in.users == 0 {
		in.end(errHung)
	}
}

func (p *plugin) close() error {
	p.mu.Lock()
	instances := p.instances
	p.closed = true
	for _, in := range instances {
		if in.users == 0 {
			in.end(errDismissed)
		} else {
			// Nobody should wait for work that is not wanted, such as a race's loser.
			in.end(errClosed)
		}
	}
	p.mu.Unlock()
	var errs []error
	for _, in := range instances {
		<-in.gone
		errs = append(errs, in.cleanupErr)
	}
	return errors.Join(errs...)
}

func isDone(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}
