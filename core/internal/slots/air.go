package slots

import "github.com/rps/rps/core/mesh"

// air knows who may still send and receive in the slot being filled.
type air struct {
	net    *mesh.Network
	shared bool // neighbours hear each other
	// muted and deafened hold the last slot in which a node could not send or receive.
	muted, deafened []int32
	slot            int32
}

func newAir(net *mesh.Network, rule mesh.Interference) *air {
	return &air{net: net, shared: rule == mesh.Protocol, muted: make([]int32, net.Len()), deafened: make([]int32, net.Len())}
}

func (a *air) nextSlot() { a.slot++ }

func (a *air) free(from, to int) bool { return a.muted[from] != a.slot && a.deafened[to] != a.slot }

func (a *air) take(from, to int) {
	a.muted[from], a.muted[to], a.deafened[from], a.deafened[to] = a.slot, a.slot, a.slot, a.slot
	if !a.shared {
		return
	}
	for _, v := range a.net.Neighbours(to) {
		a.muted[v] = a.slot
	}
	for _, v := range a.net.Neighbours(from) {
		a.deafened[v] = a.slot
	}
}
