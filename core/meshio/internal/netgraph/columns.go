package netgraph

import (
	"slices"
	"strings"
)

// Layout gives each column's meaning.
type Layout []Field

// Column returns a field's place, or -1.
func (l Layout) Column(f Field) int { return slices.Index(l, f) }

// Has reports whether some column holds the field.
func (l Layout) Has(f Field) bool { return slices.Contains(l, f) }

// OfLinks reports whether the rows are links.
func (l Layout) OfLinks() bool {
	return l.Has(FieldSource) && (l.Has(FieldTarget) || l.Has(FieldTargets))
}

// HasPosition reports whether the rows have both of two coordinates.
func (l Layout) HasPosition() bool {
	return l.Has(X) && l.Has(Y) || l.Has(Latitude) && l.Has(Longitude)
}

func (l Layout) String() string {
	names := make([]string, len(l))
	for i, f := range l {
		names[i] = f.String()
	}
	return strings.Join(names, ",")
}

// MatchColumns gives each field to the cell that --map names, or else to the one that names it best.
// If two do so
// equally, twice is their name.
func MatchColumns(cells []string, known []Synonyms, keys *Mapping) (l Layout, twice string) {
	l = slices.Repeat(Layout{FieldIgnored}, len(cells))
	for _, s := range known {
		if i := slices.IndexFunc(cells, func(cell string) bool { return keys.Names(s.Field, cell) }); i >= 0 {
			l[i] = s.Field
		}
	}
	for _, s := range known {
		if l.Has(s.Field) {
			continue
		}
		best := -1
		bestRank := 0
		tie := false
		for i, cell := range cells[:min(len(cells), MaxHeaderCells)] {
			switch rank := s.Rank(cell); {
			case rank < 0 || l[i] != FieldIgnored:
			case best < 0 || rank < bestRank:
				best = i
				bestRank = rank
				tie = false
			case rank == bestRank:
				tie = true
			}
		}
		if best >= 0 {
			l[best] = s.Field
		}
		if tie {
			twice = cells[best]
		}
	}
	return l, twice
}

// MaxHeaderCells is how many of a header's cells are looked at.
const MaxHeaderCells = 500

// maxNameBytes is the length beyond which a cell is no column's name.
const maxNameBytes = 200
