package conflict

import "github.com/rps/rps/core/mesh"

// Air knows who may still send and receive in the slot being filled.
type Air struct {
	net    *mesh.Network
	shared bool // neighbours hear each other
	// muted and deafened hold the last slot in which a node could not send or receive.
	muted, deafened []uint32
	slot            uint32
}

// NewAir returns the air of a network. Call NextSlot before each slot.
func NewAir(net *mesh.Network, rule mesh.Interference) *Air {
	return &Air{net: net, shared: rule == mesh.Protocol, muted: make([]uint32, net.Len()), deafened: make([]uint32, net.Len())}
}

// NextSlot clears the air.
func (a *Air) NextSlot() {
	if a.slot++; a.slot == 0 {
		clear(a.muted)
		clear(a.deafened)
		a.slot = 1
	}
}

// Free reports whether from→to conflicts with nothing taken in this slot.
func (a *Air) Free(from, to int) bool { return a.muted[from] != a.slot && a.deafened[to] != a.slot }

// Take adds from→to to the slot.
func (a *Air) Take(from, to int) {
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
