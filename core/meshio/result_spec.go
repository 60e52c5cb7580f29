package meshio

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/rps/rps/core/mesh"
)

// presetFlags are those that --radio stands for.
var presetFlags = []string{"interference", "channels", "headroom", "queue-limit"}

// Spec returns the spec of the result's problem. The given flags, which may be nil, replace the
// result's own. taken are those of the result that remain, for a caller that does not trust it to show.
//
// A result never makes its reader open a file. If the spec has a NodesFile, the caller must supply Nodes.
func (f *ResultFile) Spec(given Flags) (spec Spec, taken Flags, err error) {
	taken = f.recorded()
	// A preset that the solve did not have is given, and so is what it stands for.
	replacesPreset := given["radio"] != nil && !slices.Equal(given["radio"], taken["radio"])
	maps.DeleteFunc(taken, func(name string, _ []string) bool {
		_, isGiven := given[name]
		return isGiven || replacesPreset && slices.Contains(presetFlags, name)
	})
	for _, name := range slices.Sorted(maps.Keys(taken)) {
		switch err := spec.Set(name, taken[name]...); {
		case errors.Is(err, errNoSetting):
			return spec, nil, fmt.Errorf("the result records the flag %q, which is no input or radio flag; "+
				"use the rpsctl that wrote it", name)
		case err != nil:
			return spec, nil, fmt.Errorf("the result's --%s cannot be %q: %w; give --%[1]s yourself",
				name, taken[name], err)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if err := spec.Set(name, given[name]...); err != nil {
			return spec, nil, fmt.Errorf("--%s cannot be %q: %w", name, given[name], err)
		}
	}
	return spec, taken, nil
}

// recorded gathers the settings that the file states, under "flags" or as keys of their own.
func (f *ResultFile) recorded() Flags {
	recorded := Flags{}
	maps.Copy(recorded, f.Flags)
	if !f.keys["flags"] { // as Go programs once wrote it
		for name, number := range f.radioKeys {
			recorded[name] = []string{number.String()}
		}
	}
	if f.Interference != "" {
		recorded["interference"] = []string{string(f.Interference)}
	}
	// The first releases wrote a version, and no reading. A file made by hand may have neither.
	if f.keys["version"] || f.keys["reading"] {
		recorded["reading"] = []string{strconv.Itoa(cmp.Or(f.reading, FirstReading))}
	}
	return recorded
}

// radio writes the settings that made the problem. flags, unless nil, stand in for those of its spec.
func (e *resultEncoder) radio(flags Flags) {
	p := e.res.Problem
	e.member("interference", resultString(string(p.Interference())))
	if p.Channels() > 1 {
		e.member("channels", strconv.Itoa(p.Channels()))
	}
	if p.QueueLimit() > 0 {
		e.member("queue_limit", strconv.Itoa(p.QueueLimit()))
	}
	if headroom := p.Headroom().Float(); headroom != 1 {
		e.member("headroom", resultNumber(headroom))
	}
	e.member("reading", strconv.Itoa(cmp.Or(SourceOf(p).spec.Reading, LatestReading)))
	if flags == nil {
		flags = flagsOf(p)
	}
	if names := slices.Sorted(maps.Keys(flags)); len(names) > 0 {
		e.block("flags", "{}", len(names), func(k int) {
			e.write(resultString(names[k]) + ": " + resultStrings(flags[names[k]]))
		})
	}
}

// flagsOf leaves out the reading, which has a key of its own.
func flagsOf(p *mesh.Problem) Flags {
	spec := SpecOf(p)
	spec.Reading = 0
	return spec.Flags()
}
