package meshio

import (
	"bufio"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/rps/rps/core/mesh"
)

type writtenNode struct {
	ID      string   `json:"id"`
	Gateway bool     `json:"gateway,omitempty"`
	Packets *int     `json:"packets,omitempty"`
	X       *float64 `json:"x,omitempty"`
	Y       *float64 `json:"y,omitempty"`
	Z       *float64 `json:"z,omitempty"`
	Parent  string   `json:"parent,omitempty"`
}

type writtenLink struct {
	Source string `json:"source"`
	Target string `json:"target"`
	Rate   any    `json:"rate,omitempty"`
	PDR    any    `json:"pdr,omitempty"`
}

// WriteNetwork writes node-link JSON, one node or link a line, that [ReadProblem] turns
// back into the same network.
func WriteNetwork(w io.Writer, net *mesh.Network) error { return WriteAnnotated(w, net, nil, nil) }

// WriteAnnotated is [WriteNetwork] with link qualities and fixed parents, as a
// [mesh.Radio] holds them. They go under the keys "rate", "pdr" and "parent".
func WriteAnnotated(w io.Writer, net *mesh.Network, qualities map[mesh.Link]mesh.Quality, parents map[int]int) error {
	nodes := make([]writtenNode, net.Len())
	hasHeights := false
	for i := range nodes {
		if p := net.Node(i).Position; p != nil && p.Z != 0 {
			hasHeights = true
		}
	}
	for i := range nodes {
		n := net.Node(i)
		nodes[i] = writtenNode{ID: n.ID, Gateway: n.Gateway}
		if !n.Gateway {
			nodes[i].Packets = &n.Packets
		}
		if parent, fixed := parents[i]; fixed {
			if parent < 0 || parent >= net.Len() {
				return fmt.Errorf("node %q has the fixed parent %d, but there are %d nodes", n.ID, parent, net.Len())
			}
			nodes[i].Parent = net.Node(parent).ID
		}
		if p := n.Position; p != nil {
			nodes[i].X = &p.X
			nodes[i].Y = &p.Y
			if hasHeights {
				nodes[i].Z = &p.Z
			}
		}
	}
	// If one link has a key, all do, since a reader warns of a link without it.
	var usual mesh.Quality
	for _, q := range qualities {
		if q.Rate != (mesh.Fraction{}) {
			usual.Rate = mesh.Fraction{Num: 1, Den: 1}
		}
		if q.PDR != (mesh.Fraction{}) {
			usual.PDR = mesh.Fraction{Num: 1, Den: 1}
		}
	}
	var links []writtenLink
	for _, l := range net.Links() {
		links = append(links, writtenLink{
			Source: net.Node(l.A).ID, Target: net.Node(l.B).ID,
			Rate: writtenFraction(cmp.Or(qualities[l].Rate, usual.Rate)),
			PDR:  writtenFraction(cmp.Or(qualities[l].PDR, usual.PDR)),
		})
	}

	out := bufio.NewWriter(w)
	if err := writeLines(out, "{\n  \"nodes\": [", nodes, "\n  ],\n"); err != nil {
		return err
	}
	if err := writeLines(out, "  \"links\": [", links, "\n  ]\n}\n"); err != nil {
		return err
	}
	return out.Flush()
}

// writtenFraction is a number if a decimal is exact, text such as "2/3" if not, and nil for the zero value.
func writtenFraction(f mesh.Fraction) any {
	switch text := f.String(); {
	case f == mesh.Fraction{}:
		return nil
	case strings.Contains(text, "/"):
		return text
	default:
		return json.Number(text)
	}
}

// writeLines leaves write errors to out, which keeps them for Flush.
func writeLines[T any](out *bufio.Writer, opening string, items []T, closing string) error {
	_, _ = out.WriteString(opening)
	separator := "\n    "
	for _, item := range items {
		line, err := json.Marshal(item)
		if err != nil {
			return fmt.Errorf("write the network: %w", err)
		}
		_, _ = out.WriteString(separator)
		_, _ = out.Write(line)
		separator = ",\n    "
	}
	_, _ = out.WriteString(closing)
	return nil
}
