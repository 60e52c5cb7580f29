package meshio_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio"
	"github.com/rps/rps/plugins/native"
)

type traffic = meshio.TrafficOptions

func inUnits(t traffic) options { return options{Gateways: []string{"gw"}, Traffic: t} }

func downLoads(p *mesh.Problem) (loads []int) {
	for i := range p.Network().Len() {
		loads = append(loads, p.Downlink().Network().Node(i).Packets)
	}
	return loads
}

func TestDownlinkLoadsInEveryFormat(t *testing.T) {
	for name, c := range map[string]struct{ text, nodes string }{
		"JSON": {text: `{"nodes": [{"id": "gw"}, {"id": "a", "packets_down": 5}, {"id": "b"}], "links": [["gw", "a"], ["a", "b"]]}`},
		"DOT":  {text: "graph { gw -- a -- b; a [packets_down=5] }"},
		"GML": {text: `graph [ node [ id "gw" ] node [ id "a" packets_down 5 ] node [ id "b" ]
			edge [ source "gw" target "a" ] edge [ source "a" target "b" ] ]`},
		"parents": {text: "node,parent,Packets down\ngw,,\na,gw,5\nb,a,\n"},
		"--nodes": {text: "gw a\na b\n", nodes: "id,packets_down\na,5\n"},
	} {
		spec := options{Gateways: []string{"gw"}, Downlink: true, PacketsDown: new(2)}
		if c.nodes != "" {
			spec.Nodes = strings.NewReader(c.nodes)
		}
		p := readProblem(t, c.text, spec)
		if got := downLoads(p); !slices.Equal(got, []int{0, 5, 2}) || p.Network().Packets() != 2 {
			t.Errorf("%s: the downlink has %v, and the uplink %d", name, got, p.Network().Packets())
		}
	}
	if readProblem(t, "graph { gw -- a; a [packets_down=lots] }", gateway("gw")).Downlink() != nil {
		t.Error("there is a downlink without the flag")
	}
}

func TestWires(t *testing.T) {
	const text = `graph { gw [pos="0,0"]; a [pos="9,0"]; b [pos="50,0"]; c [pos="99,0"]; d [pos="150,0"];
		gw -- a -- b -- c [type=fiber]; b -- a [type=wifi, pdr=0.9]; b -- c [type=wifi, pdr=0.1]; c -- d [type=wifi, pdr=1] }`
	describe := func(spec options) string {
		spec.Gateways = []string{"gw"}
		spec.Wired = []string{"fiber"}
		spec.Radio.PDR = "pdr"
		p := readProblem(t, text, spec)
		var facts []string
		for i := range p.Network().Len() {
			for j := range i {
				pair := p.Network().Node(j).ID + "%s" + p.Network().Node(i).ID
				if p.Wired(i, j) {
					facts = append(facts, fmt.Sprintf(pair, "="))
				}
				if p.Hears(i, j) {
					facts = append(facts, fmt.Sprintf(pair, "~"))
				}
			}
		}
		return strings.Join(facts, " ")
	}
	const plain = "gw=a a=b a~b b=c b~c c~d"
	for name, c := range map[string]struct {
		spec options
		want string
	}{
		"alone":               {options{}, plain},
		"with --link-type":    {options{LinkType: "wifi"}, plain},
		"hops cross no wire":  {options{Radio: radio{InterferenceHops: 3}}, plain},
		"ends that are close": {options{Radio: radio{InterferenceRange: 10}}, "gw=a gw~a a=b a~b b=c b~c c~d"},
	} {
		if got := describe(c.spec); got != c.want {
			t.Errorf("%s: %s, want %s", name, got, c.want)
		}
	}
}

func TestTrafficMessages(t *testing.T) {
	const links = "from,to,mbps,type\ngw,a,300,wifi\na,b,60,wifi\n"
	const chain = "a b gw* | a~b a~gw"
	with := func(edit func(*options)) options {
		spec := inUnits(traffic{Capacity: "mbps"})
		edit(&spec)
		return spec
	}
	units := traffic{Capacity: "mbps", DemandUnit: mesh.Fraction{Num: 1, Den: 2}, CapacityUnit: mesh.Fraction{Num: 120, Den: 1}}
	byKey := units
	byKey.Demand = "demand"
	runReadCases(t, []readCase{
		{name: "given units", text: links, opts: inUnits(units), want: "a=2 b=2 gw* | a~b a~gw | a~b:0.5 a~gw:2.5"},
		{
			name: "demands by column", text: links, nodes: "id,demand\ngw,0\na,1.2\n", opts: inUnits(byKey),
			want: "a=3 b=0 gw* | a~b a~gw | a~b:0.5 a~gw:2.5", warns: `took the demand as 0 for 1 node without "demand": "b"`,
		},
		{
			name: "a link without a capacity", text: links + "b,c,n/a,wifi\n", opts: inUnits(units),
			want: "a=2 b=2 c=2 gw* | a~b a~gw b~c | a~b:0.5 a~gw:2.5 b~c:0.5", warns: "count as the slowest link, of 60",
		},
		{name: "one or a thousand", text: "from;to;mbps\ngw;a;300\na;b;1.000\n", opts: inUnits(units), fails: "--decimal"},
		{name: "no capacities", text: links, opts: inUnits(traffic{Capacity: "speed"}), fails: `--capacity: no link has a value for "speed"`},
		{name: "no demands", text: links, opts: inUnits(byKey), fails: `--demand: no node has a value for "demand"`},
		{name: "a bad demand", text: links, nodes: "id,demand\na,-1\n", opts: inUnits(byKey), fails: `line 2: node "a" has "demand" "-1"`},
		{name: "a negative demand", text: links, opts: inUnits(traffic{Capacity: "mbps", Demand: "-1"}), fails: "--demand is no"},
		{name: "demand alone", text: links, opts: inUnits(traffic{Demand: "1"}), fails: "--demand needs --capacity"},
		{name: "rate", text: links, opts: with(func(o *options) { o.Radio.Rate = "mbps" }), fails: "--capacity and --rate"},
		{name: "packets", text: links, opts: with(func(o *options) { o.Packets = new(1) }), fails: "--capacity and --packets"},
		{name: "queue", text: links, opts: with(func(o *options) { o.Radio.QueueLimit = 2 }), fails: "--capacity and --queue-limit"},
		{name: "down", text: links, opts: with(func(o *options) { o.Traffic.DemandDown = "2" }), fails: "needs --downlink"},
		{name: "packets down", text: links, opts: options{PacketsDown: new(2)}, fails: "--packets-down needs --downlink"},
		{
			name: "Mbit/s as rates", text: links, opts: onRadio(radio{Rate: "mbps"}), want: chain + " | a~b:60 a~gw:300",
			warns: "give --capacity",
		},
		{name: "a wire's type", text: "from,to,type\ngw,a,Fibre\na,b,wifi\n", opts: gateway("gw"), want: chain, warns: "add --wired Fibre"},
		{
			name: "no such wire", text: links, opts: options{Gateways: []string{"gw"}, Wired: []string{"fiber"}}, want: chain,
			warns: `--wired: no link has the type "fiber"`,
		},
	})
}

func service(t *testing.T, res *core.Result) (served, most float64) {
	t.Helper()
	served, _ = meshio.Served(res)
	most, ok := meshio.MostServed(res)
	if !ok || served > most {
		t.Fatalf("the plan serves %v, and the bound is %v", served, most)
	}
	return served, most
}

// On a line the best repeating frame is as long as the busiest three links in a row need.
func TestRoundingCostsLittleOnLines(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 12 {
		n := 2 + trial%6
		var text strings.Builder
		times := make([]float64, n+2)
		through := 0.0
		for i := n; i > 0; i-- {
			capacity := []float64{6.5, 54, 144.4, 300}[random.IntN(4)]
			demand := float64(random.IntN(40)) / 10
			if trial%3 == 0 { // Only the far end sends, so packets are long on their way.
				capacity = 54
				demand = float64(i / n)
			}
			through += demand
			times[i-1] = through / capacity
			fmt.Fprintf(&text, "%d -- %d [mbps=%v]; %[1]d [demand=%[4]v];", i, i-1, capacity, demand)
		}
		best := math.Inf(1)
		for i := range n {
			best = min(best, 1/(times[i]+times[i+1]+times[i+2]))
		}
		spec := options{Gateways: []string{"0"}, Traffic: traffic{Capacity: "mbps", Demand: "demand"}}
		p := readProblem(t, "graph {"+text.String()+"}", spec)
		served, most := service(t, must(core.SolveProblem(t.Context(), p, native.New(), core.Options{Threads: 1, Polish: -1})))
		if served < 0.98*best || served > best*(1+1e-9) || most < best || most > 1.01*best {
			t.Errorf("%s: serves %v of at most %v, where the best is %v", text.String(), served, most, best)
		}
	}
}

// With one packet the frame is 6 slots, and provably so. A finer one needs only 3 for as much.
func TestMostServedHoldsForFinerPackets(t *testing.T) {
	one := mesh.Fraction{Num: 1, Den: 1}
	p := readProblem(t, "graph { edge [c=1]; gw -- a -- b -- c -- d -- e -- f; f [demand=1] }",
		inUnits(traffic{Capacity: "c", Demand: "demand", DemandUnit: one, CapacityUnit: one}))
	if served, most := service(t, solved(t, p)); math.Abs(served-1.0/6) > 1e-12 || most < 1.0/3 {
		t.Errorf("serves %v of at most %v; want 1/6, and at least 1/3", served, most)
	}
}

func TestCoarsePacketsGetAWarningWithUnitsThatMendIt(t *testing.T) {
	const line = "graph { edge [c=1]; gw -- a -- b -- c -- d -- e -- f; f [demand=1] }"
	one := mesh.Fraction{Num: 1, Den: 1}
	spec := inUnits(traffic{Capacity: "c", Demand: "demand", DemandUnit: one, CapacityUnit: one})
	warning := meshio.RoundingWarning(solved(t, readProblem(t, line, spec)))
	_, remedy, found := strings.Cut(warning, "solve with ")
	if !found {
		t.Fatalf("half of the frame is idle, and the warning is %q", warning)
	}
	for flag := range slices.Chunk(strings.Fields(remedy), 2) {
		if err := spec.Set(strings.TrimPrefix(flag[0], "--"), flag[1]); err != nil {
			t.Fatal(err)
		}
	}
	finer := solved(t, readProblem(t, line, spec))
	if served, _ := service(t, finer); served < 0.98/3 || meshio.RoundingWarning(finer) != "" {
		t.Errorf("%s serves %v of 1/3; the warning is %q", remedy, served, meshio.RoundingWarning(finer))
	}
}

func TestVerifyChecksServed(t *testing.T) {
	const line = "from,to,mbps\ngw,a,300\na,b,60\n"
	res := solved(t, readProblem(t, line, inUnits(traffic{Capacity: "mbps", Demand: "10"})))
	if served, _ := service(t, res); math.Abs(served-1/(20.0/300+10.0/60)) > 1e-12 {
		t.Errorf("serves %v", served)
	}
	result := written(t, res)
	if err := verifyAlone(t, line, result); err != nil {
		t.Error(err)
	}
	for _, key := range []string{`"served": 4.`, `"most_served": 4.`} {
		forged := strings.Replace(result, key, strings.Replace(key, "4", "3", 1), 1)
		if err := verifyAlone(t, line, forged); err == nil || !strings.Contains(err.Error(), "times the demand") {
			t.Errorf("with another %s: %v", key, err)
		}
	}
}

func TestServedCountsBothSubframesAndWires(t *testing.T) {
	const text = "from,to,mbps,type\ngw,a,100,fiber\na,b,60,wifi\n"
	spec := inUnits(traffic{
		Capacity: "mbps", Demand: "10", DemandDown: "20",
		DemandUnit: mesh.Fraction{Num: 10, Den: 1}, CapacityUnit: mesh.Fraction{Num: 60, Den: 1},
	})
	spec.Wired = []string{"fiber"}
	spec.Downlink = true
	plan := mesh.Plan{
		Tree:     mesh.Tree{mesh.NoParent, 0, 1},
		Schedule: mesh.Schedule{{{From: 2, To: 1}}},
		Downlink: mesh.Schedule{{{From: 1, To: 2}}, {{From: 1, To: 2}}},
	}
	for fiber, want := range map[string]float64{"100": 2, "60": 1.5} {
		res := &core.Result{Problem: readProblem(t, strings.Replace(text, "100", fiber, 1), spec)}
		res.SetPlan(plan)
		if wire, limits := meshio.LimitingWire(res); limits != (want < 2) || limits && wire.From != 1 {
			t.Errorf("with a fibre of %s, the limiting wire is %v, %v", fiber, wire, limits)
		}
		if served, most := service(t, res); served != want || math.Abs(most-2) > 1e-6 {
			t.Errorf("with a fibre of %s, serves %v of at most %v; want %v of 2", fiber, served, most, want)
		}
	}
}

func TestProvisionalGateways(t *testing.T) {
	const text = "graph { a -- b -- c; x -- y; b [packets=4] }"
	p := readProblem(t, text, options{ProvisionalGateways: true})
	source := meshio.SourceOf(p)
	if up, _ := source.Loads("b"); up != 4 || !slices.Equal(source.ProvisionalGateways(), []string{"b", "x"}) {
		t.Errorf("the gateways are %v, and b has %d packets", source.ProvisionalGateways(), up)
	}
	placed := must(p.With(t.Context(), mesh.WithGateways(0, 3), mesh.WithLoads([]int{0, 4, 1, 0, 1})))
	if err := verifyAlone(t, text, written(t, solved(t, placed))); err != nil {
		t.Error(err)
	}
	marked := readProblem(t, "graph { a -- b; a [gateway=true] }", options{ProvisionalGateways: true})
	if made := meshio.SourceOf(marked).ProvisionalGateways(); made != nil {
		t.Errorf("made %v beside a real gateway", made)
	}
}
