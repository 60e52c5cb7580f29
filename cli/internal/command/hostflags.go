package command

import (
	"errors"
	"os"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/backends"
	"github.com/rps/rps/core"
	"github.com/rps/rps/plugins/host"
)

// hostFlags is --plugin-dir, for every command that finds backends.
type hostFlags struct {
	pluginDirs []string
}

func (f *hostFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.pluginDirs, "plugin-dir", nil,
		"look in this `dir` for rps-backend-NAME, before RPS_PLUGIN_PATH and PATH; repeatable")
	completeWithFolders(cmd, "plugin-dir")
}

func (f *hostFlags) host(cmd *cobra.Command) *host.Host {
	for _, dir := range f.pluginDirs {
		if info, err := os.Stat(dir); err != nil || !info.IsDir() {
			warn(cmd, "--plugin-dir "+dir+" is not a folder; give the one that holds the plugin")
		}
	}
	return backends.NewHost(f.pluginDirs, newLogger(cmd))
}

// open finds a backend by name, path or comma list, and launches nothing. A
// missing one gives exit 2. The caller closes it.
func (f *hostFlags) open(cmd *cobra.Command, name string) (*host.Backend, error) {
	b, err := f.host(cmd).Open(cmd.Context(), name)
	return b, usageError(err)
}

// completeBackend offers the backends' names for the last item of a comma list.
func (f *hostFlags) completeBackend(cmd *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	earlier := typed[:strings.LastIndex(typed, ",")+1]
	var names []string
	for _, entry := range backends.NewHost(f.pluginDirs, hclog.NewNullLogger()).List(cmd.Context()) {
		if name := earlier + entry.Name; strings.HasPrefix(name, typed) {
			names = append(names, name)
		}
	}
	return names, cobra.ShellCompDirectiveDefault // with no match, a plugin's path
}

// backendFlags adds --backend, for a command that uses one backend or one race.
type backendFlags struct {
	hostFlags
	name    string
	confirm bool
}

const confirmUsage = "in a race, believe a verdict or a bound only once two backends agree on it"

func (f *backendFlags) register(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.name, "backend", backends.Default,
		"the solver: native, highs, cbc, lp_solve, or a plugin's `name` or path; a comma list races them")
	completeBy(cmd, "backend", f.completeBackend)
	cmd.Flags().BoolVar(&f.confirm, "confirm", false, confirmUsage)
	f.hostFlags.register(cmd)
}

// prepare opens the backend, checks its options and creates the folder of
// --keep-files, so that a fault in any is found before the work begins.
func (f *backendFlags) prepare(cmd *cobra.Command, opts core.Options, began time.Time) (*host.Backend, error) {
	if opts.KeepDir != "" {
		if err := os.MkdirAll(opts.KeepDir, os.ModePerm); err != nil {
			return nil, usagef("--keep-files: %w; choose another folder", err)
		}
		if f.name == backends.Default {
			warn(cmd, "--keep-files has no effect here; the native backend writes no files, but 'rpsctl export' writes the model")
		}
	}
	b, err := backends.Open(cmd.Context(), f.host(cmd), f.name, opts, began)
	if err == nil && f.confirm {
		return confirmed(b)
	}
	return b, usageError(err)
}

// confirmed applies --confirm to b, or else closes it.
func confirmed(b *host.Backend) (*host.Backend, error) {
	if err := b.RequireConfirmation(); err != nil {
		return nil, usagef("--confirm: %w", errors.Join(err, b.Close()))
	}
	return b, nil
}
