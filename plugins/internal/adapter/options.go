package adapter

import (
	"context"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/hashicorp/go-hclog"
)

// Option is a setting of the solver's own. Value may be empty.
type Option struct{ Name, Value string }

// These keep an option from being read as two, or as a file to open.
var (
	optionName  = regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]*$`)
	optionValue = regexp.MustCompile(`^(-?[0-9.][0-9.eE+-]*|[A-Za-z][A-Za-z0-9_]*)?$`)
)

func (d Driver) options(params map[string]string) ([]Option, error) {
	var options []Option
	for _, key := range slices.Sorted(maps.Keys(params)) {
		o := Option{Name: strings.TrimLeft(key, "-"), Value: params[key]}
		if !optionName.MatchString(o.Name) || !optionValue.MatchString(o.Value) {
			return nil, fmt.Errorf("option %q=%q is malformed; give a name, and one number or word as its value", key, o.Value)
		}
		if d.Refuses(o.Name) {
			return nil, fmt.Errorf("option %q is not passed on, because it would spoil the answer or the exchange of files; leave it out", key)
		}
		options = append(options, o)
	}
	return options, nil
}

// unvetted returns the options that are not known to leave a proof sound.
func (d Driver) unvetted(options []Option, version string) (names []string) {
	for _, o := range options {
		if !d.Steers(o, version) {
			names = append(names, strings.TrimSuffix(o.Name+"="+o.Value, "="))
		}
	}
	return names
}

// warnOnce tells the user of each unvetted option, the first time that it is used.
func (a *adapter) warnOnce(ctx context.Context, unvetted []string) {
	for _, name := range unvetted {
		if _, told := a.warned.LoadOrStore(name, true); !told {
			hclog.FromContext(ctx).Warn("the option " + name + " is not known to leave a proof sound, so the answer will be at most feasible")
		}
	}
}
