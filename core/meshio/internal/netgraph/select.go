package netgraph

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// subject is what an attribute belongs to.
type subject int

const (
	ofNode subject = iota
	ofLink
)

var subjectNouns = [...]string{ofNode: "node", ofLink: "link"}

// filter is one --keep: KEY=VALUE,... or KEY!=VALUE,... A node or link without the key is kept.
type filter struct {
	key     string
	values  []string
	negated bool
	// skips has the subject that a prefix of the key rules out.
	skips [2]bool
	// found says that something has the key.
	found bool
}

func parseFilters(texts []string) ([]filter, error) {
	filters := make([]filter, len(texts))
	for k, text := range texts {
		f := &filters[k]
		key, values, _ := strings.Cut(text, "=")
		key, f.negated = strings.CutSuffix(key, "!")
		key, f.skips[ofLink] = strings.CutPrefix(key, "nodes.")
		f.key, f.skips[ofNode] = strings.CutPrefix(key, "links.")
		if f.key == "" || values == "" {
			return nil, fmt.Errorf("--keep cannot use %s; write KEY=VALUE or KEY!=VALUE, "+
				"with commas between several values",
				message.Quote(text))
		}
		f.values = strings.Split(values, ",")
	}
	return filters, nil
}

// rejects reports whether a value is one that the filter leaves out. Yes and no match in any spelling.
func (f *filter) rejects(text string) bool {
	mark, err := ParseMark(text)
	listed := slices.ContainsFunc(f.values, func(value string) bool {
		wanted, errWanted := ParseMark(value)
		isBoolean := strings.EqualFold(value, "true") || strings.EqualFold(value, "false")
		return strings.EqualFold(strings.TrimSpace(value), text) ||
			isBoolean && err == nil && errWanted == nil && mark == wanted
	})
	return listed == f.negated
}

// standing is what a node's or link's attributes say about using it.
type standing struct {
	// rejected says that --keep leaves it out.
	rejected bool
	// idle, unless 0, is 1 + the place in builder.idleStates of a sign that it is out of service.
	idle uint8
}

// idleState is an attribute that marks something as planned, down or offline.
type idleState struct{ key, value string }

// maxIdleStates is how many of them a warning tells apart.
const maxIdleStates = 8

// judge lets --keep, or else the usual signs of being out of service, have their say on an attribute.
func (b *Builder) judge(s *standing, of subject, key, text string) {
	text = strings.TrimSpace(text)
	if !b.JudgesKey(key) || textscan.IsBlank(text) {
		return
	}
	filtered := false
	for k := range b.filters {
		if f := &b.filters[k]; !f.skips[of] && sameKey(f.key, key) {
			f.found = true
			filtered = true
			s.rejected = s.rejected || f.rejects(text)
		}
	}
	if filtered || s.idle != 0 || !isIdleState(key, text) {
		return
	}
	state := idleState{key, strings.ToLower(text)}
	if !slices.Contains(b.idleStates, state) && len(b.idleStates) < maxIdleStates {
		b.idleStates = append(b.idleStates, state)
	}
	s.idle = uint8(slices.Index(b.idleStates, state) + 1)
}

// JudgesKey reports whether an attribute can matter to judge.
func (b *Builder) JudgesKey(key string) bool {
	return stateKind(key) != noState ||
		slices.ContainsFunc(b.filters, func(f filter) bool { return sameKey(f.key, key) })
}

// The kinds of attribute that say whether something is in service.
const (
	noState = iota
	stateInWords
	trueIfWorking
	trueIfIdle
)

func stateKind(key string) int {
	// Only the last word counts, as in is_online or flags.online.
	start := len(key)
	for start > 0 && key[start-1] != '_' && key[start-1] != '.' && key[start-1] != ' ' {
		start--
	}
	switch strings.ToLower(key[start:]) {
	case "status", "state", "operstate", "linkstatus", "stage", "phase", "type":
		return stateInWords
	case "online", "isonline", "active", "isactive", "enabled", "alive", "up", "connected", "installed":
		return trueIfWorking
	case "offline", "isoffline", "inactive", "disabled", "down", "planned":
		return trueIfIdle
	}
	return noState
}

func isIdleState(key, text string) bool {
	kind := stateKind(key)
	switch kind {
	case noState:
		return false
	case stateInWords:
		switch textscan.Squeeze(text) {
		case "planned", "planning", "potential", "proposed", "interested", "down", "offline", "dead", "inactive",
			"disabled", "disconnected", "poweredoff", "decommissioned", "abandoned", "removed", "retired", "failed":
			return true
		}
		return false
	}
	// A number under "up" or "down" is a speed or a load.
	lower := strings.ToLower(key)
	if textscan.IsNumber(text) && (strings.HasSuffix(lower, "up") || strings.HasSuffix(lower, "down")) {
		return false
	}
	mark, err := ParseMark(text)
	return err == nil && (mark == 1) == (kind == trueIfIdle)
}

// rejectedIDs are the nodes that --keep leaves out, by what the network or the --nodes file says of them.
// A gateway that a flag names stays.
func (b *Builder) rejectedIDs(table *Builder) map[string]bool {
	rejected := map[string]bool{}
	for _, file := range []*Builder{b, table} {
		for i := 0; file != nil && i < len(file.Nodes); i++ {
			if n := &file.Nodes[i]; n.rejected {
				rejected[n.ID] = true
			}
		}
	}
	for _, id := range b.Options.Gateways {
		delete(rejected, id)
	}
	return rejected
}

// checkFilters refuses a key that nothing has, and says what the filters did.
func (b *Builder) checkFilters(rejectedNodes int) error {
	for _, f := range b.filters {
		if !f.found {
			var keys Keys
			keys.merge(&b.NodeKeys)
			keys.merge(&b.LinkKeys)
			return fmt.Errorf("--keep: no node or link has a value for %s; %s", message.Quote(f.key), keys.Remedy())
		}
	}
	rejectedLinks := 0
	for _, l := range b.links {
		if l.rejected {
			rejectedLinks++
		}
	}
	if len(b.filters) > 0 {
		b.Warnf("--keep left out %s and %s", message.Count(rejectedNodes, "node"), message.Count(rejectedLinks, "link"))
	}
	return nil
}

// warnOfIdle counts the nodes and links that are used, though the file marks them as out of service.
func (b *Builder) warnOfIdle() {
	var counts [2][maxIdleStates + 1]int
	for i := range b.Nodes {
		counts[ofNode][b.Nodes[i].idle]++
	}
	for _, l := range b.links {
		if l.wanted && !l.rejected && min(b.nodeOf[l.from], b.nodeOf[l.to]) >= 0 {
			counts[ofLink][l.idle]++
		}
	}
	for of, byState := range counts {
		total := byState[0]
		var found, flags []string
		for k, state := range b.idleStates {
			if count := byState[k+1]; count > 0 {
				total += count
				found = append(found, fmt.Sprintf("%d with %s %s",
					count, message.Quote(state.key), message.Quote(state.value)))
				flags = append(flags, "--keep "+message.ShellWord(state.key+"!="+state.value))
			}
		}
		if len(found) > 0 {
			b.Warnf("used all %s, even %s; to leave those out, add %s",
				message.Count(total, subjectNouns[of]), strings.Join(found, ", "), strings.Join(flags, " "))
		}
	}
}

// JudgeLink takes a link's attribute for --keep, and as a sign that the link is out of service.
func (b *Builder) JudgeLink(l *Link, key, text string) { b.judge(&l.standing, ofLink, key, text) }
