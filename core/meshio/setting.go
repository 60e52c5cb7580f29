package meshio

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/core/mesh"
)

// Setting describes a part of a [Spec] as a flag, for programs that take settings as text.
type Setting struct {
	// Name is the flag's, without dashes.
	Name string
	// Group is a heading under which to list it.
	Group string
	// Usage is a line of help. As in package flag, a word in back quotes names the value.
	Usage string
	// Choices, unless empty, are the values that it takes.
	Choices []string
	Form    Form

	// value finds the setting in a spec.
	value func(*Spec) textValue
}

// Form says how a [Setting] takes its values.
type Form int

const (
	// Single takes one value.
	Single Form = iota
	// Switch takes true or false.
	Switch
	// Repeated takes any number of values, each of which may hold commas.
	Repeated
	// List takes any number of values, which people write with commas between them.
	List
)

// textValue reads and writes a field of a spec as text. A field that is not set has no values.
type textValue struct {
	get func() []string
	set func(values []string) error
}

// Set gives a setting its values, by the name of its flag. The error says what to write instead.
func (s *Spec) Set(name string, values ...string) error {
	k := slices.IndexFunc(settings, func(setting Setting) bool { return setting.Name == name })
	switch {
	case k < 0:
		return errNoSetting
	case len(values) != 1 && (settings[k].Form == Single || settings[k].Form == Switch):
		return fmt.Errorf("it takes one value, not %d", len(values))
	}
	return settings[k].value(s).set(values)
}

var errNoSetting = errors.New("there is no such setting")

// Flags returns the settings that are set, in the form that [Spec.Set] takes.
func (s Spec) Flags() Flags {
	s.LinkTypes = s.linkTypes()
	flags := Flags{}
	for _, setting := range settings {
		if values := setting.value(&s).get(); len(values) > 0 {
			flags[setting.Name] = values
		}
	}
	return flags
}

// single is the value of a field whose zero value is not set.
func single[T comparable](field *T, parse func(string) (T, error), format func(T) string) textValue {
	return textValue{
		get: func() []string {
			var unset T
			if *field == unset {
				return nil
			}
			return []string{format(*field)}
		},
		set: func(values []string) error {
			value, err := parse(values[0])
			if err == nil {
				*field = value
			}
			return err
		},
	}
}

func textOf(field *string) textValue {
	return single(field, func(s string) (string, error) { return s, nil }, func(s string) string { return s })
}

func choiceOf[T ~string](field *T, remedy string, choices ...T) textValue {
	parse := func(s string) (T, error) {
		word := T(strings.ToLower(s))
		if !slices.Contains(choices, word) {
			return "", errors.New(remedy)
		}
		return word, nil
	}
	return single(field, parse, func(word T) string { return string(word) })
}

func switchOf(field *bool) textValue {
	parse := func(s string) (bool, error) {
		on, err := strconv.ParseBool(s)
		if err != nil {
			return false, errors.New("use true or false")
		}
		return on, nil
	}
	return single(field, parse, strconv.FormatBool)
}

func parseCount(s string, least int) (int, error) {
	n, err := strconv.Atoi(s)
	if err != nil || n < least {
		return 0, fmt.Errorf("use a whole number, %d or more", least)
	}
	return n, nil
}

func positiveOf(field *int) textValue {
	return single(field, func(s string) (int, error) { return parseCount(s, 1) }, strconv.Itoa)
}

func countOf(field **int) textValue {
	parse := func(s string) (*int, error) {
		n, err := parseCount(s, 0)
		return &n, err
	}
	return single(field, parse, func(n *int) string { return strconv.Itoa(*n) })
}

func queueLimitOf(field *int) textValue {
	parse := func(s string) (int, error) {
		if s == "none" {
			return NoQueueLimit, nil
		}
		n, err := parseCount(s, 1)
		if err != nil {
			return 0, fmt.Errorf("%w, or none", err)
		}
		return n, nil
	}
	return single(field, parse, func(n int) string {
		if n == NoQueueLimit {
			return "none"
		}
		return strconv.Itoa(n)
	})
}

// amountOf is a number that must be above 0. noun says what it measures.
func amountOf(field *float64, noun string) textValue {
	parse := func(s string) (float64, error) {
		amount, err := strconv.ParseFloat(s, 64)
		switch {
		case err != nil:
			return 0, errors.New("use a number, such as 2.5")
		case amount == 0:
			return 0, fmt.Errorf("use %s above 0", noun)
		}
		return amount, nil
	}
	return single(field, parse, func(amount float64) string { return strconv.FormatFloat(amount, 'g', -1, 64) })
}

func fractionOf(field *mesh.Fraction) textValue {
	return single(field, mesh.ParseFraction, mesh.Fraction.String)
}

func listOf(field *[]string) textValue {
	return textValue{
		get: func() []string { return slices.Clone(*field) },
		set: func(values []string) error {
			*field = slices.Clone(values)
			return nil
		},
	}
}

func numbersOf(field *[]int) textValue {
	return textValue{
		get: func() (values []string) {
			for _, n := range *field {
				values = append(values, strconv.Itoa(n))
			}
			return values
		},
		set: func(values []string) (err error) {
			numbers := make([]int, len(values))
			for k, s := range values {
				if numbers[k], err = strconv.Atoi(strings.TrimSpace(s)); err != nil {
					return errors.New("use whole numbers, with commas between them")
				}
			}
			*field = numbers
			return nil
		},
	}
}

// pairsOf is a map, written as KEY=VALUE for each entry.
func pairsOf(field *map[string]string) textValue {
	return textValue{
		get: func() (pairs []string) {
			for _, key := range slices.Sorted(maps.Keys(*field)) {
				pairs = append(pairs, key+"="+(*field)[key])
			}
			return pairs
		},
		set: func(pairs []string) error {
			*field = map[string]string{}
			for _, pair := range pairs {
				key, value, _ := strings.Cut(pair, "=")
				(*field)[key] = value
			}
			return nil
		},
	}
}
