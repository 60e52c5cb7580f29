package meshio

import (
	"fmt"

	"github.com/rps/rps/internal/fragility"
)

// failures writes the relays and the links whose loss silences the most nodes.
func (e *resultEncoder) failures() {
	worst := fragility.Rank(e.res.Problem.Failures(e.res.Plan()))
	e.block("worst_relays", "[]", len(worst.Relays), func(k int) {
		f := worst.Relays[k]
		e.write(fmt.Sprintf(`{"node": %s, "silenced": %d, "cut_off": %d}`, e.ids[f.Node], f.Silenced, f.CutOff))
	})
	e.block("worst_links", "[]", len(worst.Links), func(k int) {
		f := worst.Links[k]
		e.write(fmt.Sprintf(`{"from": %s, "to": %s, "silenced": %d, "cut_off": %d}`,
			e.ids[f.Node], e.ids[e.res.Tree[f.Node]], f.Silenced, f.CutOff))
	})
}
