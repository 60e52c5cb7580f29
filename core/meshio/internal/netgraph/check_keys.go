package netgraph

import (
	"fmt"
	"slices"

	"github.com/rps/rps/core/meshio/internal/message"
)

// warnOfUnreadKeys points out a key that would hold a field in a table's header,
// if that field matters and no node has it.
func (b *Builder) warnOfUnreadKeys() {
	keys := b.NodeKeys.Names()
	found, _ := MatchColumns(keys, NodeColumns, &Mapping{})
	unplaced := b.Options.Measured() && b.Stating(X)+b.Stating(Latitude) == 0
	for _, c := range []struct {
		fields  []Field
		what    string
		matters bool
		fits    func(*keyValues) bool
	}{
		{[]Field{Packets}, "loads", true, (*keyValues).counts},
		{[]Field{Gateway}, "gateway marks", len(b.Options.Gateways) == 0, (*keyValues).marks},
		{[]Field{X, Y}, "positions", unplaced, (*keyValues).numeric},
		{[]Field{Latitude, Longitude}, "positions", unplaced, (*keyValues).numeric},
		{[]Field{Z}, "heights", b.Options.Measured(), (*keyValues).numeric},
	} {
		var names, flags []string
		for _, f := range c.fields {
			k := found.Column(f)
			if c.matters && k >= 0 && AttributeField(keys[k]) != f && b.Stating(f) == 0 &&
				!b.IsNamed(keys[k]) && c.fits(b.NodeKeys.seen[keys[k]]) {
				names = append(names, keys[k])
				flags = append(flags, f.String()+"="+keys[k])
			}
		}
		if len(names) == len(c.fields) {
			b.Warnf("ignored the nodes' %s; if those are the %s, add --map %s",
				message.List(names), c.what, message.ShellList(flags))
		}
	}
	for _, key := range keys {
		if unplaced && b.NodeKeys.seen[key].hasPosition {
			b.Warnf("ignored the nodes' %s; if it holds longitude and latitude, add --map %s, and if x and y, --map %s",
				message.Quote(key), message.ShellWord("lon="+key+".0,lat="+key+".1"),
				message.ShellWord("x="+key+".0,y="+key+".1"))
		}
	}
	if slices.ContainsFunc(b.LinkKeys.Names(), func(key string) bool { return AttributeField(key) == Packets }) &&
		b.Stating(Packets) == 0 {
		b.Warnf(`ignored the links' "packets"; give the nodes' loads with --nodes`)
	}
}

func (v *keyValues) numeric() bool { return !v.hasText }
func (v *keyValues) counts() bool  { return !v.hasText && !v.hasFraction && v.smallest >= 0 }
func (v *keyValues) marks() bool   { return v.hasTrue || v.counts() && v.largest == 1 }

// checkMapping refuses a key of --map that the file lacks.
func (b *Builder) checkMapping() error {
	for f, key := range b.Mapping.keys {
		if key != "" && !b.Mapping.used[f] {
			keys := &b.NodeKeys
			if Field(f) >= FieldSource {
				keys = &b.LinkKeys
			}
			return fmt.Errorf("--map %s: the file has no %s there; %s", Field(f), message.Quote(key), keys.Remedy())
		}
	}
	return nil
}

// Remedy ends a message about a key that is missing.
func (k *Keys) Remedy() string {
	if len(k.seen) == 0 {
		return "omit the flag, or add that attribute or column"
	}
	return "choose from " + message.ListKeys(k.Names())
}

// UnusedQuality finds a key that looks like link quality, and the value of --pdr that reads it.
func (g *Graph) UnusedQuality() (key, flag string) {
	for _, key := range g.LinkKeys.Names() {
		v := g.LinkKeys.seen[key]
		flag := withoutDirection(key)
		for _, end := range []string{"source_", "target_"} {
			if other := g.LinkKeys.seen[end+flag]; other != nil {
				v = &keyValues{
					smallest: min(v.smallest, other.smallest), largest: max(v.largest, other.largest),
					hasText: v.hasText || other.hasText,
				}
			}
		}
		switch {
		case !isQualityKey(key) || v.hasText || v.smallest < 0 || v.largest > 255 && !isETX(key) ||
			v.smallest == 1 && v.largest == 1:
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
		return key, message.ShellWord(flag)
	}
	return "", ""
}
