package command

import (
	"fmt"
	"maps"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/cli/internal/interrupt"
	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
)

type verifyCommand struct {
	input      inputFlags
	needsProof bool
}

func newVerifyCommand() *cobra.Command {
	var c verifyCommand
	cmd := &cobra.Command{
		Use:   "verify NETWORK RESULT",
		Short: "Replay a result and name the first rule that it breaks",
		Long: `Replay the schedule of a result, in JSON or CSV, slot by slot, and check that
what the result says of itself is consistent. Then check the certificate of its lower
bound, and say whether it holds. With --proof, it must.

The result records the input and radio flags of its solve, so only --nodes must be
repeated. A flag that is given here wins. The verdict holds under those settings, so
the ones that came from the result are printed with it. A fault gives exit 1.`,
		Example: `  rpsctl verify network.json result.json
  rpsctl verify network.json result.json --proof
  rpsctl solve network.json --format json | rpsctl verify network.json -
  rpsctl verify network.json result.json --interference-hops 2`,
		Args: arguments("NETWORK", "RESULT"),
		RunE: c.run,
	}
	cmd.Flags().BoolVar(&c.needsProof, "proof", false, "also fail unless the certificate proves the lower bound")
	c.input.register(cmd)
	return cmd
}

func (c *verifyCommand) run(cmd *cobra.Command, args []string) error {
	file, err := c.input.openResult(cmd, args[0], args[1])
	if err != nil {
		return err
	}
	problem, err := c.input.read(cmd, args[0])
	if err != nil {
		return err
	}
	assumed := c.takenSettings(problem)
	res, err := file.Verify(problem)
	if err != nil {
		return fmt.Errorf("%s: %w%s", fileLabel(args[1]), err, assumed)
	}
	_, unproven := interrupt.Await(cmd.Context(), func() (struct{}, error) {
		return struct{}{}, file.CheckProof(cmd.Context(), problem)
	})
	verdict := "proven: no schedule has fewer than " + display.Count(res.LowerBound, "slot")
	switch {
	case cmd.Context().Err() != nil:
		return cmd.Context().Err()
	case unproven != nil && c.needsProof:
		return fmt.Errorf("%s: the schedule is valid, but not its bound: %w%s", fileLabel(args[1]), unproven, assumed)
	case unproven != nil:
		verdict = "not proven: " + display.Line(unproven.Error())
	case res.Optimal():
		verdict += ", so this one is optimal"
	}
	_, err = fmt.Fprintf(cmd.OutOrStdout(), "valid: %s\n%s%s\n", delivery(res), verdict, assumed)
	return err
}

func delivery(res *core.Result) string {
	channels := ""
	if n := res.Problem.Channels(); n > 1 {
		channels = " on " + display.Count(n, "channel")
	}
	packets := res.Problem.Network().Packets()
	if downlink := res.Problem.Downlink(); downlink != nil {
		packets += downlink.Network().Packets()
	}
	serves := ""
	if served, ok := meshio.Served(res); ok {
		serves = fmt.Sprintf(", and serves %.5g times the demand", served)
	}
	return fmt.Sprintf("the schedule delivers %s in %s%s under %s interference%s",
		display.Count(packets, "packet"), display.Count(res.Slots(), "slot"), channels, res.Interference, serves)
}

// takenSettings is a new line with the settings that came from the result, or "". Either verdict holds
// only under those, and whoever wrote the result chose them. Defaults go without saying.
func (c *verifyCommand) takenSettings(problem *mesh.Problem) string {
	taken := maps.Clone(c.input.taken)
	if problem.Interference() == mesh.Protocol && c.input.spec.Radio.Preset == "" {
		delete(taken, "interference")
	}
	if c.input.spec.Reading == meshio.LatestReading || !meshio.SourceOf(problem).Revised() {
		delete(taken, "reading")
	}
	var words []string
	for _, setting := range meshio.Settings() {
		words = append(words, flagWords(setting, taken[setting.Name])...)
	}
	if len(words) == 0 {
		return ""
	}
	return "\nassuming the result's own settings: " + strings.Join(words, " ")
}

// flagWords writes a setting as it would be typed.
func flagWords(setting meshio.Setting, values []string) (words []string) {
	if setting.Form == meshio.List && len(values) > 0 {
		values = []string{strings.Join(values, ",")}
	}
	for _, value := range values {
		isPlain := value != "" && !strings.ContainsFunc(value, func(r rune) bool {
			return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-/.,=:", r)
		})
		if !isPlain {
			value = strconv.Quote(value)
		}
		switch {
		case setting.Form != meshio.Switch:
			words = append(words, "--"+setting.Name, value)
		case value == "true":
			words = append(words, "--"+setting.Name)
		default:
			words = append(words, "--"+setting.Name+"="+value)
		}
	}
	return words
}
