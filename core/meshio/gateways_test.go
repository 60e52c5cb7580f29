package meshio_test

import "testing"

func TestGatewaySuggestions(t *testing.T) {
	const links = "mill barn\nbarn mill\nmill barn\nmast barn\nmast well\nmast silo\n"
	runReadCases(t, []readCase{
		{name: "none marked", text: links, fails: `best-connected nodes are "mast" (3 links), "barn" (2 links), "mill" (1 link)`},
		{name: "swapped letters", text: links, opts: gateway("msat"), fails: `did you mean "mast"?`},
		{name: "missing letter", text: links, opts: gateway("wel"), fails: `did you mean "well"?`},
		{name: "case", text: links, opts: gateway("SILO"), fails: `did you mean "silo"?`},
		{name: "comma list", text: links, opts: gateway("mast,silo"), fails: "repeat --gateway"},
	})
}
