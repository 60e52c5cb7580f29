package netfile

import (
	"maps"
	"slices"
	"strings"
)

// keptKeys bounds the names that are remembered for a message.
const keptKeys = 100

// Keys remembers the names of attributes or columns, for messages.
type Keys struct {
	// largest is each key's largest number, or 0.
	largest map[string]float64
}

func (k *Keys) add(key, text string) {
	most, known := k.largest[key]
	value, _ := parsePlain(strings.Replace(text, ",", ".", 1))
	if known && value <= most || !known && len(k.largest) >= keptKeys {
		return
	}
	if k.largest == nil {
		k.largest = map[string]float64{}
	}
	k.largest[key] = max(most, value)
}

// Names lists the keys in order.
func (k *Keys) Names() []string { return slices.Sorted(maps.Keys(k.largest)) }

// sameKey reports whether a key in a file is the one that a flag names: in any
// case, and with or without a unit in brackets.
func sameKey(named, key string) bool {
	return named != "" && (strings.EqualFold(named, key) || strings.EqualFold(named, withoutUnit(key)))
}

func withoutUnit(key string) string {
	if i := strings.IndexAny(key, "(["); i > 0 {
		return strings.TrimSpace(key[:i])
	}
	return key
}

// isNamed reports whether a flag names the key.
func (b *builder) isNamed(key string) bool {
	return b.rate.isIn(key) || b.pdr.isIn(key) || sameKey(b.opts.Parents, key) || sameKey(b.opts.Extra, key)
}
