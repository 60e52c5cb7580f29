package mps

import (
	"fmt"
	"strings"

	"github.com/rps/rps/modelfmt"
)

// preamble is what the comments before ROWS tell of the program that wrote the file.
type preamble struct {
	// maximize is PuLP's only record of the sense.
	maximize bool
	// negated says that lp_solve had a maximisation. Unless it also wrote
	// OBJSENSE, it has negated the objective.
	negated bool
	// addsConstant names the writer, if it is one that puts the constant itself on
	// the objective row, where the others put minus the constant.
	addsConstant string
}

func (p *preamble) comment(text string) {
	switch text = strings.ToLower(strings.Join(strings.Fields(text), "")); {
	case strings.HasPrefix(text, "*sense:max"):
		p.maximize = true
	case strings.HasPrefix(text, "*<metacreator='lp_solve"):
		p.addsConstant = "lp_solve"
	case text == "*<metaorigsense='max'>":
		p.negated = true
	case strings.HasPrefix(text, "*non-zeros:"):
		p.addsConstant = "GLPK"
	}
}

// restoreObjective gives m the objective that its writer had.
func (p *reader) restoreObjective(m *modelfmt.Model) {
	// These writers' constant is that of the minimisation, whatever OBJSENSE says.
	if p.addsConstant != "" && m.Offset != 0 && !m.Maximize {
		m.Offset = -m.Offset
		p.warnings = append(p.warnings, fmt.Sprintf(
			"%s wrote this file, so the objective row's right-hand side is read as the constant; most solvers would subtract it", p.addsConstant))
	}
	switch {
	case p.hasSense:
	case p.negated:
		m.Maximize, m.Offset = true, 0-m.Offset
		for j := range m.Columns {
			m.Columns[j].Cost = 0 - m.Columns[j].Cost
		}
		p.warnings = append(p.warnings, "lp_solve wrote this maximisation with its objective negated, which is undone")
	default:
		m.Maximize = p.maximize
	}
}
