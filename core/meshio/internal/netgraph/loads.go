package netgraph

import (
	"fmt"
	"strings"

	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// The range of demands and capacities other than 0. It keeps their quotients within a fraction's reach.
const (
	LeastAmount = 1e-9
	MostAmount  = 1e15
)

// Direction is the way that a node's traffic takes.
type Direction int

// Up is towards the gateway, and Down from it.
const (
	Up Direction = iota
	Down
)

// LoadKeys name the node attributes that give traffic other than "packets". An empty one is not read.
type LoadKeys struct {
	Up, Down string
	// Whole says that they count packets.
	Whole bool
}

// holds reports whether a key in a file is that of the direction. "Packets down" is packets_down too.
func (k LoadKeys) holds(d Direction, key string) bool {
	named := [...]string{k.Up, k.Down}[d]
	return sameKey(named, key) || k.Whole && named != "" &&
		textscan.Squeeze(withoutUnit(key)) == textscan.Squeeze(named)
}

// Names reports whether a key in a file is one of these.
func (k LoadKeys) Names(key string) bool { return k.holds(Up, key) || k.holds(Down, key) }

// Load returns the value under one of the [LoadKeys], and whether the file states it.
func (n *Node) Load(d Direction) (amount float64, stated bool) { return n.loads[d], n.hasLoad[d] }

// SetLoad takes a node's attribute, if it is under one of the [LoadKeys].
func (b *Builder) SetLoad(n *Node, key, text string, style *textscan.NumberStyle) error {
	for _, d := range [...]Direction{Up, Down} {
		if !b.Options.Loads.holds(d, key) || textscan.IsBlank(strings.TrimSpace(text)) {
			continue
		}
		parse := parseAmount
		if b.Options.Loads.Whole {
			parse = parsePackets
		}
		amount, err := parse(strings.TrimSpace(text), style)
		if err != nil {
			return fmt.Errorf("node %s has %s %s, %w",
				message.Quote(n.ID), message.Quote(key), message.Quote(text), err)
		}
		n.loads[d] = amount
		n.hasLoad[d] = true
	}
	return nil
}

func parseAmount(text string, style *textscan.NumberStyle) (float64, error) {
	amount, err := style.Parse(text, false)
	switch {
	case err != nil:
		return 0, err
	case amount < 0:
		return 0, message.ClauseError("which is negative; use 0 or more")
	case amount != 0 && (amount < LeastAmount || amount > MostAmount):
		return 0, message.ClauseError("which is out of all proportion; use another unit")
	}
	return amount, nil
}
