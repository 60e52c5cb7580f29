package main

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/rps/rps/cli/internal/diff"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

// goal has the options that say what a plan is for, besides a short frame. 0 or "" leaves one unset.
type goal struct {
	// Backups is nil unless it is given. A re-plan then keeps the old plan's protection.
	Backups         *bool
	FailureHeadroom float64
	MaxSlots        int
	Add             int
	Candidates      string
}

func (g *goal) define(flags *flag.FlagSet) {
	const backupsUsage = "`true` to give nodes a second parent, and spare cells for any one failure"
	flags.Func("backups", backupsUsage, func(text string) error {
		if text == "" {
			return nil
		}
		backups, err := strconv.ParseBool(text)
		if err != nil {
			return errors.New("use true or false")
		}
		g.Backups = &backups
		return nil
	})
	flags.Float64Var(&g.FailureHeadroom, "failure-headroom", 0, "the headroom that links keep in a failure; 0 for the default")
	flags.IntVar(&g.MaxSlots, "max-slots", 0, "the longest plan to accept; 0 for the default")
	flags.IntVar(&g.Add, "add", 0, "choose this many more gateways, as rpsctl place does")
	flags.StringVar(&g.Candidates, "candidates", "",
		"with -add, choose among the nodes where the attribute with this `key` is true")
}

// apply puts the goal and the earlier result, which may be nil, into opts.
func (g *goal) apply(opts *core.Options, earlier *meshio.ResultFile) error {
	if earlier != nil {
		start, err := earlier.NamedPlan()
		if err != nil {
			return fmt.Errorf(`"from": %w`, err)
		}
		opts.Start = start
		opts.FewestChanges = true
		opts.Backups = start.Backups != nil
	}
	if g.Backups != nil {
		opts.Backups = *g.Backups
	}
	opts.FailureHeadroom = g.FailureHeadroom
	opts.MaxSlots = g.MaxSlots
	switch {
	case g.Add < 0:
		return errors.New("-add is negative; use 1 or more")
	case g.Add == 0 && g.Candidates != "":
		return errors.New("-candidates needs -add; say how many gateways to add")
	case g.Add > 0 && earlier != nil:
		return errors.New(`-add cannot be combined with "from"; place the gateways first, and then re-plan with -gateway`)
	case g.Add > 0 && opts.Backups:
		return errors.New("-add cannot be combined with -backups; place the gateways first, and then solve with -gateway")
	case g.Add > 0 && opts.Method != core.Auto:
		return fmt.Errorf("-add cannot be combined with -method %s; use auto", opts.Method)
	}
	return opts.Validate()
}

// mostInputBytes bounds what is held in memory to look for an earlier result.
const mostInputBytes = 1 << 30

// splitInput parts the app's one input. To re-plan, that is {"network": …, "from": …}, where "from" is an
// earlier result or the app's whole output. Any other input is a network, and earlier is then nil.
func splitInput(input io.Reader) (network io.Reader, earlier *meshio.ResultFile, err error) {
	text, err := io.ReadAll(io.LimitReader(input, mostInputBytes))
	if err != nil {
		return nil, nil, fmt.Errorf("reading the input: %w", err)
	}
	var plain io.Reader = bytes.NewReader(text)
	if unzipped, err := gzip.NewReader(bytes.NewReader(text)); err == nil {
		plain = io.LimitReader(unzipped, mostInputBytes)
	}
	var parts struct{ Network, From json.RawMessage }
	if json.NewDecoder(plain).Decode(&parts) != nil || !bytes.HasPrefix(parts.From, []byte("{")) {
		return io.MultiReader(bytes.NewReader(text), input), nil, nil
	}
	if parts.Network == nil {
		return nil, nil, errors.New(`the input has "from" but no "network"; put the network under that key`)
	}
	var whole struct{ Solutions []json.RawMessage }
	if json.Unmarshal(parts.From, &whole) == nil && len(whole.Solutions) > 0 {
		parts.From = whole.Solutions[0]
	}
	earlier, err = meshio.ParseResult(bytes.NewReader(parts.From))
	if err != nil {
		return nil, nil, fmt.Errorf(`"from": %w`, err)
	}
	return bytes.NewReader(parts.Network), earlier, nil
}

// writeSolution returns the JSON result. Unless start is nil, it has the difference from that plan as "diff".
func writeSolution(res *core.Result, start *mesh.NamedPlan) (json.RawMessage, error) {
	var result bytes.Buffer
	if err := meshio.WriteProblemResult(&result, res, nil); err != nil || start == nil {
		return result.Bytes(), err
	}
	difference, err := diff.Compare(start, res.NamedPlan())
	if err != nil {
		return nil, err
	}
	text, err := json.Marshal(difference)
	return slices.Concat([]byte(`{"diff":`), text, []byte(","), bytes.TrimPrefix(result.Bytes(), []byte("{"))), err
}
