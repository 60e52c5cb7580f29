package main

import (
	"cmp"
	"fmt"
	"go/types"
	"regexp"
	"slices"
	"strings"
)

// smallStruct is the most fields of a plain value that programs are expected to write unkeyed.
const smallStruct = 4

// facts lists all that a program can rely on, by package and then by name.
func facts(packages []*types.Package) []string {
	packages = slices.SortedFunc(slices.Values(packages), func(a, b *types.Package) int {
		return cmp.Compare(a.Path(), b.Path())
	})
	var lines []string
	for _, p := range packages {
		lines = append(lines, "", fmt.Sprintf("package %s %q", p.Name(), p.Path()))
		for _, name := range p.Scope().Names() {
			object := p.Scope().Lookup(name)
			if object.Exported() {
				lines = append(lines, objectFacts(p.Name()+"."+name, object)...)
			}
		}
	}
	return lines
}

func objectFacts(name string, object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("const %s %s = %s", name, show(object.Type()), object.Val().ExactString())}
	case *types.Var:
		return []string{fmt.Sprintf("var %s %s", name, show(object.Type()))}
	case *types.Func:
		return []string{"func " + name + signature(object.Signature())}
	}
	return append(typeFacts(name, object.Type()), methodFacts(name, object.Type())...)
}

func typeFacts(name string, t types.Type) []string {
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		return structFacts(name, underlying)
	case *types.Interface:
		// All its methods are on one line, since a new one breaks the programs that implement it.
		var methods []string
		for method := range underlying.Methods() {
			methods = append(methods, method.Name())
		}
		return []string{fmt.Sprintf("type %s interface { %s }", name, strings.Join(methods, ", "))}
	}
	return []string{fmt.Sprintf("type %s %s", name, show(t.Underlying()))}
}

func structFacts(name string, s *types.Struct) []string {
	var exported, fields []string
	for field := range s.Fields() {
		if field.Exported() {
			exported = append(exported, field.Name())
			fields = append(fields, fmt.Sprintf("field %s.%s %s", name, field.Name(), show(field.Type())))
		}
	}
	lines := []string{"type " + name + " struct"}
	if types.Comparable(s) {
		lines = append(lines, "type "+name+" is comparable")
		if len(exported) == s.NumFields() && len(exported) <= smallStruct {
			lines = append(lines, fmt.Sprintf("type %s has only { %s }", name, strings.Join(exported, ", ")))
		}
	}
	return append(lines, fields...)
}

func methodFacts(name string, t types.Type) []string {
	var lines []string
	ofValue := types.NewMethodSet(t)
	all := ofValue
	if !types.IsInterface(t) {
		all = types.NewMethodSet(types.NewPointer(t))
	}
	for selection := range all.Methods() {
		method := selection.Obj().(*types.Func)
		if !method.Exported() {
			continue
		}
		receiver := name
		if ofValue.Lookup(method.Pkg(), method.Name()) == nil {
			receiver = "*" + name
		}
		lines = append(lines, fmt.Sprintf("method (%s) %s%s", receiver, method.Name(), signature(method.Signature())))
	}
	return lines
}

// show writes a type. A function's parameters lose their names, which are free to change.
func show(t types.Type) string {
	if s, ok := t.(*types.Signature); ok {
		return "func" + signature(s)
	}
	return types.TypeString(t, (*types.Package).Name)
}

func signature(s *types.Signature) string {
	params := showAll(s.Params())
	if s.Variadic() {
		params[len(params)-1] = "..." + strings.TrimPrefix(params[len(params)-1], "[]")
	}
	text := "(" + strings.Join(params, ", ") + ")"
	switch s.Results().Len() {
	case 0:
		return text
	case 1:
		return text + " " + show(s.Results().At(0).Type())
	}
	return text + " (" + strings.Join(showAll(s.Results()), ", ") + ")"
}

func showAll(tuple *types.Tuple) []string {
	var texts []string
	for v := range tuple.Variables() {
		texts = append(texts, show(v.Type()))
	}
	return texts
}

var qualifiedName = regexp.MustCompile(`\w+\.\w+`)

// broken returns the recorded lines that are not facts of the packages. A type
// may have moved or been renamed, if its old name is an alias of it.
func broken(recorded []string, packages []*types.Package) []string {
	targets := map[string]string{}
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			object, isType := p.Scope().Lookup(name).(*types.TypeName)
			if isType && object.IsAlias() {
				targets[p.Name()+"."+name] = show(types.Unalias(object.Type()))
			}
		}
	}
	resolve := func(line string) string {
		return qualifiedName.ReplaceAllStringFunc(line, func(name string) string { return cmp.Or(targets[name], name) })
	}
	current := map[string]bool{}
	for _, line := range facts(packages) {
		current[resolve(line)] = true
	}
	var lost []string
	for _, line := range recorded {
		if line != "" && !strings.HasPrefix(line, "#") && !current[resolve(line)] {
			lost = append(lost, line)
		}
	}
	return lost
}
