package mesh

import (
	"context"
	"fmt"
	"slices"
)

func (p *Problem) setHearing(ctx context.Context) error {
	linked := p.radioNeighbours()
	if len(p.radio.Hearing) == 0 && p.radio.InterferenceHops <= 1 {
		p.heard = linked
		return nil
	}
	p.heard = make([][]int, p.net.Len())
	for _, l := range p.radio.Hearing {
		if !p.has(l) {
			return fmt.Errorf("nodes %d and %d hear each other, but there are %d nodes", l.A, l.B, p.net.Len())
		}
		if l.A != l.B {
			p.heard[l.A] = append(p.heard[l.A], l.B)
			p.heard[l.B] = append(p.heard[l.B], l.A)
		}
	}
	visited := make([]int, p.net.Len())
	ends := 0
	for i := range p.heard {
		if err := ctx.Err(); err != nil {
			return err
		}
		p.heard[i] = append(p.heard[i], within(linked, i, max(1, p.radio.InterferenceHops), visited)...)
		slices.Sort(p.heard[i])
		p.heard[i] = slices.Clip(slices.Compact(p.heard[i]))
		ends += len(p.heard[i]) - len(linked[i])
		if ends > 2*MaxHearingPairs {
			return fmt.Errorf("more than %d pairs of nodes hear each other, counted up to node %q; "+
				"shorten the reach of interference", MaxHearingPairs, p.id(i))
		}
	}
	return nil
}

// radioNeighbours lists, for each node, those with which it has a radio link.
func (p *Problem) radioNeighbours() [][]int {
	if !p.HasWires() {
		return p.net.neighbours
	}
	linked := make([][]int, p.net.Len())
	for i, neighbours := range p.net.neighbours {
		linked[i] = slices.DeleteFunc(slices.Clone(neighbours), func(j int) bool {
			alsoRadio, wired := p.wires[between(i, j)]
			return wired && !alsoRadio
		})
	}
	return linked
}

// within lists the other nodes that are at most hops links from i. It marks them with i+1 in visited.
func within(neighbours [][]int, i, hops int, visited []int) []int {
	visited[i] = i + 1
	found := []int{i}
	for head := 0; hops > 0 && head < len(found); hops-- {
		for end := len(found); head < end; head++ {
			if len(found) == len(neighbours) {
				return found[1:]
			}
			for _, j := range neighbours[found[head]] {
				if visited[j] != i+1 {
					visited[j] = i + 1
					found = append(found, j)
				}
			}
		}
	}
	return found[1:]
}
