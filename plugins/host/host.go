// Package host finds, launches, supervises, checks and races solver backends.
//
// Every backend runs as a process of its own, which is launched on first use
// and cannot outlive this one. Nothing that it says is taken on trust: each
// point is checked against the model, and a bound or verdict that a known point
// refutes is withdrawn.
package host

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/hashicorp/go-hclog"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/backend"
)

// Config says where backends are and how long to wait for them.
type Config struct {
	// Builtins are served by this executable. They take precedence over plugins
	// of the same name.
	Builtins []Builtin
	// BuiltinArgs, followed by a built-in's name, are the arguments that make
	// this executable call [backend.Serve] on it.
	BuiltinArgs []string
	// PluginDirs are searched for rps-backend-NAME executables, before the
	// folders of RPS_PLUGIN_PATH and the absolute ones of PATH.
	PluginDirs []string
	// Installs maps the name of a plugin that may be absent to the command that
	// installs it. Such a plugin is listed as unavailable while it is not found.
	Installs map[string]string
	// Logger receives the plugins' logs and the host's warnings. Nil discards them.
	Logger hclog.Logger

	// StartTimeout is how long a plugin may take to start, and then to describe
	// itself. The default is 15 s.
	StartTimeout time.Duration
	// StopGrace is how long a solve may run on after its context has ended,
	// before the host gives up on it. The default is half a second.
	StopGrace time.Duration
}

// Builtin is a backend that is compiled into this executable.
type Builtin struct {
	Name string
	// Backend is only asked to describe itself, which saves a launch.
	Backend backend.Backend
}

// Host opens backends. It holds no resources and is safe for concurrent use.
type Host struct{ config Config }

// New returns a host. It touches no file and launches nothing.
func New(config Config) *Host {
	config.StartTimeout = cmp.Or(config.StartTimeout, 15*time.Second)
	config.StopGrace = cmp.Or(config.StopGrace, 500*time.Millisecond)
	if config.Logger == nil {
		config.Logger = hclog.NewNullLogger()
	}
	return &Host{config}
}

// Open returns the checked backend that spec names: a built-in, a plugin's name
// or path, or "attach:" and the socket of a plugin in debug mode. A comma list
// races them, and gives a setting called NAME.KEY to that backend alone, as KEY.
//
// Open launches nothing. It returns a [*MissingError] for a plugin that is not
// found or a built-in that is unavailable, and other errors for a file that may
// not be run. A built-in that ctx's deadline cuts short is asked again on first use.
func (h *Host) Open(ctx context.Context, spec string) (*Backend, error) {
	names := strings.Split(spec, ",")
	if isPath(spec) && isFile(spec) {
		names = []string{spec}
	}
	b := &Backend{}
	for _, name := range names {
		p, err := h.open(ctx, strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		if !slices.ContainsFunc(b.plugins, func(q *plugin) bool { return q.name == p.name && q.path == p.path }) {
			b.plugins = append(b.plugins, p)
		}
	}
	b.solver = b.plugins[0]
	if len(b.plugins) > 1 {
		r := &portfolio{log: h.config.Logger, quorum: 1}
		for _, p := range b.plugins {
			r.members = append(r.members, &member{name: p.name, backend: p})
		}
		b.solver = r
	}
	return b, nil
}

// OpenRaw opens one backend as Open does, but for testing it: its answers are
// neither checked nor completed, it is left to keep Options.TimeLimit by itself,
// and overrunning Config.StopGrace is an error.
func (h *Host) OpenRaw(ctx context.Context, spec string) (*Backend, error) {
	b, err := h.Open(ctx, spec)
	if err != nil {
		return nil, err
	}
	if len(b.plugins) > 1 {
		return nil, errors.New("a race cannot be tested as one backend; name them one at a time")
	}
	b.plugins[0].raw, b.plugins[0].info = true, nil
	return b, nil
}

func (h *Host) open(ctx context.Context, name string) (*plugin, error) {
	i := slices.IndexFunc(h.config.Builtins, func(b Builtin) bool { return b.Name == name })
	if i < 0 {
		return h.locate(name)
	}
	p := &plugin{config: &h.config, name: name, builtin: true}
	info, err := h.config.Builtins[i].Backend.Describe(hclog.WithContext(ctx, h.config.Logger.Named(name)))
	if err != nil {
		return nil, p.blame(err)
	}
	if info.Unavailable != "" && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		h.config.Logger.Warn("a backend did not describe itself in time", "backend", name, "reason", info.Unavailable)
		return p, nil
	}
	p.info = &info
	return p, p.missing()
}

// Entry is a backend that was found.
type Entry struct {
	// Name is what selects it.
	Name string
	// Path is its executable. It is empty for a built-in.
	Path string
	// Info is what it says of itself. If it could not be asked, Err says why, and
	// so does Info.Unavailable.
	Info backend.Info
	Err  error
}

// List describes the built-ins, the plugins that are found, and then the others
// of Config.Installs. It launches each plugin briefly, and one that is broken
// does not affect the others.
func (h *Host) List(ctx context.Context) []Entry {
	entries := h.discover()
	for _, name := range slices.Sorted(maps.Keys(h.config.Installs)) {
		if !slices.ContainsFunc(entries, func(e Entry) bool { return e.Name == name }) {
			entries = append(entries, Entry{Name: name})
		}
	}
	var all sync.WaitGroup
	for i := range entries {
		e := &entries[i]
		all.Go(func() {
			e.Info, e.Err = h.describe(ctx, e.Name)
			if e.Err != nil {
				e.Info = backend.Info{Name: e.Name, Unavailable: e.Err.Error()}
			}
			var missing *MissingError
			if errors.As(e.Err, &missing) && missing.Install != "" {
				e.Info.Unavailable = missing.Reason
				e.Info.Install = missing.Install
			}
		})
	}
	all.Wait()
	return entries
}

func (h *Host) describe(ctx context.Context, name string) (backend.Info, error) {
	p, err := h.open(ctx, name)
	if p == nil {
		return backend.Info{}, err
	}
	info, err := p.Describe(ctx)
	return info, errors.Join(err, p.close())
}

// Backend is an opened backend, or a race of several. It must be closed.
//
// Its sessions send each Update with the next Solve, so a plugin's refusal of a
// valid change is reported there. A Solve that fails because the plugin crashed
// returns the best checked point beside the error, and the next Load launches
// the plugin afresh.
type Backend struct {
	solver  backend.Backend
	plugins []*plugin
}

// Name returns the backend's name, or the names of a race joined by commas.
func (b *Backend) Name() string {
	names := make([]string, len(b.plugins))
	for i, p := range b.plugins {
		names[i] = p.name
	}
	return strings.Join(names, ",")
}

// RequireConfirmation makes a race give a verdict or a bound only once two of its
// backends agree on it. Call it before Load. It is an error if b is no race.
func (b *Backend) RequireConfirmation() error {
	p, racing := b.solver.(*portfolio)
	if !racing {
		return errors.New(b.Name() + " cannot confirm itself; name two or more backends")
	}
	p.quorum = 2
	return nil
}

// Describe implements [backend.Backend].
func (b *Backend) Describe(ctx context.Context) (backend.Info, error) { return b.solver.Describe(ctx) }

// Load implements [backend.Backend].
func (b *Backend) Load(ctx context.Context, model *modelfmt.Model) (backend.Session, error) {
	return b.solver.Load(ctx, model)
}

// Missing returns a [*MissingError] if a plugin has, since it was launched, said
// that it is unavailable, or proved to be no program or of another protocol
// version. It launches nothing.
func (b *Backend) Missing() error {
	for _, p := range b.plugins {
		if err := p.missing(); err != nil {
			return err
		}
	}
	return nil
}

// Close ends the backend's processes and those that they started, and removes
// their temporary files. Calls in flight fail. An attached plugin keeps running.
func (b *Backend) Close() error {
	errs := make([]error, len(b.plugins))
	var all sync.WaitGroup
	for i, p := range b.plugins {
		all.Go(func() { errs[i] = p.close() })
	}
	all.Wait()
	return errors.Join(errs...)
}

// MissingError says that a backend is not installed, or lacks something it needs.
type MissingError struct {
	Name   string
	Reason string
	// Install is the command that installs it, if one is known.
	Install string
}

func (e *MissingError) Error() string {
	text := "backend " + e.Name + " is not available: " + e.Reason
	if e.Install != "" {
		text += "; install it with: " + e.Install
	}
	return text
}
