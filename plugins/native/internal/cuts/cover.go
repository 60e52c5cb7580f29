package cuts

import (
	"cmp"
	"slices"
)

// minOverflow is by how much, relatively, a cover must exceed the capacity.
const minOverflow = 1e-5

// cover seeks a lifted cover cut: binary items that do not all fit, with the
// other items brought in by a superadditive function. It needs every integer
// item to be binary.
func (k *knapsack) cover() bool {
	if slices.ContainsFunc(k.items, func(t item) bool { return t.integer && t.span != 1 }) {
		return false
	}
	k.trial, k.order = append(k.trial[:0], k.items...), k.order[:0]
	items, capacity, mixed := k.trial, k.capacity, false
	for i := range items {
		t := &items[i]
		if !t.integer {
			mixed = true
			continue
		}
		if t.weight < 0 {
			capacity += t.complement()
		}
		if t.value > interior && t.weight > interior {
			k.order = append(k.order, i)
		}
	}
	// Items that are nearly in, for their weight, weaken the cut least.
	slices.SortFunc(k.order, func(a, b int) int {
		s, t := &items[a], &items[b]
		return cmp.Or(cmp.Compare((1-s.value)*t.weight, (1-t.value)*s.weight), cmp.Compare(t.weight, s.weight), a-b)
	})
	overflow, size, least := -capacity, 0, minOverflow*max(1, capacity)
	for ; size < len(k.order) && overflow <= least; size++ {
		overflow += items[k.order[size]].weight
	}
	if overflow <= least || size == 0 || capacity <= interior {
		return false
	}
	cover := k.order[:size]
	slices.SortStableFunc(cover, func(a, b int) int { return cmp.Compare(items[b].weight, items[a].weight) })
	if mixed {
		return k.liftMixed(items, cover, overflow)
	}
	return k.liftPure(items, cover, overflow, least)
}

// liftPure is Letchford and Souli's lifting. The cover's weights, heaviest first,
// are capped at the level at which they just fit. An item heavier than h of them
// then counts h times.
func (k *knapsack) liftPure(items []item, cover []int, overflow, margin float64) bool {
	var level, heavy float64
	for n, i := range cover {
		heavy += items[i].weight
		if level = (heavy - overflow) / float64(n+1); n+1 == len(cover) || level >= items[cover[n+1]].weight {
			break
		}
	}
	k.sums = k.sums[:0]
	sum := 0.0
	for _, i := range cover {
		sum += min(level, items[i].weight)
		k.sums = append(k.sums, sum)
	}
	for i := range items {
		h, _ := slices.BinarySearch(k.sums, items[i].weight-margin)
		items[i].weight = float64(h)
	}
	for _, i := range cover {
		items[i].weight = max(1, items[i].weight)
	}
	return k.keep(items, float64(len(cover)-1))
}

// liftMixed is Marchand and Wolsey's cover for a knapsack with continuous relief.
func (k *knapsack) liftMixed(items []item, cover []int, overflow float64) bool {
	k.sums, k.divisors = k.sums[:0], k.divisors[:0]
	sum, limit := 0.0, -overflow
	for _, i := range cover {
		w := items[i].weight
		if w > overflow {
			sum += w
			k.sums = append(k.sums, sum)
		}
		k.divisors = append(k.divisors, min(w, overflow))
		limit += min(w, overflow)
	}
	if len(k.sums) == 0 {
		return false
	}
	for i := range items {
		if t := &items[i]; t.integer {
			// The function is flat at h·overflow, then rises to the next sum.
			h, _ := slices.BinarySearch(k.sums[:len(k.sums)-1], t.weight)
			t.weight = float64(h)*overflow + max(0, t.weight-k.sums[h]+overflow)
		}
	}
	for n, i := range cover {
		items[i].weight = k.divisors[n]
	}
	return k.keep(items, limit)
}
