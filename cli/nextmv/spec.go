package main

import (
	"errors"
	"flag"
	"fmt"
	"strings"

	"github.com/rps/rps/cli/internal/operation"
	"github.com/rps/rps/core/meshio"
)

// defineSettings adds a flag for each of meshio's settings, and returns the texts that they are given.
//
// The platform passes each option once and with a value. So a switch takes true or false, and what
// rpsctl repeats is a comma list. The app has one input, and therefore no table of nodes.
func defineSettings(flags *flag.FlagSet) map[string]*string {
	texts := map[string]*string{}
	for _, setting := range meshio.Settings() {
		if setting.Name == "nodes" {
			continue
		}
		usage := strings.Replace(setting.Usage, "; repeatable", "; a comma list for several", 1)
		if setting.Form == meshio.Switch {
			usage = "`true` to " + usage
		}
		texts[setting.Name] = flags.String(setting.Name, "", usage)
	}
	return texts
}

// zeroIsUnset are the options for which 0, like an empty text for any, leaves the setting to its default.
var zeroIsUnset = map[string]bool{"range": true, "channels": true, "interference-range": true,
	"interference-hops": true}

// parseSpec returns the settings that were given, as a spec and as flags.
func parseSpec(texts map[string]*string) (spec meshio.Spec, given meshio.Flags, err error) {
	given = meshio.Flags{}
	for _, setting := range meshio.Settings() {
		text := texts[setting.Name]
		if text == nil || *text == "" || zeroIsUnset[setting.Name] && strings.Trim(*text, "0.") == "" {
			continue
		}
		values := []string{*text}
		if setting.Form == meshio.Repeated || setting.Form == meshio.List {
			values = strings.Split(*text, ",")
		}
		if err := spec.Set(setting.Name, values...); err != nil {
			return spec, nil, fmt.Errorf("-%s cannot be %q; %w", setting.Name, *text, err)
		}
		given[setting.Name] = values
	}
	return spec, given, nil
}

// inheritSpec takes over an earlier result's settings where none is given.
func inheritSpec(earlier *meshio.ResultFile, own meshio.Spec, given meshio.Flags) (meshio.Spec, error) {
	spec, _, err := earlier.Spec(given)
	if err != nil {
		return spec, fmt.Errorf(`"from": %w`, err)
	}
	if spec.NodesFile != "" {
		return spec, errors.New(`"from" was made with --nodes, which the app cannot read; ` +
			`put that table's values in the network, and remove "nodes" from the result's "flags"`)
	}
	return operation.Renew(spec, own), nil
}

// describeSettings gives the settings for the output's options: as they were typed, or as numbers.
func describeSettings(texts map[string]*string, spec meshio.Spec) map[string]any {
	described := map[string]any{}
	for name, text := range texts {
		described[name] = *text
	}
	described["packets"] = 1
	if spec.Packets != nil {
		described["packets"] = *spec.Packets
	}
	described["range"] = spec.Range
	described["drop-unreachable"] = spec.DropUnreachable
	described["channels"] = spec.Radio.Channels
	described["interference-range"] = spec.Radio.InterferenceRange
	described["interference-hops"] = spec.Radio.InterferenceHops
	return described
}
