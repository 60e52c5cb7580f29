package meshio_test

import (
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/rps/rps/core/meshio"
)

func TestVerifyAScheduleInCSV(t *testing.T) {
	const network = `graph { gw -- "=a" -- b -- idle; b -- gw; idle [packets=0]; b -- far [type=fiber]; far [packets=0] }`
	const schedule = "slot,from,to\n1,b,gw\n2,'=a,gw\n"
	for name, c := range map[string]struct {
		text, fault string
		spec        options
	}{
		"as written":    {text: schedule},
		"gzipped":       {text: gzipped(schedule)},
		"as re-saved":   {text: "\ufeffTo;Slot;From;Channel\r\ngw; 3.0; b;1\r\n;;;\r\ngw;1;=a;\r\n", spec: options{Radio: radio{Channels: 2}}},
		"below a title": {text: "My slots\rsep=;\rslot;from;to\r1;b;gw\r2E+00;=a;gw\r"},
		"with a spare":  {text: "slot,from,to,kind\n1,b,gw,\n2,=a,gw,uplink\n3,b,gw,spare\n"},
		"with a downlink": {
			text: "slot,from,to,kind\n1,b,gw\n2,=a,gw\n3,gw,b,downlink\n4,gw,=a,downlink\n", fault: "downlink",
			spec: options{Downlink: true},
		},
		"a backup without cells": {text: "slot,from,to,backup\n1,b,gw,=a\n2,=a,gw,\n", fault: "cell"},
		"a collision":            {text: "slot,from,to\n1,b,gw\n1,=a,gw\n", fault: "slot 1"},
		"a packet short":         {text: "slot,from,to\n1,b,gw\n", fault: "still holds"},
		"two parents":            {text: schedule + "3,b,=a\n", fault: "slot 3"},
		"a false claim":          {text: "slot,from,to,packets\n1,b,gw,2\n2,=a,gw,1\n", fault: "claims 2"},
	} {
		c.spec.Gateways = []string{"gw"}
		file, err := meshio.ParseResult(strings.NewReader(c.text))
		if err == nil {
			_, err = file.Verify(readProblem(t, network, c.spec))
		}
		if (err == nil) != (c.fault == "") || err != nil && (!errors.Is(err, meshio.ErrWrongResult) || !strings.Contains(err.Error(), c.fault)) {
			t.Errorf("%s: %v, want %q", name, err, c.fault)
		}
	}
}

func TestACSVScheduleFindsItsWiresAndDownlink(t *testing.T) {
	p := readProblem(t, "graph { gw -- a; a -- b [type=fiber]; gw -- b }",
		options{Gateways: []string{"gw"}, Wired: []string{"fiber"}, Downlink: true})
	file := must(meshio.ParseResult(strings.NewReader("slot,from,to,kind\n1,a,gw\n2,a,gw\n3,gw,a,downlink\n4,gw,a,downlink\n")))
	if res, err := file.Verify(p); err != nil || res.Tree[2] != 1 || len(res.Downlink) != 2 {
		t.Errorf("%v, with %+v", err, res)
	}
}

// endless repeats a text for ever.
type endless string

func (e endless) Read(p []byte) (int, error) {
	return copy(p, strings.Repeat(string(e), len(p)/len(e))), nil
}

func TestResultsThatAreRefused(t *testing.T) {
	text := func(s string) io.Reader { return strings.NewReader(s) }
	for want, r := range map[string]io.Reader{
		"line 2: the slot is 0":                 text("slot,from,to\n0,a,b\n"),
		`line 3: the slot is "two"`:             text("slot,from,to\n1,a,b\ntwo,a,b\n"),
		"line 2: the row lacks":                 text("slot,from,to\n1,a\n"),
		"needs the columns slot, from and to":   text("slot,sender,receiver\n"),
		"after the uplink's last slot":          text("slot,from,to,kind\n2,a,b\n1,b,a,downlink\n"),
		"more empty slots than the limit":       text("slot,from,to\n2000000000,a,b\n"),
		"cut off":                               text(gzipped(`{"parents": {}, "schedule": []}`)[:30]),
		"in slot 1: the limit is 16 MiB for a ": io.MultiReader(text(`{"schedule": [[`), endless(" ")),
	} {
		if _, err := meshio.ParseResult(r); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want %q", err, want)
		}
	}
}

func FuzzParseCSV(f *testing.F) {
	f.Add("slot,from,to,channel,packets,kind\n1,b,a,0,1,\n2,a,gw\n3,a,gw,,,uplink\n3,b,gw,1,,spare\n4,gw,a,,,downlink\n")
	problem, _, err := meshio.ReadProblem(f.Context(), strings.NewReader("gw a\na b\nb gw\nb c\n"), gateway("gw"))
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, text string) {
		file, err := meshio.ParseResult(strings.NewReader(text))
		if err != nil {
			return
		}
		if res, err := file.Verify(problem); err == nil && problem.Verify(res.Plan()) != nil {
			t.Errorf("accepted a plan that the verifier refuses: %+v", res.Plan())
		}
	})
}
