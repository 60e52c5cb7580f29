package sparse

import (
	"reflect"
	"slices"
	"testing"
)

func TestVectorListsACancelledElementOnce(t *testing.T) {
	var v Vector
	v.Reset(10)
	v.Add(3, 2)
	v.AddScaled(-1, []Entry{{3, 2}, {5, 1}})
	if got := v.Pack(nil); !slices.Equal(got, []Entry{{5, -1}}) {
		t.Errorf("after cancelling: got %v", got)
	}
	v.Add(3, 7)
	if !slices.Equal(v.Index, []int{3, 5}) || v.SquaredNorm() != 50 {
		t.Errorf("after adding again: got %+v", v)
	}
	if v.Clear(); slices.Max(v.Values) != 0 || slices.Min(v.Values) != 0 {
		t.Errorf("after clearing: got %+v", v)
	}
}

func TestArenaListsDoNotOverlap(t *testing.T) {
	var arena Arena[int]
	lists := [][]int{arena.Take(1), arena.Take(0), arena.Take(3)}
	for x := range 30 {
		lists[x%3] = arena.Append(lists[x%3], x)
	}
	for k, list := range lists {
		for at, x := range list {
			if x != 3*at+k {
				t.Fatalf("list %d is %v", k, list)
			}
		}
	}
}

func TestTranspose(t *testing.T) {
	got := make([][]Entry, 2)
	Transpose(got, [][]Entry{{{1, 5}}, nil, {{0, 6}, {1, 7}}}, new(Arena[Entry]), make([]int, 2), 0)
	if want := [][]Entry{{{2, 6}}, {{0, 5}, {2, 7}}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSet(t *testing.T) {
	var s Set
	s.Reset(5)
	for _, i := range []int{4, 1, 4, 2} {
		s.Add(i)
	}
	if s.RemoveAt(0); s.Has(4) || !s.Has(2) || !slices.Equal(s.Members, []int{2, 1}) {
		t.Errorf("got %+v", s)
	}
}
