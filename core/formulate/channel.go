package formulate

import (
	"context"
	"slices"

	"github.com/rps/rps/core/internal/instance"
)

// findContention gives channel columns to the links that may find every channel taken.
// The cells that could take one from a link share no node with it or with each other,
// so there are at most as many as their senders, their receivers, or half of their nodes.
// If that is less than the channels, decoding finds the link a free one.
func (w *tightWriter) findContention(ctx context.Context) error {
	channels := w.graph.Capacity
	for a := 0; channels > 1 && a < len(w.program.links); a++ {
		l := &w.program.links[a]
		if l.slots() == 0 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		senders, receivers, nodes := map[int]bool{}, map[int]bool{}, map[int]bool{}
		w.arcs = w.finder.Conflicts(w.arcs[:0], instance.Arc(a))
		for _, b := range w.arcs {
			k := w.program.links[b]
			if k.slots() == 0 || k.From == l.From || k.From == l.To || k.To == l.From || k.To == l.To {
				continue
			}
			senders[k.From], receivers[k.To], nodes[k.From], nodes[k.To] = true, true, true, true
			if min(len(senders), len(receivers), len(nodes)/2) >= channels {
				l.channels = channels
				break
			}
		}
	}
	return nil
}

// contending returns those of arcs that have channel columns.
func (w *writer) contending(arcs []instance.Arc) []instance.Arc {
	return slices.DeleteFunc(slices.Clone(arcs), func(a instance.Arc) bool { return w.program.links[a].channels == 0 })
}

// addChannels puts each cell of station i's contending links on one channel.
func (w *tightWriter) addChannels(i int) {
	for _, a := range w.contending(w.graph.Out(i)) {
		l := &w.program.links[a]
		for t := l.first; t <= l.last; t++ {
			w.row = append(w.row[:0], l.send(t).Times(-1))
			for c := range l.channels {
				z := w.Binary(name("z", i, l.To, t, c))
				if w.row = append(w.row, z.Times(1)); t == l.first && c == 0 {
					l.onChannels = z
				}
			}
			w.Equal(name("channel", i, l.To, t), 0, w.row...)
		}
	}
}

// decodeChannels returns the channels of slot t's cells. The point gives those of the
// contending links, and each other link takes the first that is free.
func (p *Program) decodeChannels(x []float64, arcs []instance.Arc, t int) []int {
	channels := slices.Repeat([]int{-1}, len(arcs))
	for k, a := range arcs {
		for c, l := 0, p.links[a]; c < l.channels; c++ {
			if x[l.onChannel(t, c)] > 0.5 {
				channels[k] = c
			}
		}
	}
	for k, a := range arcs {
		if channels[k] >= 0 {
			continue
		}
		taken := make([]bool, len(arcs)+p.inst.Problem.Channels())
		for j, b := range arcs {
			if channels[j] >= 0 && p.inst.Graphs[0].Conflict(a, b) {
				taken[channels[j]] = true
			}
		}
		channels[k] = slices.Index(taken, false)
	}
	return channels
}
