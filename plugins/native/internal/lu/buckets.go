package lu

import "github.com/rps/rps/plugins/native/internal/sparse"

// none ends a bucket's list.
const none = -1

// buckets files rows or columns by their count of entries, in linked lists.
type buckets struct {
	first, next, previous []int
}

func (b *buckets) reset(items, maxCount int) {
	b.next = sparse.Resize(b.next, items)
	b.previous = sparse.Resize(b.previous, items)
	b.first = sparse.Resize(b.first, maxCount+1)
	for count := range b.first {
		b.first[count] = none
	}
}

func (b *buckets) insert(item, count int) {
	head := b.first[count]
	b.first[count], b.next[item], b.previous[item] = item, head, none
	if head != none {
		b.previous[head] = item
	}
}

func (b *buckets) remove(item, count int) {
	previous, next := b.previous[item], b.next[item]
	if previous == none {
		b.first[count] = next
	} else {
		b.next[previous] = next
	}
	if next != none {
		b.previous[next] = previous
	}
}

// appendNonEmpty appends the items that have entries, those with the fewest first.
func (b *buckets) appendNonEmpty(items []int) []int {
	for _, item := range b.first[1:] {
		for ; item != none; item = b.next[item] {
			items = append(items, item)
		}
	}
	return items
}
