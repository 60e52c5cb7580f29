package sparse

// Set is a set of small integers that lists its members in order of arrival.
type Set struct {
	Members []int
	has     []bool
}

// Reset makes s the empty subset of 0..n-1.
func (s *Set) Reset(n int) {
	s.Clear()
	s.has = Resize(s.has, n)
	s.Members = Resize(s.Members, n)[:0]
}

// Clear empties s, in time proportional to its size.
func (s *Set) Clear() {
	for _, i := range s.Members {
		s.has[i] = false
	}
	s.Members = s.Members[:0]
}

// Has reports whether i is a member.
func (s *Set) Has(i int) bool { return s.has[i] }

// Add makes i a member.
func (s *Set) Add(i int) {
	if !s.has[i] {
		s.has[i] = true
		s.Members = append(s.Members, i)
	}
}

// RemoveAt removes Members[k] and puts the last member in its place.
func (s *Set) RemoveAt(k int) {
	last := len(s.Members) - 1
	s.has[s.Members[k]] = false
	s.Members[k] = s.Members[last]
	s.Members = s.Members[:last]
}
