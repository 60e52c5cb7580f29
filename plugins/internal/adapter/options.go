package adapter

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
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
			return nil, fmt.Errorf("option %q is not passed on, because it is not known to leave the answer sound; check its spelling, or leave it out", key)
		}
		options = append(options, o)
	}
	return options, nil
}
