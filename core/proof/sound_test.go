package proof_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/proof"
)

// wantError checks that the error contains want, or is nil if want is empty.
func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want %q", err, want)
	}
}

// values are those of the variables in the shortest plan, which must be as long as the bound less 1.
func (p *prover) values() linear {
	values := linear{{}: 1}
	for t, slot := range p.plan.Schedule {
		for _, s := range slot {
			a := proof.Arc{s.From, s.To}
			values[cellsOf(a)]++
			values[cellIn(a, t+1)], values[cellIn(a, t-len(p.plan.Schedule))] = 1, 1
		}
	}
	for first, packets := range p.packets {
		for v := first; packets > 0 && !p.gateway(v); v = p.plan.Tree[v] {
			values[loadOf(proof.Arc{v, p.plan.Tree[v]})] += packets
		}
	}
	return values
}

// This tests the rules and not the checker, which the next tests hold to the rules.
func TestRealSchedulesSatisfyEachRowAndMinimum(t *testing.T) {
	eachProver(t, 300, 6, func(p *prover) {
		p.cert.Bound++
		values, l := p.values(), limits{}
		for range 20 {
			split := p.drawSplit()
			sides, x := l.sides(split), loadOf(split.Arc)
			if split.Slot != 0 {
				x = cellIn(split.Arc, split.Slot)
			}
			if l = sides[0]; !l.allow(x, values[x]) {
				l = sides[1]
			}
			prices := p.drawPrices(1)
			sum, value := p.sum(prices), int64(0)
			for x, coefficient := range sum {
				value += coefficient * values[x]
			}
			if least := p.minimum(sum, l); value > 0 || least > value {
				t.Errorf("%+v add up to %d in a real schedule, and to at least %d by the rule", prices, value, least)
			}
		}
		if p.searchHolds(p.drawSearch(l).Search) {
			t.Errorf("a search refutes the case %v of a real schedule", l)
		}
	})
}

func TestCutsHoldAtTheirCapacityAndNoLower(t *testing.T) {
	eachProver(t, 400, 8, func(p *prover) {
		wantError(t, proof.Check(t.Context(), p.Problem, p.cert), "step 0: it is missing")
		for k := range p.cert.Cuts {
			p.cert.Cuts[k].Capacity--
			wantError(t, proof.Check(t.Context(), p.Problem, p.cert), fmt.Sprintf("cut %d: ", k))
			p.cert.Cuts[k].Capacity++
		}
	})
}

func TestLeavesAgreeWithBruteForce(t *testing.T) {
	eachProver(t, 300, 6, func(p *prover) {
		steps := p.proveOptimum(t)
		wantError(t, proof.Check(t.Context(), p.Problem, p.cert), "")
		for round := range 12 {
			k, leaf := p.IntN(len(steps)), proof.Step{Prices: p.drawPrices(p.IntN(8))}
			for steps[k].Split != nil {
				k++
			}
			if round%4 == 0 {
				leaf = p.drawSearch(steps[k].limits)
			}
			want := p.verdict(leaf, steps[k].limits)
			if p.cert.Steps[k] = leaf; want != "" {
				want = fmt.Sprint("step ", k, want)
			}
			wantError(t, proof.Check(t.Context(), p.Problem, p.cert), want)
			if want != "" {
				p.cert.Steps[k] = steps[k].Step
			}
		}
	})
}

func TestGroupsAgreeWithBruteForce(t *testing.T) {
	eachProver(t, 500, 7, func(p *prover) {
		for range 6 {
			for v := range p.cert.Groups {
				p.cert.Groups[v] = p.IntN(2) * p.IntN(len(p.cert.Groups)+1)
			}
			p.cert.Steps = []proof.Step{{Prices: p.drawPrices(p.IntN(4))}}
			wantError(t, proof.Check(t.Context(), p.Problem, p.cert), p.verdict(p.cert.Steps[0], limits{}))
		}
	})
}

func TestNoMutantProvesMoreThanTheOptimum(t *testing.T) {
	eachProver(t, 100, 5, func(p *prover) {
		p.proveOptimum(t)
		refuseMutants(t, p.Rand, p.Problem, p.cert, p.cert.Bound)
	})
}

// refuseMutants claims more than the optimum with changed copies of a true certificate.
func refuseMutants(t *testing.T, rng *rand.Rand, p *mesh.Problem, original *proof.Certificate, optimum int) {
	t.Helper()
	text := encode(t, original)
	for round := range 30 {
		c := decode(t, text)
		for range round % 5 {
			mutate(rng, reflect.ValueOf(c).Elem())
		}
		if c.Bound = optimum + 1; proof.Check(t.Context(), p, c) == nil {
			t.Fatalf("the optimum is %d, but this passes: %s", optimum, encode(t, c))
		}
	}
}

// mutate changes one number, flag or list somewhere in v.
func mutate(rng *rand.Rand, v reflect.Value) {
	var parts []reflect.Value
	var collect func(v reflect.Value)
	collect = func(v reflect.Value) {
		switch v.Kind() {
		case reflect.Pointer:
			collect(v.Elem())
		case reflect.Struct:
			for _, field := range v.Fields() {
				collect(field)
			}
		case reflect.Slice, reflect.Array:
			for _, item := range v.Seq2() {
				collect(item)
			}
		}
		if v.Kind() == reflect.Bool || v.CanInt() || v.Kind() == reflect.Slice && v.Len() > 0 {
			parts = append(parts, v)
		}
	}
	collect(v)
	switch part := pick(rng, parts); {
	case part.CanInt():
		n := part.Int()
		part.SetInt(pick(rng, []int64{0, n - 1, n + 1, -n, 2 * n, n / 2, rng.Int64N(8), 1 << 62, 1<<63 - 1, -1 << 63}))
	case part.Kind() == reflect.Bool:
		part.SetBool(!part.Bool())
	case rng.IntN(3) == 0:
		part.Set(reflect.Append(part, part.Index(rng.IntN(part.Len()))))
	default:
		reflect.Swapper(part.Interface())(rng.IntN(part.Len()), part.Len()-1)
		part.SetLen(part.Len() - rng.IntN(2))
	}
}
