package lp

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// The format lets a name hold brackets, commas, semicolons and slashes. So 2(x + y), "x, y" and x/2
// are all well formed, and mean something other than their writer thinks.

// checkBrackets refuses a bracket that opens in one term of an expression and closes in a later one.
// open is the name in which one has opened, or "". It returns the same for after this name.
func checkBrackets(open, name string) (string, error) {
	switch balance := strings.Count(name, "(") - strings.Count(name, ")"); {
	case balance < 0 && open != "":
		return "", fmt.Errorf("%.40q and %.40q are names in this format, which has no brackets; "+
			"multiply them out, as in 2 x + 2 y", open, name)
	case balance > 0:
		return name, nil
	}
	return open, nil
}

// checkPunctuation refuses a name that is nothing but other columns' names and numbers, with such marks.
func (p *parser) checkPunctuation() error {
	const marks = "(),;/"
	for j, column := range p.model.Columns {
		if !strings.ContainsAny(column.Name, marks) {
			continue
		}
		parts := strings.FieldsFunc(column.Name, func(r rune) bool { return strings.ContainsRune(marks, r) })
		if strings.Index(column.Name, "(") > 0 && strings.HasSuffix(column.Name, ")") {
			continue // an index, as in x(1,2)
		}
		isColumn := func(part string) bool {
			_, known := p.columns[part]
			return known
		}
		isOther := func(part string) bool {
			_, err := strconv.ParseFloat(part, 64)
			return err != nil && !isColumn(part)
		}
		if column.Name == "," || slices.ContainsFunc(parts, isColumn) && !slices.ContainsFunc(parts, isOther) {
			return fmt.Errorf("line %d: %.40q is a name of its own in this format; "+
				"part names with blanks, and write terms without brackets or division, as in 0.5 x",
				p.firstLines[j], column.Name)
		}
	}
	return nil
}
