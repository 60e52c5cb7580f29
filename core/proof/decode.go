package proof

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
)

// Decode reads a certificate from its JSON, strictly. The error wraps [ErrLimit] if the text is
// too large. Whether the certificate proves anything is for [Check] to say.
func Decode(data []byte) (*Certificate, error) {
	var c Certificate
	err := attempt(func() {
		limit(int64(len(data)), MaxBytes, "bytes")
		limit(int64(bytes.Count(data, []byte("{"))), maxObjects, "objects")
		entries := int64(bytes.Count(data, []byte(",")))
		limit(entries, maxEntries, "entries")
		if entries > maxObjects {
			checkObjects(data)
		}
		err := json.Unmarshal(data, &c)
		if c.Version != 0 || err == nil { // Another version may have another shape.
			checkVersion(&c)
		}
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			refuse("byte %d: %q cannot hold this %.80s", wrong.Offset, wrong.Field, wrong.Value)
		}
		if err != nil {
			refuse("%w", err)
		}
		checkShape(data)
	})
	if err != nil {
		return nil, fmt.Errorf("reading the certificate: %w", err)
	}
	return &c, nil
}

// objectLists are a certificate's lists of objects, without their contents.
type objectLists struct {
	Cuts, Sums, Steps []object
	Downlink          *objectLists
}

// object takes no memory, and is nothing but a JSON object.
type object struct{}

var errNoObject = errors.New(`an entry of "cuts", "sums" or "steps" is no object`)

func (*object) UnmarshalJSON(text []byte) error {
	if text[0] != '{' {
		return errNoObject
	}
	return nil
}

// checkObjects makes the limit on objects hold for those lists. For any other value there,
// encoding/json would first allocate a whole entry, and complain only at the end.
func checkObjects(data []byte) {
	if err := json.Unmarshal(data, new(objectLists)); errors.Is(err, errNoObject) {
		refuse("%w", err)
	}
}

// members has the keys of an object, by the key that holds it or its list.
var members = map[string][]string{
	"":       {"version", "bound", "nodes", "groups", "first_slots", "last_slots", "cuts", "sums", "steps", "downlink"},
	"cuts":   {"arcs", "weights", "capacity", "per_channel"},
	"steps":  {"split", "prices", "search", "path_split", "paths"},
	"split":  {"arc", "at_most", "slot"},
	"prices": {"potentials", "whole", "middle", "slot", "cells", "packets", "queue"},
	"search": {"arcs", "loads", "cuts"},

	"downlink":   {"version", "bound", "nodes", "groups", "first_slots", "last_slots", "cuts", "sums", "steps"},
	"sums":       {"whole", "middle", "slot", "cells", "queue"},
	"path_split": {"node", "cut", "at_most"},
	"paths":      {"cuts", "mixes", "splits"},
}

// tupleLength has the length of the innermost lists under a key, where it is fixed.
var tupleLength = map[string]int{"arc": 2, "arcs": 2, "whole": 2, "middle": 2, "slot": 3, "cells": 3, "packets": 3,
	"queue": 3}

// checkShape refuses what encoding/json lets pass, so that two checkers cannot read one text
// differently: a key that is unknown, repeated or in capitals, a null in a list, and a tuple of
// the wrong length. The text is valid JSON of the right types.
func checkShape(data []byte) {
	type container struct {
		list, tuple bool
		key         string // that holds it, or holds its list
		keys        []string
		commas      int
	}
	stack := []container{{}}
	key := ""
	for i := 0; i < len(data); i++ {
		switch top := &stack[len(stack)-1]; data[i] {
		case '"':
			start := i + 1
			for i++; data[i] != '"'; i++ {
				if data[i] == '\\' {
					i++
				}
			}
			if top.list {
				continue
			}
			key = string(data[start:i])
			if !slices.Contains(members[top.key], key) || slices.Contains(top.keys, key) {
				refuse("byte %d: the key %.80q is unknown or repeated", start, key)
			}
			top.keys = append(top.keys, key)
		case '{', '[':
			if top.list {
				key = top.key
			}
			stack = append(stack, container{list: data[i] == '[', tuple: data[i] == '[' &&
				(top.list || key == "arc"), key: key})
		case '}', ']':
			if length, fixed := tupleLength[top.key]; top.tuple && fixed && top.commas+1 != length {
				refuse("byte %d: an entry of %q must have %d numbers", i, top.key, length)
			}
			stack = stack[:len(stack)-1]
		case ',':
			top.commas++
		case 'n':
			if top.list {
				refuse("byte %d: there is a null in %q", i, top.key)
			}
		}
	}
}
