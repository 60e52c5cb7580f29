package meshio_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// Whole coordinates make the comparison exact, and put many pairs at just the range.
func TestRangeMatchesAllPairs(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 0))
		radius, heights := 1+random.IntN(9), 1+10*int(seed%2)
		points := make([][3]int, 80)
		var table strings.Builder
		table.WriteString("id,x,y,z,gateway\n")
		for i := range points {
			points[i] = [3]int{random.IntN(30) - 15, random.IntN(30) - 15, random.IntN(heights) - heights/2}
			fmt.Fprintf(&table, "%d,%d,%d,%d,true\n", i, points[i][0], points[i][1], points[i][2])
		}
		net, _ := mustRead(t, table.String(), options{Range: float64(radius)})
		for i, p := range points {
			for j, q := range points[:i] {
				x, y, z := p[0]-q[0], p[1]-q[1], p[2]-q[2]
				if want := x*x+y*y+z*z <= radius*radius; net.Linked(i, j) != want {
					t.Fatalf("seed %d: %v and %v linked = %t at range %d", seed, p, q, !want, radius)
				}
			}
		}
	}
}

func TestRange(t *testing.T) {
	runReadCases(t, []readCase{
		{name: "decimal fractions", text: "gw 0.1 0\np 0.4 0\n", opts: within(0.3), want: "gw* p | gw~p"},
		{name: "just beyond", text: "gw 0 0\np 0.300001 0\n", opts: within(0.3), fails: "raise --range"},
		{name: "missing height", text: "gw 0 0 3\np 4 0\n", opts: within(5), want: "gw* p | gw~p", warns: "height as 0 for 1 node"},
		{name: "far from the origin", text: "gw 1e30 0\np 1e30 1\n", opts: within(5), fails: "too far from the origin"},
		{
			name: "beside listed links", text: `graph { gw [x=0, y=0]; p [x=1, y=0]; q [x=9, y=0]; p -- q }`, opts: within(5),
			want: "gw* p q | gw~p p~q", warns: "adds its links to the 1",
		},
		{name: "too many links", text: "x,y\n" + strings.Repeat("0,0\n", 2300), opts: within(1), fails: "use a shorter range"},
	})
}
