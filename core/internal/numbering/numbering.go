// Package numbering gives nodes the numbers by which firmware and simulators know them.
package numbering

import (
	"maps"
	"slices"
	"strconv"

	"github.com/rps/rps/core/mesh"
)

// Max is the largest 16-bit address of an IEEE 802.15.4 node.
const Max = 0xfffd

// Of numbers the nodes of a plan, by id, and keeps its Numbers.
func Of(plan *mesh.NamedPlan) map[string]int { return assign(roll(plan), plan.Numbers) }

// Carry returns the Numbers with which a plan's nodes keep those of an old plan. It is nil if they do so anyway.
func Carry(old, plan *mesh.NamedPlan) map[string]int {
	ids := roll(plan)
	numbers := assign(ids, Of(old))
	if maps.Equal(numbers, assign(ids, nil)) {
		return nil
	}
	return numbers
}

// roll lists the ids of the gateways, and then those of the other nodes. A result file keeps that order.
func roll(plan *mesh.NamedPlan) []string {
	ids := make([]string, 0, len(plan.IDs))
	for _, gateways := range []bool{true, false} {
		for i, id := range plan.IDs {
			if (plan.Tree[i] == mesh.NoParent) == gateways {
				ids = append(ids, id)
			}
		}
	}
	return ids
}

// assign numbers the nodes of a roll.
//
// Without earlier numbers, each id is its own number if all are numbers from 1 to [Max]. Otherwise the nodes
// count from 1. Earlier numbers all stay, also those of nodes that have left, which may still be on the air.
// A new node then gets its id if that is a free number, or else the least free number.
func assign(roll []string, earlier map[string]int) map[string]int {
	numbers := make(map[string]int, len(roll))
	maps.Copy(numbers, earlier)
	taken := map[int]bool{}
	for _, number := range earlier {
		taken[number] = true
	}
	if len(earlier) > 0 || !slices.ContainsFunc(roll, func(id string) bool { return ownNumber(id) == 0 }) {
		for _, id := range roll {
			_, known := numbers[id]
			if own := ownNumber(id); !known && own > 0 && !taken[own] {
				numbers[id] = own
				taken[own] = true
			}
		}
	}
	next := 1
	for _, id := range roll {
		if _, known := numbers[id]; known {
			continue
		}
		for taken[next] {
			next++
		}
		numbers[id] = next
		next++
	}
	return numbers
}

// ownNumber is the number that an id spells, or 0 if it spells none from 1 to [Max].
func ownNumber(id string) int {
	number, err := strconv.Atoi(id)
	if err != nil || number < 1 || number > Max || strconv.Itoa(number) != id {
		return 0
	}
	return number
}
