package sparse

// Arena carves many short lists out of one block, so that they lie together in
// memory and are all freed at once. The zero Arena is ready to use.
type Arena[T any] struct {
	block []T
	used  int
}

// Reset takes back every list.
func (a *Arena[T]) Reset() { a.used = 0 }

// Reserve makes room for n more elements.
func (a *Arena[T]) Reserve(n int) {
	if a.used+n > len(a.block) {
		// Lists in the old block keep it alive for as long as they need it.
		a.block, a.used = make([]T, 2*len(a.block)+n), 0
	}
}

// Take returns an empty list with room for n elements.
func (a *Arena[T]) Take(n int) []T {
	a.Reserve(n)
	a.used += n
	return a.block[a.used-n : a.used-n : a.used]
}

// Append is the built-in append, with new room taken from a.
func (a *Arena[T]) Append(list []T, x T) []T {
	if len(list) == cap(list) {
		list = a.grow(list)
	}
	return append(list, x)
}

func (a *Arena[T]) grow(list []T) []T { return append(a.Take(2*len(list)+4), list...) }

// Transpose fills out, whose length is the other dimension, with the transpose
// of lists. Each new list has room for spare more entries. counts is scratch
// space as long as out.
func Transpose(out, lists [][]Entry, arena *Arena[Entry], counts []int, spare int) {
	clear(counts)
	for _, list := range lists {
		for _, e := range list {
			counts[e.Index]++
		}
	}
	for i := range out {
		out[i] = arena.Take(counts[i] + spare)
	}
	for j, list := range lists {
		for _, e := range list {
			out[e.Index] = append(out[e.Index], Entry{j, e.Value})
		}
	}
}

// Remove deletes the entry with the given index, if any, and may reorder the rest.
func Remove(list []Entry, index int) []Entry {
	for k, e := range list {
		if e.Index == index {
			list[k] = list[len(list)-1]
			return list[:len(list)-1]
		}
	}
	return list
}
