package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
)

// Group replaces several files that belong together: all of them, or none. The zero value is an empty group.
type Group struct {
	members []*member
}

type member struct {
	*File
	text string
	// staged is the temporary file with the new text, and saved the old file under a temporary name.
	// Each is empty while there is none.
	staged, saved string
	placed        bool
}

// Add makes a file and its new text part of the group. It writes nothing yet.
func (g *Group) Add(f *File, text string) {
	g.members = append(g.members, &member{File: f, text: text})
}

// Write first writes every text beside its file, and only then moves them into place. If a step fails, it
// puts the old files back.
func (g *Group) Write() error {
	for _, step := range []func(*member) error{(*member).stage, (*member).place} {
		for _, m := range g.members {
			if err := step(m); err != nil {
				return errors.Join(fmt.Errorf("cannot write %s: %w; no file was changed", m.name, cause(err)), g.undo())
			}
		}
	}
	var errs []error
	for _, m := range g.members {
		if m.saved != "" {
			errs = append(errs, os.Remove(m.saved))
		}
	}
	return errors.Join(errs...)
}

func (m *member) stage() error {
	content := func(w io.Writer) error {
		_, err := io.WriteString(w, m.text)
		return err
	}
	if m.isStream() {
		return m.stream(content)
	}
	temp, err := m.createTemp()
	if err != nil {
		return err
	}
	m.staged = temp.Name()
	return errors.Join(m.fill(temp, content), temp.Close())
}

func (m *member) place() error {
	if m.isStream() {
		return nil
	}
	if m.existing != nil {
		saved := sibling(m.target, ".rps-"+rand.Text())
		if err := os.Rename(m.target, saved); err != nil {
			return err
		}
		m.saved = saved
	}
	if err := os.Rename(m.staged, m.target); err != nil {
		return err
	}
	m.placed = true
	return nil
}

func (g *Group) undo() error {
	var errs []error
	for _, m := range slices.Backward(g.members) {
		if m.staged != "" && !m.placed {
			errs = append(errs, os.Remove(m.staged))
		}
		if m.saved != "" {
			errs = append(errs, os.Rename(m.saved, m.target))
		} else if m.placed {
			errs = append(errs, os.Remove(m.target))
		}
	}
	return errors.Join(errs...)
}
