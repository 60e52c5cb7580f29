package lp

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/modelfmt/mps"
)

// expression is a sum of terms, each of another column, and a constant.
type expression struct {
	terms    []modelfmt.Term
	constant float64
}

// expression reads terms for as long as signs join them. There may be none.
func (p *parser) expression() (expression, error) {
	var e expression
	var openBracket string
	for first := true; p.token.kind == sign || first && (p.token.kind == numeral || p.atColumn()); first = false {
		coef := p.signs()
		hasNumber := p.token.kind == numeral
		if hasNumber {
			v, err := p.numeral()
			if err != nil {
				return e, err
			}
			coef *= v
		}
		switch {
		case p.atColumn():
			var err error
			if openBracket, err = checkBrackets(openBracket, p.token.text); err != nil {
				return e, err
			}
			j := p.column()
			if at := p.place[j]; at >= len(e.terms) || e.terms[at].Var != j {
				p.place[j] = len(e.terms)
				e.terms = append(e.terms, j.Times(0))
			}
			e.terms[p.place[j]].Coef += coef
		case hasNumber:
			e.constant += coef
		default:
			return e, p.expected("a number or a column's name")
		}
	}
	return e, nil
}

// atColumn reports whether the token is a name, and neither a label nor a heading.
func (p *parser) atColumn() bool {
	heading, _ := p.atHeading()
	return p.token.kind == word && p.ahead.kind != colon && heading == noSection
}

// signs reads any number of signs, and returns their product.
func (p *parser) signs() float64 {
	product := 1.0
	for p.token.kind == sign {
		if p.advance().text == "-" {
			product = -product
		}
	}
	return product
}

func (p *parser) numeral() (float64, error) {
	v, err := strconv.ParseFloat(p.token.text, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return 0, fmt.Errorf("%.40q is not a number; write it like 2.5 or -1e6", p.token.text)
	}
	p.advance()
	return v, nil
}

func isInfinity(t token) bool {
	return t.kind == word && (strings.EqualFold(t.text, "inf") || strings.EqualFold(t.text, "infinity"))
}

// limit reads a bound or a right-hand side. A huge one is infinite, as in MPS.
func (p *parser) limit() (float64, error) {
	direction := p.signs()
	if isInfinity(p.token) {
		p.advance()
		return math.Inf(int(direction)), nil
	}
	if p.token.kind != numeral {
		return 0, p.expected("a number")
	}
	v, err := p.numeral()
	if v >= mps.Infinity {
		v = math.Inf(1)
	}
	return direction*v + 0, err
}

// side is one comparison of a sum or a column with a limit.
type side struct {
	relation string
	limit    float64
}

// leftSide reads "limit relation", if that is what comes, and turns it round.
func (p *parser) leftSide() []side {
	saved := *p
	limit, err := p.limit()
	if err == nil && p.token.kind == relation {
		turned := map[string]string{"<": ">", ">": "<", "=": "="}[p.advance().text]
		return []side{{turned, limit}}
	}
	*p = saved
	return nil
}

// sides adds "relation limit" to what leftSide gave. It may be missing if that
// gave one.
func (p *parser) sides(left []side) ([]side, error) {
	if p.token.kind != relation {
		if left == nil {
			return nil, p.expected("+, -, <=, >= or =")
		}
		return left, nil
	}
	if left != nil && (left[0].relation == "=" || p.token.text == "=" || p.token.text == left[0].relation) {
		return nil, errors.New("the two comparisons do not make a range; write it like 1 <= x <= 4")
	}
	relation := p.advance().text
	limit, err := p.limit()
	return append(left, side{relation, limit}), err
}

// errUnreachable is found only once its statement has been read.
var errUnreachable = errors.New("an infinite value cannot be reached; give a finite one")

// apply sets the bounds that the sides give, less a constant.
func apply(sides []side, constant float64, lower, upper *float64) error {
	for _, s := range sides {
		if s.relation != "<" {
			*lower = s.limit - constant
		}
		if s.relation != ">" {
			*upper = s.limit - constant
		}
	}
	if math.IsInf(*lower, 1) || math.IsInf(*upper, -1) {
		return errUnreachable
	}
	return nil
}

func (p *parser) constraint() error {
	row := modelfmt.Row{Name: p.label(), Lower: math.Inf(-1), Upper: math.Inf(1)}
	left := p.leftSide()
	e, err := p.expression()
	if err != nil {
		return err
	}
	sides, err := p.sides(left)
	switch {
	case err != nil:
		return err
	case p.token.text == "-" && p.ahead.text == ">":
		return errors.New("-> makes an indicator constraint; only linear models with continuous and integer columns " +
			"are supported")
	case !p.token.first && p.token.kind != endOfFile && p.ahead.kind != colon:
		return p.expected("a new line, as the right-hand side is one number")
	}
	if err := apply(sides, e.constant, &row.Lower, &row.Upper); err != nil {
		return err
	}
	if p.section != userCuts {
		row.Terms = slices.DeleteFunc(e.terms, func(t modelfmt.Term) bool { return t.Coef == 0 })
		p.model.Rows = append(p.model.Rows, row)
	}
	return nil
}

func (p *parser) bound() error {
	left := p.leftSide()
	if p.token.kind != word {
		return p.expected("a bound such as 1 <= x <= 4, or x free")
	}
	j := p.column()
	c := &p.model.Columns[j]
	if left == nil && strings.EqualFold(p.token.text, "free") {
		p.advance()
		c.Lower = math.Inf(-1)
		c.Upper = math.Inf(1)
		return nil
	}
	sides, err := p.sides(left)
	if err != nil {
		return err
	}
	if p.fromORTools {
		c.Lower = math.Inf(-1)
	}
	return apply(sides, 0, &c.Lower, &c.Upper)
}
