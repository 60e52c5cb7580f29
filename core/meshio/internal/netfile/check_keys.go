package netfile

import (
	"fmt"
	"slices"
)

// warnOfUnreadKeys points out a key that would hold a field in a table's header,
// if that field matters and no node has it.
func (b *builder) warnOfUnreadKeys() {
	keys := b.NodeKeys.Names()
	found, _ := matchColumns(keys, nodeColumns, &mapping{})
	unplaced := b.opts.Measured() && b.Stating(X)+b.Stating(Latitude) == 0
	for _, c := range []struct {
		fields  []Field
		what    string
		matters bool
		fits    func(*keyValues) bool
	}{
		{[]Field{Packets}, "loads", true, (*keyValues).counts},
		{[]Field{Gateway}, "gateway marks", len(b.opts.Gateways) == 0, (*keyValues).marks},
		{[]Field{X, Y}, "positions", unplaced, (*keyValues).numeric},
		{[]Field{Latitude, Longitude}, "positions", unplaced, (*keyValues).numeric},
		{[]Field{Z}, "heights", b.opts.Measured(), (*keyValues).numeric},
	} {
		var names, flags []string
		for _, f := range c.fields {
			if k := found.column(f); c.matters && k >= 0 && attributeField(keys[k]) != f && b.Stating(f) == 0 &&
				!b.isNamed(keys[k]) && c.fits(b.NodeKeys.seen[keys[k]]) {
				names, flags = append(names, keys[k]), append(flags, f.String()+"="+keys[k])
			}
		}
		if len(names) == len(c.fields) {
			b.Warnf("ignored the nodes' %s; if those are the %s, add --map %s", List(names), c.what, shellList(flags))
		}
	}
	for _, key := range keys {
		if unplaced && b.NodeKeys.seen[key].hasPosition {
			b.Warnf("ignored the nodes' %s; if it holds longitude and latitude, add --map %s, and if x and y, --map %s",
				Quote(key), shellWord("lon="+key+".0,lat="+key+".1"), shellWord("x="+key+".0,y="+key+".1"))
		}
	}
	if slices.ContainsFunc(b.LinkKeys.Names(), func(key string) bool { return attributeField(key) == Packets }) && b.Stating(Packets) == 0 {
		b.Warnf(`ignored the links' "packets"; give the nodes' loads with --nodes`)
	}
}

func (v *keyValues) numeric() bool { return !v.hasText }
func (v *keyValues) counts() bool  { return !v.hasText && !v.hasFraction && v.smallest >= 0 }
func (v *keyValues) marks() bool   { return v.hasTrue || v.counts() && v.largest == 1 }

// checkMapping refuses a key of --map that the file lacks.
func (b *builder) checkMapping() error {
	for f, key := range b.mapping.keys {
		if key != "" && !b.mapping.used[f] {
			keys := &b.NodeKeys
			if Field(f) >= fieldSource {
				keys = &b.LinkKeys
			}
			return fmt.Errorf("--map %s: the file has no %s there; %s", Field(f), Quote(key), keys.Remedy())
		}
	}
	return nil
}

// Remedy ends a message about a key that is missing.
func (k *Keys) Remedy() string {
	if len(k.seen) == 0 {
		return "omit the flag, or add that attribute or column"
	}
	return "choose from " + listKeys(k.Names())
}

// UnusedQuality finds a key that looks like link quality, and the value of --pdr that reads it.
func (g *Graph) UnusedQuality() (key, flag string) {
	for _, key := range g.LinkKeys.Names() {
		v, flag := g.LinkKeys.seen[key], withoutDirection(key)
		for _, end := range []string{"source_", "target_"} {
			if other := g.LinkKeys.seen[end+flag]; other != nil {
				v = &keyValues{smallest: min(v.smallest, other.smallest), largest: max(v.largest, other.largest), hasText: v.hasText || other.hasText}
			}
		}
		switch {
		case !isQualityKey(key) || v.hasText || v.smallest < 0 || v.largest > 255 && !isETX(key) || v.smallest == 1 && v.largest == 1:
			continue
		case isETX(key) && v.smallest >= 1:
			flag = "1/" + flag
		case isETX(key):
			continue
		case v.largest > 100:
			flag += "/255"
		case v.largest > 1:
			flag += "/100"
		}
		return key, shellWord(flag)
	}
	return "", ""
}
