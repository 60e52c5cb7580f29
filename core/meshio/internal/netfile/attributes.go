package netfile

import (
	"slices"
	"strings"
)

// attribute is a key and its value, for formats where a later value replaces a default.
type attribute struct {
	key, value string
	line       int
}

// attributes are sorted by key, in any case. Lists are shared, so none is changed in place.
type attributes []attribute

// maxAttributes bounds a list. Only keys that matter enter one, so no real file comes near.
const maxAttributes = 64

// with returns the list with these values in place of any earlier ones.
func (list attributes) with(values ...attribute) attributes {
	if len(values) == 0 {
		return list
	}
	list = slices.Clone(list)
	for _, a := range values {
		i, found := slices.BinarySearchFunc(list, strings.ToLower(a.key), func(a attribute, key string) int {
			return strings.Compare(strings.ToLower(a.key), key)
		})
		if found {
			list[i] = a
		} else if len(list) < maxAttributes {
			list = slices.Insert(list, i, a)
		}
	}
	return list
}
