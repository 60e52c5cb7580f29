package command

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

// choiceFlag adds a flag that takes one of a few words, which its help and the
// shell's completion list. The first is the default.
func choiceFlag[T ~string](cmd *cobra.Command, target *T, name, usage string, words ...T) {
	*target = words[0]
	cmd.Flags().Var(newChoice(target, words...), name, usage+": "+listWords(words, "or"))
	completions := make([]string, len(words))
	for i, word := range words {
		completions[i] = string(word)
	}
	completeWith(cmd, name, completions)
}

type choice[T ~string] struct {
	target *T
	words  []T
}

func newChoice[T ~string](target *T, words ...T) *choice[T] { return &choice[T]{target, words} }

func (c *choice[T]) String() string { return string(*c.target) }
func (c *choice[T]) Type() string   { return "name" }

func (c *choice[T]) Set(s string) error {
	word := T(strings.ToLower(s))
	if !slices.Contains(c.words, word) {
		return fmt.Errorf("use %s", listWords(c.words, "or"))
	}
	*c.target = word
	return nil
}

// durationFlag adds a flag that takes a Go duration or plain seconds.
func durationFlag(cmd *cobra.Command, target *time.Duration, name string, initial time.Duration, usage string) {
	*target = initial
	cmd.Flags().Var((*duration)(target), name, usage)
	if initial == 0 {
		// The help leaves out a default of "0", but not one of "0s".
		cmd.Flags().Lookup(name).DefValue = "0"
	}
	completeWith(cmd, name, nil)
}

type duration time.Duration

func (d *duration) String() string { return time.Duration(*d).String() }
func (d *duration) Type() string   { return "duration" }

func (d *duration) Set(s string) error {
	parsed, err := time.ParseDuration(s)
	if seconds, notNumber := strconv.ParseFloat(s, 64); notNumber == nil {
		// Rounding up keeps a tiny limit from becoming 0, which means none.
		if nanoseconds := math.Ceil(seconds * float64(time.Second)); seconds >= 0 && nanoseconds < math.MaxInt64 {
			parsed, err = time.Duration(nanoseconds), nil
		}
	}
	if err != nil || parsed < 0 {
		return errors.New("use seconds, or a duration such as 500ms, 90s or 2m")
	}
	*d = duration(parsed)
	return nil
}

// countFlag adds a flag that takes a whole number, 0 or more.
func countFlag(cmd *cobra.Command, target *int, name string, initial int, usage string) {
	*target = initial
	cmd.Flags().Var((*count)(target), name, usage)
	completeWith(cmd, name, nil)
}

type count int

func (c *count) String() string { return strconv.Itoa(int(*c)) }
func (c *count) Type() string   { return "n" }

func (c *count) Set(s string) error {
	n, err := strconv.Atoi(s)
	if err != nil || n < 0 {
		return errors.New("use a whole number, 0 or more")
	}
	*c = count(n)
	return nil
}

// positive is a whole number above 0, or 0 until it is set.
type positive int

func (p *positive) String() string { return strconv.Itoa(int(*p)) }
func (p *positive) Type() string   { return "n" }

func (p *positive) Set(s string) error {
	n, err := strconv.Atoi(s)
	if err != nil || n < 1 {
		return errors.New("use a whole number, 1 or more")
	}
	*p = positive(n)
	return nil
}

// settings is a repeatable key=value flag. Unlike pflag's own, it leaves commas
// and quotes in the value alone.
type settings map[string]string

func (s *settings) String() string { return "" }
func (s *settings) Type() string   { return "key=value" }

func (s *settings) Set(pair string) error {
	key, value, ok := strings.Cut(pair, "=")
	if !ok || key == "" {
		return errors.New("write it as key=value")
	}
	if *s == nil {
		*s = settings{}
	}
	(*s)[key] = value
	return nil
}
