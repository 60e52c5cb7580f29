package instance

import "math/bits"

// MaxChannels is the most channels that a Filler hands out. Only a slot in which
// more cells than that all disturb each other could use more.
const MaxChannels = 32

// Filler is the occupancy of the slot being filled: it knows whether a cell still
// fits, and on which channel. Each goroutine needs its own.
type Filler struct {
	g *Graph
	// all has a bit for each channel, and slot the slot's number above those bits.
	all, slot uint64
	// Each entry is a slot's number and a set of channels. The number lets an entry
	// lapse without being cleared.
	noSend, noReceive []uint64
	// sending and receiving are kept only if the graph has hubs.
	sending, receiving []uint64
}

// NewFiller returns an empty slot that holds the given number of g's independent sets.
func NewFiller(g *Graph, channels int) *Filler {
	n := g.Net.Len()
	f := &Filler{g: g, all: 1<<min(channels, MaxChannels) - 1, slot: 1 << MaxChannels, noSend: make([]uint64, n), noReceive: make([]uint64, n)}
	if g.hubs != nil {
		f.sending, f.receiving = make([]uint64, n), make([]uint64, n)
	}
	return f
}

// NextSlot empties the slot.
func (f *Filler) NextSlot() {
	if f.slot += 1 << MaxChannels; f.slot == 0 {
		for _, entries := range [][]uint64{f.noSend, f.noReceive, f.sending, f.receiving} {
			clear(entries)
		}
		f.slot = 1 << MaxChannels
	}
}

// Sendable returns the channels, as bits, on which v may still send.
func (f *Filler) Sendable(v int32) uint32 { return f.free(f.noSend, f.receiving, v) }

// Receivable returns the channels, as bits, on which v may still receive.
func (f *Filler) Receivable(v int32) uint32 { return f.free(f.noReceive, f.sending, v) }

func (f *Filler) free(blocked, byHubs []uint64, v int32) uint32 {
	entry := max(blocked[v], f.slot)
	if byHubs != nil {
		for _, hub := range f.g.hubs[v] {
			entry |= max(byHubs[hub], f.slot)
		}
	}
	return uint32(f.all &^ entry)
}

// Free returns the channels, as bits, on which from→to still fits.
func (f *Filler) Free(from, to int32) uint32 { return f.Sendable(from) & f.Receivable(to) }

// Fit adds from→to on the first channel that is free, and returns that channel or -1.
func (f *Filler) Fit(from, to int32) int {
	free := f.Free(from, to)
	if free == 0 {
		return -1
	}
	channel := bits.TrailingZeros32(free)
	f.Take(from, to, channel)
	return channel
}

// Take adds from→to on the channel, whether or not it fits.
func (f *Filler) Take(from, to int32, channel int) {
	busy := f.slot | f.all
	f.noSend[from], f.noSend[to], f.noReceive[from], f.noReceive[to] = busy, busy, busy, busy
	if !f.g.PerChannel {
		return
	}
	f.mark(f.noSend, f.receiving, to, channel)
	f.mark(f.noReceive, f.sending, from, channel)
	if f.g.TwoWay {
		f.mark(f.noSend, f.receiving, from, channel)
		f.mark(f.noReceive, f.sending, to, channel)
	}
}

func (f *Filler) mark(blocked, byHubs []uint64, v int32, channel int) {
	slot, bit := f.slot, uint64(1)<<channel
	if f.all == 1 {
		// With one channel there is nothing to keep, and a store is quicker than an update.
		for _, u := range f.g.notify[v] {
			blocked[u] = slot | bit
		}
	} else {
		for _, u := range f.g.notify[v] {
			blocked[u] = max(blocked[u], slot) | bit
		}
	}
	if byHubs != nil {
		byHubs[v] = slot | bit
	}
}
