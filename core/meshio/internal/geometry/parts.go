package geometry

// Parts are the connected parts of a graph, as a union-find forest.
type Parts []int

// NewParts returns a part for each of n nodes.
func NewParts(n int) Parts {
	p := make(Parts, n)
	for i := range p {
		p[i] = i
	}
	return p
}

// Root returns the lowest node of i's part.
func (p Parts) Root(i int) int {
	for p[i] != i {
		p[i] = p[p[i]]
		i = p[i]
	}
	return i
}

// Join merges the parts of i and j, and reports whether they were apart.
func (p Parts) Join(i, j int) bool {
	a := p.Root(i)
	b := p.Root(j)
	p[max(a, b)] = min(a, b)
	return a != b
}
