package meshio_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rps/rps/core/meshio"
)

// k7 writes a trace of three nodes at one time. Each row is src,dst,channel,pdr.
func k7(channels string, rows ...string) string {
	text := `{"node_count": 3, "channels": [` + channels + `], "location": "barn"}` +
		"\ndatetime,src,dst,channel,mean_rssi,pdr,tx_count\n"
	for _, r := range rows {
		cut := strings.LastIndex(r, ",")
		text += "2024-05-01 10:00:00," + r[:cut] + ",-70" + r[cut:] + ",\n"
	}
	return text
}

func TestReadK7(t *testing.T) {
	const chain = "0* 1 2 | 0~1 1~2"
	rest := []string{"1,0,,1", "1,2,,1", "2,1,-1,1"}
	with := func(channels string, rows ...string) string { return k7(channels, append(rows, rest...)...) }
	root := options{Gateways: []string{"0"}, Hopping: []int{15}}
	two := options{Gateways: root.Gateways, Hopping: []int{15, 20}}
	first := options{Gateways: root.Gateways, Reading: meshio.FirstReading}
	byChannel := with("11, 15, 20", "0,1,11,0.1", "0,1,15,0.9", "0,1,20.0,0.5")
	runReadCases(t, []readCase{
		{name: "mean of the hopped channels", text: byChannel, opts: two, want: chain + " | 0~1:0.7"},
		{name: "one channel", text: byChannel, opts: root, want: chain + " | 0~1:0.9"},
		{name: "first reading", text: byChannel, opts: first, want: chain + " | 0~1:0.5"},
		{
			name: "some channels unmeasured", text: byChannel, opts: gateway("0"), want: chain + " | 0~1:0.7",
			warns: "lacks (25,26), so its links are judged by others (15,20)",
		},
		{
			name: "no hopped channel measured", text: with("11", "0,1,11,0.9"), opts: root, want: chain + " | 0~1:0.9",
			warns: "judged by others (11)",
		},
		{name: "a silent channel", text: with("15, 20", "0,1,15,0.9", "2,1,20,1"), opts: two, want: chain + " | 0~1:0.45"},
		{
			name: "bursts that went unheard", text: with("15", "0,1,15,1", "0,2,15,0.1", "0,2,15,0.1"), opts: root,
			want: chain + " | 0!2 0~1:0.5",
		},
		{
			name: "both directions", text: k7("15", "0,1,15,0.7", "1,0,15,0.7", "1,2,15,1", "2,1,15,1", "1,1,15,1"),
			opts: root, want: chain + " | 0~1:0.49",
		},
		{name: "never heard", text: with("15", "0,1,15,1", "0,2,15,0"), opts: root, want: chain},
		{
			name: "health reports", text: k7("", "1,0,,0.6", "0,2,,0.1", "1,2,,0.9", "2,1,,0.8"), opts: root,
			want: chain + " | 0!2 0~1:0.6 1~2:0.8",
		},
		{name: "ids from 1", text: k7("", "2,1,,1", "3,2.0,,1"), opts: gateway("1"), want: "1* 2 3 | 1~2 2~3"},
		{name: "addresses", text: k7("", "0a-02,0a-01,,1", "07,0a-02,,1"), opts: gateway("7"), want: "0a-01 0a-02 7* | 0a-01~0a-02 0a-02~7"},
		{name: "sparse ids", text: k7("", "20,10,,1"), opts: gateway("10"), want: "10* 20 | 10~20", warns: "the rows have 2 ids"},
		{name: "a node without rows", text: k7("15", "0,1,15,1", "1,0,15,1"), opts: root, fails: `"2" cannot reach`},
		{
			name: "all too weak", text: k7("", "1,0,,0.2", "2,1,,0.1"), opts: root,
			fails: "the best delivery ratio is 0.2, and a link needs 0.25; allow weaker links with --min-pdr 0.1",
		},
		{name: "percentage", text: with("11", "0,1,11,90"), opts: root, fails: `line 3: pdr is "90"`},
		{name: "no end", text: with("11", "0,,11,1"), opts: root, fails: "line 3: src and dst"},
		{name: "cut off", text: with("11") + "2024-05-01 10:00:00,0,1,1", opts: root, fails: "line 6"},
	})
}

// ring writes four hourly sweeps of the ring 0-1-2-3, the last row first. A ratio of 0 leaves no row.
func ring(ratio func(sweep, from, to, channel int) float64) string {
	var rows []string
	for sweep := range 4 {
		for _, channel := range []int{11, 15, 20, 25, 26} {
			for from := range 4 {
				for _, to := range []int{(from + 1) % 4, (from + 3) % 4} {
					if r := ratio(sweep, from, to, channel); r > 0 {
						rows = append(rows, fmt.Sprintf("2024-05-01T1%d:%d:0%d.0,%d,%d,%d,%v\n", sweep, channel, from, from, to, channel, r))
					}
				}
			}
		}
	}
	slices.Reverse(rows)
	return `{"node_count": 4, "channels": [11, 15, 20, 25, 26]}` + "\ndatetime,src,dst,channel,pdr\n" + strings.Join(rows, "")
}

// ringExcept has perfect links, but for the given ratio wherever the condition holds.
func ringExcept(ratio float64, where func(sweep, from, to, channel int) bool) string {
	return ring(func(sweep, from, to, channel int) float64 {
		if where(sweep, from, to, channel) {
			return ratio
		}
		return 1
	})
}

func TestReadK7OverTime(t *testing.T) {
	const whole = "0* 1 2 3 | 0~1 0~3 1~2 2~3"
	const without1 = "0* 2 3 | 0~3 2~3"
	root := gateway("0")
	first := options{Gateways: root.Gateways, Reading: meshio.FirstReading}
	deaf := ringExcept(0, func(sweep, _, to, _ int) bool { return sweep >= 2 && to == 1 })
	runReadCases(t, []readCase{
		{
			name: "the worst sweep", opts: root, want: whole + " | 0~1:0.4",
			text: ringExcept(0.4, func(sweep, from, to, _ int) bool { return sweep == 1 && from == 0 && to == 1 }),
		},
		{
			name: "a burst that nobody logged", opts: root, want: whole,
			text: ringExcept(0, func(sweep, from, _, channel int) bool { return sweep%2 == 0 && from == 2 && channel == 20 }),
		},
		{
			name: "a trace that ends within a sweep", opts: root, want: whole,
			text: ringExcept(0, func(sweep, from, _, channel int) bool { return sweep == 3 && (from > 0 || channel > 11) }),
		},
		{name: "a deaf node", text: deaf, opts: root, want: without1, warns: `cannot relay: "1" after 2024-05-01 11:26:02`},
		{name: "a deaf node at first", text: deaf, opts: first, want: whole + " | 0~1:0.5 1~2:0.5"},
		{
			name: "a node that falls silent", opts: root, want: without1, warns: `cannot relay: "1"`,
			text: ringExcept(0, func(sweep, from, _, _ int) bool { return sweep >= 2 && from == 1 }),
		},
		{
			name: "a node that comes back", opts: root, want: "0* 1 2 3 | 0~1 0~3 2~3 | 0~1:0.75 1!2", warns: `"0 - 1"`,
			text: ringExcept(0, func(sweep, _, to, _ int) bool { return sweep == 1 && to == 1 }),
		},
		{
			name: "no link on the hopped channels", opts: root, want: without1, warns: `left out 1 node`,
			text: ringExcept(0.45, func(_, from, to, channel int) bool { return (from == 1 || to == 1) && channel != 11 }),
		},
		{
			name: "a dead gateway", text: deaf, opts: gateway("1"), want: "0 1* 2 3 | 0~1 0~3 1~2 2~3 | 0~1:0.5 1~2:0.5",
			warns: "expect heavy losses",
		},
		{
			name: "unknown dates", text: strings.ReplaceAll(deaf, "2024-05-01T", "May "), opts: root,
			want: whole + " | 0~1:0.5 1~2:0.5", warns: "write the year first",
		},
	})
}

func TestATraceAsTheTableOfNodes(t *testing.T) {
	const links = "0 1\n1 2\n2 3\n3 0\n"
	deaf := ringExcept(0, func(sweep, _, to, _ int) bool { return sweep >= 2 && to == 1 })
	from := func(id string) options { return options{Gateways: []string{id}, Radio: radio{PDR: "pdr"}} }
	runReadCases(t, []readCase{
		{name: "a deaf node", text: links, nodes: deaf, opts: from("0"), want: "0* 2 3 | 0~3 2~3", warns: "left out 1 node"},
		{
			name: "a dead gateway", text: links, nodes: deaf, opts: from("1"),
			want: "0 1* 2 3 | 0~1 0~3 1~2 2~3 | 0~1:0.5 1~2:0.5", warns: "expect heavy losses",
		},
	})
}

func TestTraceGivesRatiosOverTime(t *testing.T) {
	trace, err := meshio.ReadTrace(t.Context(), strings.NewReader(ring(func(sweep, from, to, channel int) float64 {
		if sweep == 2 && (from == 0 || to == 1) {
			return 0
		}
		return float64(sweep*30+channel) / 200
	})))
	if err != nil {
		t.Fatal(err)
	}
	if start := trace.Start(3).Format(time.DateTime); trace.Sweeps() != 4 || start != "2024-05-01 13:11:00" {
		t.Fatalf("%d sweeps, the last from %s", trace.Sweeps(), start)
	}
	for _, c := range []struct {
		why      string
		from, to string
		channel  int
		want     float64
	}{
		{"measured", "2", "3", 20, 0.4},
		{"heard only by others", "2", "1", 20, 0},
		{"logged by nobody", "0", "1", 20, 0.25},
		{"another channel", "2", "3", 12, 0},
		{"another node", "2", "9", 20, 0},
	} {
		if got := trace.Ratio(2, c.from, c.to, c.channel); got != c.want {
			t.Errorf("%s: %v, want %v", c.why, got, c.want)
		}
	}
	reports, err := meshio.ReadTrace(t.Context(), strings.NewReader(k7("", "1,0,,0.64")))
	if err != nil || math.Abs(reports.Ratio(0, "0", "1", 15)*reports.Ratio(0, "1", "0", 15)-0.64) > 1e-9 {
		t.Errorf("the two directions of a health report do not make its figure; error %v", err)
	}
	if _, err := meshio.ReadTrace(t.Context(), strings.NewReader("a b\n")); err == nil {
		t.Error("an edge list passed for a trace")
	}
}

func TestAPlanFitsANewerTrace(t *testing.T) {
	file, err := meshio.ParseResult(strings.NewReader(`{"parents": {"1": "0", "2": "1", "new": "0"}, "backups": {"2": "0"},
		"schedule": [[{"from": "2", "to": "1", "packets": 1}], [{"from": "1", "to": "0"}, {"from": "new", "to": "0"}]]}`))
	if err != nil {
		t.Fatal(err)
	}
	deaf := ringExcept(0, func(_, _, to, _ int) bool { return to == 1 })
	if _, _, err := file.FitTrace(t.Context(), strings.NewReader(deaf), options{}); err == nil {
		t.Error("two cells to one node passed")
	}
	file, err = meshio.ParseResult(strings.NewReader(`{"parents": {"1": "0", "2": "1", "new": "0"}, "backups": {"2": "0"},
		"schedule": [[{"from": "2", "to": "1", "packets": 1}], [{"from": "1", "to": "0"}]]}`))
	if err != nil {
		t.Fatal(err)
	}
	res, warnings, err := file.FitTrace(t.Context(), strings.NewReader(deaf), options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := outline(res.Problem.Network()); got != "0* 1 2 new | 0~1 0~2 0~new 1~2" || len(warnings) != 1 {
		t.Errorf("read %s with the warnings %q", got, warnings)
	}
	if meshio.SourceOf(res.Problem).Trace().Ratio(0, "1", "0", 15) != 1 {
		t.Error("the problem lacks its trace")
	}
}
