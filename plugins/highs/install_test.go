package highs

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/rps/rps/internal/testenv"
)

// The wheel's layout is rebuilt, in case the installed one has been fixed.
func TestHighsboxStartsAsInstalled(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	installed, err := filepath.EvalSymlinks(testenv.Program(t, "highs", "RPS_HIGHS"))
	must(err)
	wheel := filepath.Dir(filepath.Dir(installed))
	if runtime.GOOS != "linux" || filepath.Base(wheel) != "highs_dist" {
		t.Skip("this highs is not from highsbox's Linux wheel")
	}
	root := filepath.Join(t.TempDir(), "highs_dist")
	must(os.CopyFS(filepath.Join(root, "bin"), os.DirFS(filepath.Dir(installed))))
	must(os.Symlink(filepath.Join(wheel, "lib"), filepath.Join(root, "lib")))
	t.Setenv("RPS_HIGHS", filepath.Join(root, "bin", "highs"))
	t.Setenv("LD_LIBRARY_PATH", "")
	if info, err := New().Describe(t.Context()); err != nil || info.Unavailable != "" {
		t.Errorf("got %+v and %v", info, err)
	}
}
