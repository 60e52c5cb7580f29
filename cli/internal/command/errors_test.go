package command

import (
	"strings"
	"testing"
)

const twoNodes = `{"nodes": [{"id": "roof", "gateway": true}, {"id": "shed"}], "links": [{"source": "roof", "target": "shed"}]}`

func TestBadUsageGivesOneSentenceAndExit2(t *testing.T) {
	for line, want := range map[string]string{
		"slove":                            `did you mean 'rpsctl solve'?`,
		"version":                          "did you mean 'rpsctl --version'?",
		"root.go":                          "did you mean 'rpsctl solve root.go'?",
		"solve - -format json":             "did you mean --format?",
		"milp none.mps --time-limit 1ns":   "none.mps does not exist",
		"frobnicate":                       `'rpsctl --help' lists the commands`,
		"help frobnicate":                  `unknown command "frobnicate"`,
		"completion csh2":                  `unknown command "csh2"`,
		"solve":                            "solve needs NETWORK; see 'rpsctl solve --help'",
		"verify -":                         "verify needs RESULT",
		"verify - -":                       "cannot both be standard input",
		"solve - more":                     `does not expect the argument "more"`,
		"solve - --colour":                 "unknown flag: --colour; see 'rpsctl solve --help'",
		"solve - --timelimit 5":            "did you mean --time-limit?",
		"solve - --method best":            `--method cannot be "best"; use auto, ilp or lagrangian`,
		"solve - --format pdf":             "use text, json, csv, dot, svg, html or geojson",
		"solve - --time-limit soon":        "use seconds, or a duration",
		"solve - --threads -1":             "use a whole number, 0 or more",
		"solve - --seed 1.5":               `--seed cannot be "1.5"; use a whole number`,
		"solve - --range far":              "use a number",
		"solve - --range 0":                "use a distance above 0",
		"solve - --lambda2 NaN":            "use a finite number",
		"solve - --log-level loud":         "use trace, debug",
		"solve - --backend-option verbose": "key=value",
		"solve - --backend nosuch":         "nosuch",
		"solve - --nodes -":                "cannot both be standard input",
		"solve - --nodes none.csv":         "--nodes: none.csv does not exist",
		"solve - -o none/plan.txt":         "the folder none does not exist",
		"solve - --keep-files root.go/x":   "--keep-files",
		"solve .":                          "is a folder",
		"solve \x1b[2J.json":               `\x1b[2J.json does not exist`,
		"milp -":                           "standard input: ",
	} {
		got := execute(t, twoNodes, strings.Fields(line)...)
		if got.code != exitUsage || got.stdout != "" || strings.Count(got.stderr, "\n") != 1 || !strings.Contains(got.stderr, want) {
			t.Errorf("%q gave %+v; want exit 2 and one line with %q", line, got, want)
		}
	}
}
