package native

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/rps/rps/plugins/native/internal/search"
)

// parseParams reads the backend's own settings.
func parseParams(params map[string]string) (search.Settings, error) {
	var settings search.Settings
	for _, key := range slices.Sorted(maps.Keys(params)) {
		var err error
		switch value := params[key]; key {
		case "presolve":
			settings.NoPresolve, err = isOff(key, value)
		case "cuts":
			settings.NoCuts, err = isOff(key, value)
		case "heuristics":
			settings.NoHeuristics, err = isOff(key, value)
		case "node_limit":
			if settings.NodeLimit, err = strconv.Atoi(value); err != nil || settings.NodeLimit < 1 {
				err = fmt.Errorf("native option node_limit is %q; give a whole number from 1", value)
			}
		default:
			err = fmt.Errorf("native has no option %q; it has presolve, cuts, heuristics and node_limit", key)
		}
		if err != nil {
			return settings, err
		}
	}
	return settings, nil
}

func isOff(key, value string) (bool, error) {
	switch value {
	case "on", "true":
		return false, nil
	case "off", "false":
		return true, nil
	}
	return false, fmt.Errorf("native option %s is %q; give on or off", key, value)
}
