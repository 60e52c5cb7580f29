package repair

import (
	"math/rand/v2"
	"reflect"
	"strconv"
	"testing"

	"github.com/rps/rps/core/internal/instance"
	"github.com/rps/rps/core/mesh"
)

// linked returns a problem whose first two nodes are gateways, and whose next ones have the given packets.
func linked(t *testing.T, size int, packets []int, radio mesh.Radio, link func(a, b int) bool) *mesh.Problem {
	t.Helper()
	nodes := make([]mesh.Node, size)
	var links []mesh.Link
	for b := range nodes {
		nodes[b] = mesh.Node{ID: strconv.Itoa(b), Gateway: b < 2}
		for a := range b {
			if link(a, b) {
				links = append(links, mesh.Link{A: a, B: b})
			}
		}
	}
	for k, count := range packets {
		nodes[2+k].Packets = count
	}
	net, err := mesh.New(nodes, links)
	if err != nil {
		t.Fatal(err)
	}
	problem, err := mesh.NewProblem(t.Context(), net, radio)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func clique(int, int) bool { return true }

// The context is looked at only between moves.
func TestNoMoveTakesLong(t *testing.T) {
	for name, problem := range map[string]*mesh.Problem{
		"a hub with idle leaves":  linked(t, 4000, []int{1, 1, 1}, mesh.Radio{}, func(a, _ int) bool { return a == 0 }),
		"a clique, many channels": linked(t, 500, []int{1, 1, 1, 1, 1}, mesh.Radio{Channels: 64}, clique),
		"heavy loads":             linked(t, 5, []int{9000, 9000, 9000}, mesh.Radio{}, func(a, b int) bool { return a > 1 || b < 4 }),
	} {
		s := fromListSchedule(problem, false)
		for s.Shorten(t.Context(), 0, 4*checkEvery) {
		}
		if err := problem.Verify(s.Plan()); err != nil || s.Spent() || s.Work() > 10*checkEvery {
			t.Errorf("%s: %d steps, spent is %v; %v", name, s.Work(), s.Spent(), err)
		}
	}
}

func TestAPlanThatDoesNotFitIsLeftAlone(t *testing.T) {
	for name, tc := range map[string]struct{ packets, channel int }{"too long": {30_000, 0}, "a high channel": {3, instance.MaxChannels}} {
		problem := linked(t, 3, []int{tc.packets}, mesh.Radio{Channels: 64}, clique)
		plan := mesh.Plan{Tree: problem.CheapestTree()}
		for range tc.packets {
			plan.Schedule = append(plan.Schedule, []mesh.Transmission{{From: 2, To: plan.Tree[2]}})
			plan.Channels = append(plan.Channels, []int{tc.channel})
		}
		s := New(instance.Compile(problem), plan, Rules{}, rand.New(rand.NewPCG(1, 1)))
		if !s.Spent() || s.Shorten(t.Context(), 0, checkEvery) || s.Slots() != tc.packets || !reflect.DeepEqual(s.Plan(), plan) {
			t.Errorf("%s: spent is %v, with %d slots", name, s.Spent(), s.Slots())
		}
	}
}
