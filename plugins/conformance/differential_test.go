package conformance_test

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rps/rps/internal/testenv"
	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/mps"
	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/cbc"
	"github.com/rps/rps/plugins/conformance"
	"github.com/rps/rps/plugins/highs"
	"github.com/rps/rps/plugins/lpsolve"
	"github.com/rps/rps/plugins/native"
)

var (
	models = flag.Uint64("models", 50, "how many random models each backend must get right")
	first  = flag.Uint64("first", 0, "the seed of the first model")
	option = flag.String("option", "", "a setting, as key=value, to vet on one backend")
	save   = flag.String("save", "", "a folder for the models that fail")
)

func TestBackendsMatchEnumeration(t *testing.T) {
	for name, b := range map[string]backend.Backend{"native": native.New(), "highs": highs.New(), "cbc": cbc.New(), "lp_solve": lpsolve.New()} {
		t.Run(name, func(t *testing.T) {
			if name != "native" {
				testenv.Program(t, name, "RPS_"+strings.ToUpper(name))
			}
			b = described(t, b)
			for seed := *first; seed < *first+*models; seed++ {
				c := conformance.Differential(seed, *save)
				if err := c.Run(t.Context(), b); err != nil {
					t.Errorf("%s: %v", c.Name, err)
				}
			}
		})
	}
}

// describedOnce saves a launch of the solver for each case.
type describedOnce struct {
	backend.Backend
	info backend.Info
}

func (d describedOnce) Describe(context.Context) (backend.Info, error) { return d.info, nil }

func (d describedOnce) Load(ctx context.Context, m *modelfmt.Model) (backend.Session, error) {
	return faulty{Backend: d.Backend, options: func(opts *backend.Options) {
		if key, value, _ := strings.Cut(*option, "="); key != "" {
			opts.Params = map[string]string{key: value}
		}
	}}.Load(ctx, m)
}

func described(t *testing.T, b backend.Backend) backend.Backend {
	t.Helper()
	info, err := b.Describe(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return describedOnce{b, info}
}

func TestAFailureIsShrunkAndSaved(t *testing.T) {
	b := misreadsColumns(func(c *modelfmt.Column) { c.Lower = max(c.Lower, 0) })
	b.Backend = native.New()
	dir := t.TempDir()
	for seed := range uint64(20) {
		if err := conformance.Differential(seed, dir).Run(t.Context(), b); err == nil {
			continue
		}
		text, err := os.ReadFile(filepath.Join(dir, fmt.Sprintf("differential-%d.mps", seed)))
		if err != nil {
			t.Fatal(err)
		}
		if m, err := mps.Read(t.Context(), bytes.NewReader(text)); err != nil || len(m.Columns) != 1 || m.Columns[0].Lower >= 0 {
			t.Errorf("want one column that may be negative; got %v and\n%s", err, text)
		}
		return
	}
	t.Error("no model showed the fault")
}
