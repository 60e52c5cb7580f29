package netfile

import (
	"fmt"
	"strings"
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
	return sameKey(named, key) || k.Whole && named != "" && squeeze(withoutUnit(key)) == squeeze(named)
}

func (k LoadKeys) names(key string) bool { return k.holds(Up, key) || k.holds(Down, key) }

// Load returns the value under one of the [LoadKeys], and whether the file states it.
func (n *Node) Load(d Direction) (amount float64, stated bool) { return n.loads[d], n.hasLoad[d] }

// setLoad takes a node's attribute, if it is under one of the [LoadKeys].
func (b *builder) setLoad(n *Node, key, text string, style *numberStyle) error {
	for _, d := range [...]Direction{Up, Down} {
		if !b.opts.Loads.holds(d, key) || isBlank(strings.TrimSpace(text)) {
			continue
		}
		parse := parseAmount
		if b.opts.Loads.Whole {
			parse = parsePackets
		}
		amount, err := parse(strings.TrimSpace(text), style)
		if err != nil {
			return fmt.Errorf("node %s has %s %s, %w", Quote(n.ID), Quote(key), Quote(text), err)
		}
		n.loads[d] = amount
		n.hasLoad[d] = true
	}
	return nil
}

func parseAmount(text string, style *numberStyle) (float64, error) {
	amount, err := style.parse(text, false)
	switch {
	case err != nil:
		return 0, err
	case amount < 0:
		return 0, clause("which is negative; use 0 or more")
	case amount != 0 && (amount < LeastAmount || amount > MostAmount):
		return 0, clause("which is out of all proportion; use another unit")
	}
	return amount, nil
}
