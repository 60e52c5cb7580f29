package netgraph

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// MaxKeys bounds the names that are remembered for messages.
const MaxKeys = 200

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
	if v == nil && len(k.seen) < MaxKeys {
		if k.seen == nil {
			k.seen = map[string]*keyValues{}
		}
		v = &keyValues{smallest: math.Inf(1), largest: math.Inf(-1)}
		k.seen[key] = v
	}
	return v
}

// Add notes a key, and one of its values.
func (k *Keys) Add(key, text string) {
	v := k.values(key)
	if v == nil {
		return
	}
	v.hasTrue = v.hasTrue || strings.EqualFold(text, "true")
	v.hasPosition = v.hasPosition || !v.hasText && isPosition(text)
	if v.hasText {
		return
	}
	value, isNumber := textscan.ParsePlain(strings.Replace(strings.TrimRight(text, "% "), ",", ".", 1))
	if strings.HasSuffix(text, "%") {
		value /= 100
	}
	v.hasText = !isNumber
	v.hasFraction = v.hasFraction || value != math.Trunc(value)
	v.smallest = min(v.smallest, value)
	v.largest = max(v.largest, value)
}

// isPosition knows a JSON list of two or three numbers.
func isPosition(text string) bool {
	inside, isList := strings.CutPrefix(text, "[")
	if !isList {
		return false
	}
	numbers := strings.Split(strings.TrimSuffix(inside, "]"), ",")
	return len(numbers) >= 2 && len(numbers) <= 3 &&
		!slices.ContainsFunc(numbers, func(s string) bool { return !textscan.IsNumber(s) })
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

// IsNamed reports whether a flag other than --map names the key.
func (b *Builder) IsNamed(key string) bool {
	return b.rate.isIn(key) || b.pdr.isIn(key) || sameKey(b.Options.Parents, key) || sameKey(b.Options.Extra, key) ||
		b.Options.Loads.Names(key) || slices.ContainsFunc(b.filters, func(f filter) bool { return sameKey(f.key, key) })
}

// Mapping is --map: the keys or columns that hold some fields in this file.
type Mapping struct {
	keys [FieldIgnored]string
	// used says that a file has the key.
	used [FieldIgnored]bool
	// latitudeAxis and longitudeAxis are X and Y, in some order, if those hold degrees.
	latitudeAxis, longitudeAxis Field
	// planar says that x and y are no degrees, whatever they look like.
	planar bool
}

func newMapping(keys map[string]string) (*Mapping, error) {
	m := &Mapping{}
	for _, name := range slices.Sorted(maps.Keys(keys)) {
		f := AttributeField(name)
		if i := slices.Index(fieldNames[:FieldIgnored], strings.ToLower(name)); i >= 0 {
			f = Field(i)
		}
		if f == FieldIgnored || keys[name] == "" {
			return m, fmt.Errorf("--map cannot use %s; write FIELD=KEY, where FIELD is one of: %s",
				message.Quote(name+"="+keys[name]), strings.Join(fieldNames[:FieldIgnored], ", "))
		}
		m.keys[f] = keys[name]
	}
	// Here x and y stand for the axes, under whatever name the file has them.
	lat := AttributeField(m.keys[Latitude])
	lon := AttributeField(m.keys[Longitude])
	if min(lat, lon) == X && max(lat, lon) == Y {
		m.latitudeAxis = lat
		m.longitudeAxis = lon
		m.keys[Latitude] = ""
		m.keys[Longitude] = ""
	}
	m.planar = m.keys[X] != ""
	for _, f := range []Field{X, Y} {
		if AttributeField(m.keys[f]) == f {
			m.keys[f] = ""
		}
	}
	return m, nil
}

// Names reports whether --map gives the key to the field.
func (m *Mapping) Names(f Field, key string) bool {
	if !sameKey(m.keys[f], key) {
		return false
	}
	m.used[f] = true
	return true
}

// Is reports whether the key holds the field: by --map if that names one, or else by a usual name.
func (m *Mapping) Is(f Field, key string, usual ...string) bool {
	if m.keys[f] != "" {
		return m.Names(f, key)
	}
	for _, name := range usual {
		if len(name) == len(key) && (name == key || strings.EqualFold(name, key)) {
			return true
		}
	}
	return false
}

// Field gives the meaning of a node's attribute.
func (m *Mapping) Field(key string) Field {
	for f := range FieldSource {
		if m.keys[f] != "" && f != FieldID && m.Names(f, key) {
			return f
		}
	}
	if f := AttributeField(key); f != FieldIgnored && m.keys[f] == "" {
		return f
	}
	return FieldIgnored
}

// LeadsInto reports whether the key is the start of a dotted path that a flag names.
func (b *Builder) LeadsInto(key string) bool {
	starts := func(path string) bool {
		return len(path) > len(key) && path[len(key)] == '.' && strings.EqualFold(path[:len(key)], key)
	}
	named := [...]string{b.rate.key, b.pdr.key, b.Options.Parents, b.Options.Extra, b.Options.Loads.Up,
		b.Options.Loads.Down}
	return slices.ContainsFunc(b.Mapping.keys[:], starts) || slices.ContainsFunc(named[:], starts) ||
		slices.ContainsFunc(b.filters, func(f filter) bool { return starts(f.key) }) ||
		key == "flags" // where meshviewer once kept "online"
}

// Has reports whether --map gives a key for the field.
func (m *Mapping) Has(f Field) bool { return m.keys[f] != "" }
