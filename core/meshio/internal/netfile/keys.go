package netfile

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// keptKeys bounds the names that are remembered for messages.
const keptKeys = 200

// Keys remembers the names of attributes or columns, and what they hold, for messages.
type Keys struct{ seen map[string]*keyValues }

type keyValues struct {
	smallest, largest float64
	// hasText and hasFraction say that some value is no number, or no whole one.
	hasText, hasFraction bool
	// hasTrue says that some value is the word true.
	hasTrue bool
	// hasPosition says that some value is a list of two or three numbers.
	hasPosition bool
}

func (k *Keys) values(key string) *keyValues {
	v := k.seen[key]
	if v == nil && len(k.seen) < keptKeys {
		if k.seen == nil {
			k.seen = map[string]*keyValues{}
		}
		v = &keyValues{smallest: math.Inf(1), largest: math.Inf(-1)}
		k.seen[key] = v
	}
	return v
}

func (k *Keys) add(key, text string) {
	v := k.values(key)
	if v == nil {
		return
	}
	v.hasTrue = v.hasTrue || strings.EqualFold(text, "true")
	v.hasPosition = v.hasPosition || !v.hasText && isPosition(text)
	if v.hasText {
		return
	}
	value, isNumber := parsePlain(strings.Replace(strings.TrimRight(text, "% "), ",", ".", 1))
	if strings.HasSuffix(text, "%") {
		value /= 100
	}
	v.hasText, v.hasFraction = !isNumber, v.hasFraction || value != math.Trunc(value)
	v.smallest, v.largest = min(v.smallest, value), max(v.largest, value)
}

// isPosition knows a JSON list of two or three numbers.
func isPosition(text string) bool {
	inside, isList := strings.CutPrefix(text, "[")
	if !isList {
		return false
	}
	numbers := strings.Split(strings.TrimSuffix(inside, "]"), ",")
	return len(numbers) >= 2 && len(numbers) <= 3 && !slices.ContainsFunc(numbers, func(s string) bool { return !isNumber(s) })
}

func (k *Keys) merge(other *Keys) {
	for _, key := range other.Names() {
		if v := k.values(key); v != nil {
			*v = *other.seen[key]
		}
	}
}

// Names lists the keys in order.
func (k *Keys) Names() []string { return slices.Sorted(maps.Keys(k.seen)) }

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

// isNamed reports whether a flag other than --map names the key.
func (b *builder) isNamed(key string) bool {
	return b.rate.isIn(key) || b.pdr.isIn(key) || sameKey(b.opts.Parents, key) || sameKey(b.opts.Extra, key) ||
		b.opts.Loads.names(key) || slices.ContainsFunc(b.filters, func(f filter) bool { return sameKey(f.key, key) })
}

// mapping is --map: the keys or columns that hold some fields in this file.
type mapping struct {
	keys [fieldIgnored]string
	// used says that a file has the key.
	used [fieldIgnored]bool
	// latitudeAxis and longitudeAxis are X and Y, in some order, if those hold degrees.
	latitudeAxis, longitudeAxis Field
	// planar says that x and y are no degrees, whatever they look like.
	planar bool
}

func newMapping(keys map[string]string) (*mapping, error) {
	m := &mapping{}
	for _, name := range slices.Sorted(maps.Keys(keys)) {
		f := attributeField(name)
		if i := slices.Index(fieldNames[:fieldIgnored], strings.ToLower(name)); i >= 0 {
			f = Field(i)
		}
		if f == fieldIgnored || keys[name] == "" {
			return m, fmt.Errorf("--map cannot use %s; write FIELD=KEY, where FIELD is one of: %s",
				Quote(name+"="+keys[name]), strings.Join(fieldNames[:fieldIgnored], ", "))
		}
		m.keys[f] = keys[name]
	}
	// Here x and y stand for the axes, under whatever name the file has them.
	if lat, lon := attributeField(m.keys[Latitude]), attributeField(m.keys[Longitude]); min(lat, lon) == X && max(lat, lon) == Y {
		m.latitudeAxis, m.longitudeAxis, m.keys[Latitude], m.keys[Longitude] = lat, lon, "", ""
	}
	m.planar = m.keys[X] != ""
	for _, f := range []Field{X, Y} {
		if attributeField(m.keys[f]) == f {
			m.keys[f] = ""
		}
	}
	return m, nil
}

// names reports whether --map gives the key to the field.
func (m *mapping) names(f Field, key string) bool {
	if !sameKey(m.keys[f], key) {
		return false
	}
	m.used[f] = true
	return true
}

// is reports whether the key holds the field: by --map if that names one, or else by a usual name.
func (m *mapping) is(f Field, key string, usual ...string) bool {
	if m.keys[f] != "" {
		return m.names(f, key)
	}
	for _, name := range usual {
		if len(name) == len(key) && (name == key || strings.EqualFold(name, key)) {
			return true
		}
	}
	return false
}

// field gives the meaning of a node's attribute.
func (m *mapping) field(key string) Field {
	for f := range fieldSource {
		if m.keys[f] != "" && f != fieldID && m.names(f, key) {
			return f
		}
	}
	if f := attributeField(key); f != fieldIgnored && m.keys[f] == "" {
		return f
	}
	return fieldIgnored
}

// leadsInto reports whether the key is the start of a dotted path that a flag names.
func (b *builder) leadsInto(key string) bool {
	starts := func(path string) bool {
		return len(path) > len(key) && path[len(key)] == '.' && strings.EqualFold(path[:len(key)], key)
	}
	named := [...]string{b.rate.key, b.pdr.key, b.opts.Parents, b.opts.Extra, b.opts.Loads.Up, b.opts.Loads.Down}
	return slices.ContainsFunc(b.mapping.keys[:], starts) || slices.ContainsFunc(named[:], starts) ||
		slices.ContainsFunc(b.filters, func(f filter) bool { return starts(f.key) }) ||
		key == "flags" // where meshviewer once kept "online"
}
