package proof

import (
	"slices"
)

// source is a node with packets, and the labels that are left to it. It is read-only.
type source struct {
	node   int
	labels []vector
	// least has the least of each number over the labels, if there are any.
	least vector
}

func (l *pathLeaf) newSource(v int, labels []vector) source {
	s := source{node: v, labels: labels}
	if l.spend(arcWork + (1+len(labels))*(1+len(l.budget))); len(labels) > 0 {
		s.least = slices.Clone(labels[0])
		for _, label := range labels[1:] {
			for j, weight := range label {
				s.least[j] = min(s.least[j], weight)
			}
		}
	}
	return s
}

// keep returns the source with only the labels that pass a test.
func (l *pathLeaf) keep(s source, test func(label vector) bool) source {
	l.spend(len(s.labels) * (1 + len(l.budget)))
	fails := func(label vector) bool { return !test(label) }
	if !slices.ContainsFunc(s.labels, fails) {
		return s
	}
	l.spend(keptWork * len(s.labels))
	return l.newSource(s.node, slices.DeleteFunc(slices.Clone(s.labels), fails))
}

// refuteChoices checks the entries of Splits for one case, and moves past them. It may change sources.
func (l *pathLeaf) refuteChoices(sources []source, depth int) {
	if l.next == len(l.Splits) {
		refuse("entry %d of its splits is missing, so a case is left open", l.next)
	}
	limit(int64(depth), maxDepth, "nested splits")
	entry, open := l.Splits[l.next], l.filter(sources)
	switch {
	case len(entry) == 0 && open:
		refuse("at entry %d of its splits, each source still has a path that fits in %d slots", l.next, l.slots)
	case len(entry) == 0:
		l.next++
		return
	case len(entry) != 3:
		refuse("entry %d of its splits must have 3 numbers or none", l.next)
	}
	l.spend(len(l.Cuts) + 4*keptWork*len(sources))
	v := at(l.listed, entry[0], "node")
	k := slices.IndexFunc(sources, func(s source) bool { return s.node == v })
	j := slices.IndexFunc(l.Cuts, func(cut int) bool { return int64(cut) == entry[1] })
	if k < 0 || j < 0 {
		refuse("entry %d of its splits must name a node with packets, and one of its cuts", l.next)
	}
	l.next++
	for _, above := range []bool{false, true} {
		part := slices.Clone(sources)
		part[k] = l.keep(sources[k], func(label vector) bool { return label[j] > entry[2] == above })
		l.refuteChoices(part, depth+1)
	}
}

// filter drops the labels that break a budget even if each other source adds its least, until
// there are none. It reports whether each source still has a label.
func (l *pathLeaf) filter(sources []source) bool {
	slack, most := slices.Clone(l.budget), make(vector, len(l.budget))
	for changed := true; changed; {
		l.spend(arcWork * (1 + len(sources)) * (1 + len(l.budget)) / 2)
		copy(slack, l.budget)
		for _, s := range sources {
			if len(s.labels) == 0 {
				return false
			}
			for j, least := range s.least {
				if slack[j] -= mul(least, l.packets(s.node)); slack[j] < 0 {
					return false
				}
			}
		}
		changed = false
		for k, s := range sources {
			if len(s.labels) == 1 {
				continue
			}
			for j, least := range s.least {
				most[j] = least + slack[j]/l.packets(s.node)
			}
			sources[k] = l.keep(s, func(label vector) bool { return label.within(most) })
			changed = changed || len(sources[k].labels) < len(s.labels)
		}
	}
	return true
}
