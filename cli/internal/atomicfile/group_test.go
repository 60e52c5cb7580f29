package atomicfile

import (
	"maps"
	"os"
	"path/filepath"
	"testing"
)

func TestAGroupIsWrittenWholeOrNotAtAll(t *testing.T) {
	for name, c := range map[string]struct {
		// sabotage strikes the last file after it has been found writable.
		sabotage func(last string) error
		want     map[string]string
	}{
		"success": {
			func(string) error { return nil },
			map[string]string{"old": "after", "new": "after"},
		},
		"a text cannot be staged": {
			func(last string) error { return os.Remove(filepath.Dir(last)) },
			map[string]string{"old": "before"},
		},
		"a file cannot be moved into place": {
			func(last string) error { return os.MkdirAll(filepath.Join(last, "folder"), 0o700) },
			map[string]string{"old": "before"},
		},
	} {
		dir := t.TempDir()
		last := filepath.Join(t.TempDir(), "last")
		if err := os.WriteFile(filepath.Join(dir, "old"), []byte("before"), 0o600); err != nil {
			t.Fatal(err)
		}
		var group Group
		for _, path := range []string{filepath.Join(dir, "old"), filepath.Join(dir, "new"), last} {
			file, err := Prepare(path)
			if err != nil {
				t.Fatal(err)
			}
			group.Add(file, "after")
		}
		if err := c.sabotage(last); err != nil {
			t.Fatal(err)
		}
		err := group.Write()
		got := map[string]string{}
		entries, _ := os.ReadDir(dir)
		for _, entry := range entries {
			text, _ := os.ReadFile(filepath.Join(dir, entry.Name()))
			got[entry.Name()] = string(text)
		}
		if !maps.Equal(got, c.want) || (err == nil) != (name == "success") {
			t.Errorf("%s: the folder has %v, and the error is %v; want %v", name, got, err, c.want)
		}
	}
}
