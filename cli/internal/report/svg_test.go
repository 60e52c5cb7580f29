package report

import (
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/rps/rps/cli/internal/display"
	"github.com/rps/rps/core/generate"
)

// parseSVG counts a picture's elements by name, and collects its text.
func parseSVG(t *testing.T, picture string) (elements map[string]int, text string) {
	t.Helper()
	elements = map[string]int{}
	var all strings.Builder
	for decoder := xml.NewDecoder(strings.NewReader(picture)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return elements, all.String()
		} else if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			elements[token.Name.Local]++
		case xml.CharData:
			all.Write(token)
		}
	}
}

func TestSVGShowsTheAnswer(t *testing.T) {
	elements, text := parseSVG(t, village(t).show(t, "svg", Options{Title: "village.json"}))
	wantAll(t, text, "Optimal: 7 slots", "village.json", "These links all conflict", "◆ mill → hall", "\ninn → hall", "hall: gateway", "well: sends 0")
	if elements["circle"] != 5 {
		t.Errorf("%d circles for 5 nodes", elements["circle"])
	}

	elements, text = parseSVG(t, generated(t, generate.Options{Nodes: 300}).show(t, "svg", Options{}))
	wantAll(t, text, "20 of 299 links", "Drawn by position")
	if elements["circle"] != 299 {
		t.Errorf("%d circles for 299 nodes", elements["circle"])
	}
}

func TestSVGKeepsIDsAsText(t *testing.T) {
	elements, text := parseSVG(t, village(t, awkwardIDs...).show(t, "svg", Options{Title: awkwardIDs[0]}))
	for _, id := range awkwardIDs {
		wantAll(t, text, display.Line(id)+": ")
	}
	if got := slices.Sorted(maps.Keys(elements)); !slices.Equal(got, []string{"circle", "g", "path", "rect", "svg", "text", "title"}) {
		t.Errorf("the elements are %v", got)
	}
}
