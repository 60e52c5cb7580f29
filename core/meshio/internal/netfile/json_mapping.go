package netfile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/jsonscan"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/netgraph"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

const (
	// sampledItems is how many of a list's objects are looked at, to guess what its keys hold.
	sampledItems = 2000
	// maxLists and maxColumnKeys bound the lists and keys among which a mapping is sought.
	maxLists      = 20
	maxColumnKeys = 50
	// maxTrials is how many guesses are tried, each by reading the whole file.
	maxTrials = 3
)

// jsonList is a list of objects somewhere in a document, as columns.
type jsonList struct {
	// path is "" for the document itself.
	path  string
	items int
	// keys are those of the objects, and with a dot those of the objects inside them.
	keys []string
	// plain has each key's texts and numbers, and listed the ids in its lists.
	plain, listed map[string][]string
	// pairs says that the items are lists, such as a link's two ends.
	pairs bool
}

// findLists gathers the lists of objects, at any depth.
func findLists(v jsonscan.Value, path string, found []*jsonList) []*jsonList {
	if first := v.First(); len(found) < maxLists && (first.IsObject() || first.IsArray() || first.IsString()) {
		return append(found, newJSONList(v, path))
	}
	for key, inner := range v.Members() {
		found = findLists(inner, strings.TrimPrefix(path+"."+key, "."), found)
	}
	return found
}

func newJSONList(v jsonscan.Value, path string) *jsonList {
	l := &jsonList{path: path, plain: map[string][]string{}, listed: map[string][]string{}, pairs: v.First().IsArray()}
	for index, item := range v.Elements() {
		if index == sampledItems {
			break
		}
		l.items++
		if item.IsString() {
			l.add("id", item)
		}
		for key, value := range item.Members() {
			l.add(key, value)
			for innerKey, inner := range value.Members() {
				l.add(key+"."+innerKey, inner)
			}
		}
	}
	return l
}

func (l *jsonList) add(key string, v jsonscan.Value) {
	if !slices.Contains(l.keys, key) {
		if len(l.keys) == maxColumnKeys {
			return
		}
		l.keys = append(l.keys, key)
	}
	switch {
	case v.IsArray():
		for index, element := range v.Elements() {
			if id, err := jsonscan.ID(element); err == nil && index < sampledItems {
				l.listed[key] = append(l.listed[key], id)
			}
		}
	case v.IsString() || !v.IsNull() && textscan.IsNumber(v.Raw):
		l.plain[key] = append(l.plain[key], jsonscan.Spelling(v))
	}
}

// byName orders keys by how well they name a field in a table's header. The others come last.
func byName(keys []string, f netgraph.Field, known []netgraph.Synonyms) []string {
	s := known[slices.IndexFunc(known, func(s netgraph.Synonyms) bool { return s.Field == f })]
	rank := func(key string) (best uint) {
		best = ^uint(0) // as is a rank of -1
		for part := range strings.SplitSeq(key, ".") {
			best = min(best, uint(s.Rank(part)))
		}
		return best
	}
	return slices.SortedStableFunc(slices.Values(keys), func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
}

// idKeys are those under which every object has a value of its own, the best-named first.
func (l *jsonList) idKeys() []string {
	return slices.DeleteFunc(byName(l.keys, netgraph.FieldID, netgraph.NodeColumns), func(key string) bool {
		coordinate := netgraph.AttributeField(key) != netgraph.FieldIgnored
		return coordinate || len(slices.Compact(slices.Sorted(slices.Values(l.plain[key])))) < l.items
	})
}

// endKey is the key that is named like one of a link's ends, or else the id within such an object; or "".
func (l *jsonList) endKey(end netgraph.Field) string {
	columns, _ := netgraph.MatchColumns(l.keys, netgraph.LinkColumns, &netgraph.Mapping{})
	if !columns.Has(end) {
		return ""
	}
	key := l.keys[columns.Column(end)]
	candidates := slices.DeleteFunc(byName(l.keys, netgraph.FieldID, netgraph.NodeColumns), func(inner string) bool {
		return inner != key && !strings.HasPrefix(inner, key+".") || len(l.plain[inner]) < l.items
	})
	return cmp.Or(candidates...)
}

// guess is a --map, and how much speaks for it.
type guess struct {
	keys  map[string]string
	merit int
}

// guessMappings lists ways to read a document as nodes and links, the likeliest first. Links whose ends
// are the nodes' ids count for most.
func guessMappings(top jsonscan.Value) (guesses []guess) {
	lists := findLists(top, "", nil)
	for _, nodes := range lists {
		for _, idKey := range nodes.idKeys() {
			guesses = append(guesses, guessLinks(nodes, idKey, lists))
		}
	}
	for _, links := range lists {
		source := links.endKey(netgraph.FieldSource)
		target := links.endKey(netgraph.FieldTarget)
		if source != "" && target != "" && source != target {
			guesses = append(guesses,
				guess{map[string]string{"links": links.path, "source": source, "target": target}, 1})
		}
	}
	slices.SortStableFunc(guesses, func(a, b guess) int { return b.merit - a.merit })
	return guesses
}

// guessLinks looks for links between the nodes that have their ids under idKey.
func guessLinks(nodes *jsonList, idKey string, lists []*jsonList) guess {
	g := guess{keys: map[string]string{"nodes": nodes.path, "id": idKey}}
	ids := map[string]bool{}
	for _, id := range nodes.plain[idKey] {
		ids[id] = true
	}
	// Where the list of nodes was cut short, any match will do.
	holdsIDs := func(values []string) bool {
		unknown := len(slices.DeleteFunc(slices.Clone(values), func(id string) bool { return ids[id] }))
		return 2*unknown < len(values) || nodes.items == sampledItems && unknown < len(values)
	}
	for _, links := range lists {
		ends := slices.DeleteFunc(slices.Clone(links.keys),
			func(key string) bool { return !holdsIDs(links.plain[key]) })
		switch {
		case links == nodes:
		case len(ends) >= 2:
			source := byName(ends, netgraph.FieldSource, netgraph.LinkColumns)[0]
			ends = slices.DeleteFunc(ends, func(key string) bool { return key == source })
			g.keys["source"] = source
			g.keys["target"] = byName(ends, netgraph.FieldTarget, netgraph.LinkColumns)[0]
			g.keys["links"] = links.path
			g.merit = 3
			return g
		case links.pairs && g.merit == 0:
			g.keys["links"] = links.path
			g.merit = 2
		}
	}
	for _, key := range byName(nodes.keys, netgraph.FieldTargets, netgraph.LinkColumns) {
		if g.merit == 0 && holdsIDs(nodes.listed[key]) {
			g.keys["targets"] = key
			g.merit = 2
		}
	}
	return g
}

// mapRemedy ends a message about keys that were not understood. It gives a --map only if that reads the file.
// needsLinks says that one which finds no links is no help.
func (r *nodeLinkReader) mapRemedy(needsLinks bool) (remedy string, found bool) {
	var guesses []guess
	if !r.isTrial {
		guesses = guessMappings(r.top)
	}
	for _, g := range guesses[:min(len(guesses), maxTrials)] {
		keys := map[string]string{}
		maps.Copy(keys, r.Options.Map)
		var pairs []string
		for _, field := range []string{"nodes", "id", "links", "source", "target", "targets"} {
			delete(keys, field)
			if key := g.keys[field]; key != "" && key != field {
				keys[field] = key
				pairs = append(pairs, field+"="+key)
			}
		}
		for _, field := range slices.Sorted(maps.Keys(keys)) {
			if g.keys[field] == "" {
				pairs = append(pairs, field+"="+keys[field])
			}
		}
		if len(pairs) > 0 && r.readsWith(keys, needsLinks) {
			return fmt.Sprintf("to say which is which, add --map %s", message.ShellList(pairs)), true
		}
	}
	return "say which is which with --map, whose fields are nodes, id, links, source, target and targets", false
}

// readsWith reports whether the document reads under another --map, with each node listed once.
func (r *nodeLinkReader) readsWith(keys map[string]string, needsLinks bool) bool {
	trial, err := netgraph.NewBuilder(r.Ctx,
		netgraph.Options{Map: keys, Decimal: r.Options.Decimal, Range: r.Options.Range})
	if err != nil {
		return false
	}
	trial.IsNodeTable = r.IsNodeTable
	reader := newNodeLinkReader(trial, &document{text: r.lines.Text, json: r.top})
	reader.isTrial = true
	return reader.read() == nil && !trial.HasRepeats() && (trial.LinkCount() > 0 || !needsLinks)
}
