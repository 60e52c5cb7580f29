package adapter

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rps/rps/plugins/backend"
	"github.com/rps/rps/plugins/internal/oracle"
	"github.com/rps/rps/plugins/internal/process"
)

// versionTime is how long a healthy solver may take to print its version.
const versionTime = 10 * time.Second

// Versions is a range of a solver's releases, such as 1.7.0 to 1.10, ends
// included. An end stands for all the versions that begin with it. The version
// "devel" comes after every number.
type Versions struct{ From, To string }

// Contains reports whether version is in the range.
func (v Versions) Contains(version string) bool {
	return compareVersions(version, v.From) >= 0 && compareVersions(version, v.To) <= 0
}

func (v Versions) String() string {
	if v.From == v.To {
		return v.From
	}
	return v.From + " to " + v.To
}

// compareVersions looks at no more parts of version than end has.
func compareVersions(version, end string) int {
	parts := strings.Split(version, ".")
	for i, want := range strings.Split(end, ".") {
		have := "0"
		if i < len(parts) {
			have = parts[i]
		}
		a, errA := strconv.Atoi(have)
		b, errB := strconv.Atoi(want)
		if errA != nil || errB != nil {
			return strings.Compare(have, want) // letters sort after digits
		}
		if a != b {
			return a - b
		}
	}
	return 0
}

// Fault is a way in which some releases of a solver are known to be wrong.
type Fault struct {
	Versions
	// Symptom completes a sentence about the solver: "cuts off optima".
	Symptom string
	// Workaround says what Driver.Run does about it. Without one, the releases
	// are refused.
	Workaround string
}

// installation is a solver's executable, and what is known of its version.
type installation struct {
	program process.Command
	version string
	note    string
}

// installed returns the solver, and runs it only if it is not the one last examined.
func (a *adapter) installed(ctx context.Context) (installation, error) {
	program, err := a.find()
	if last := a.examined.Load(); err == nil && last != nil && last.program.Path == program.Path {
		return *last, nil
	}
	return a.examine(ctx)
}

// examine finds the solver and asks for its version. The error says why it
// cannot be used.
func (a *adapter) examine(ctx context.Context) (in installation, err error) {
	ctx, cancel := context.WithTimeout(ctx, versionTime)
	defer cancel()
	if in.program, err = a.find(); err != nil {
		return in, err
	}
	if in.version, err = a.readVersion(ctx, in.program); err != nil {
		return in, err
	}
	var notes []string
	for _, f := range a.Faults {
		switch {
		case !f.Contains(in.version):
		case f.Workaround == "":
			return in, fmt.Errorf("%s %s is refused, because it %s; use a tested release (%v)", a.Name, in.version, f.Symptom, a.Tested)
		default:
			notes = append(notes, fmt.Sprintf("version %s %s; to work around that, %s", in.version, f.Symptom, f.Workaround))
		}
	}
	if !a.Tested.Contains(in.version) {
		if err := a.tryOut(ctx, in); err != nil {
			return in, fmt.Errorf("%s %s is untested, and its output cannot be read (%w); use a tested release (%v)", a.Name, in.version, err, a.Tested)
		}
		notes = append(notes, fmt.Sprintf("version %s is untested; 'rpsctl plugin test %s --soak 2000' tries it", in.version, a.Name))
	}
	in.note = strings.Join(notes, "; ")
	a.examined.Store(&in)
	return in, nil
}

var versionPattern = regexp.MustCompile(`(?i)(?:version:?|^cbc) +v?(\d+(?:\.\d+)+|devel|trunk)`)

func (d Driver) readVersion(ctx context.Context, program process.Command) (string, error) {
	version := ""
	program.Args = []string{d.VersionFlag}
	program.OnLine = func(line string) {
		if match := versionPattern.FindStringSubmatch(line); match != nil && version == "" {
			version = strings.ToLower(match[1])
		}
	}
	exit, err := process.Run(ctx, program)
	switch {
	case err != nil:
		return "", fmt.Errorf("%s does not start: %w", program.Path, err)
	case version == "" && ctx.Err() != nil:
		return "", fmt.Errorf("%s %s did not print its version in time; check that it runs", program.Path, d.VersionFlag)
	case version == "":
		return "", fmt.Errorf("%s %s prints no version (%s): %.300q", program.Path, d.VersionFlag, exit.State, exit.Tail)
	}
	return version, nil
}

// tryOut has an untested version solve a knapsack of two items.
func (a *adapter) tryOut(ctx context.Context, in installation) error {
	model, best := oracle.Knapsack()
	res, err := a.solve(ctx, in, model, backend.Options{Threads: 1, OnProgress: func(backend.Progress) {}})
	if err == nil && (res.Status != backend.Optimal || !slices.Equal(res.Values, best)) {
		return fmt.Errorf("a trial solve ended as %s %v: %s", res.Status, res.Values, res.Reason)
	}
	return err
}
