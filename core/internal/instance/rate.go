package instance

import "slices"

// Rate is Num/Den packets a cell. What a link has sent is an amount, counted in 1/Den of a packet.
type Rate struct{ Num, Den int64 }

// Cells is the fewest cells that move the packets.
func (r Rate) Cells(packets int) int { return r.CellsFor(int64(packets) * r.Den) }

// CellsFor is the fewest cells that send the amount.
func (r Rate) CellsFor(amount int64) int { return int((amount + r.Num - 1) / r.Num) }

// Packets is the most packets that the cells move.
func (r Rate) Packets(cells int) int { return int(int64(cells) * r.Num / r.Den) }

// Cost is the cells a packet, without rounding.
func (r Rate) Cost() float64 { return float64(r.Den) / float64(r.Num) }

// Send plays one cell of a sender that holds the packets, and has sent the amount
// begun of the first. It returns the packets moved and the new begun.
func (r Rate) Send(held int32, begun int64) (moved int32, rest int64) {
	if r.Num == r.Den {
		return 1, 0
	}
	amount := min(begun+r.Num, int64(held)*r.Den)
	return int32(amount / r.Den), amount % r.Den
}

// UnitRates reports whether every cell moves exactly one packet.
func (inst *Instance) UnitRates() bool { return inst.rates == nil }

// Rate is the packets that a cell of a moves. That of a wire is endless, 1/0, so that it needs no cells.
func (inst *Instance) Rate(a Arc) Rate {
	if inst.Wired(a) {
		return Rate{Num: 1, Den: 0}
	}
	if inst.rates == nil {
		return Rate{Num: 1, Den: 1}
	}
	return inst.rates[a]
}

// RelaysSingly reports whether a's sender can receive a packet only when it holds none. That is so under a
// queue limit of 1, unless it has a wire. Each packet that it relays then leaves its last cell part empty.
func (inst *Instance) RelaysSingly(a Arc) bool {
	return inst.QueueLimit == 1 && inst.rates != nil && !inst.HasWire(int(inst.From[a]))
}

// HasWire reports whether any of v's links is a wire.
func (inst *Instance) HasWire(v int) bool {
	p := inst.Problem
	return p.HasWires() && slices.ContainsFunc(inst.Net.Neighbours(v), func(u int) bool { return p.Wired(v, u) })
}

// RelayRate is the packets a cell at which a can carry more than its sender's own.
func (inst *Instance) RelayRate(a Arc) Rate {
	if inst.RelaysSingly(a) {
		return Rate{Num: 1, Den: int64(inst.rates[a].Cells(1))}
	}
	return inst.Rate(a)
}

// Cells is the fewest cells in which a carries the packets, of which its sender's own come first.
func (inst *Instance) Cells(a Arc, packets int) int {
	switch {
	case inst.Wired(a):
		return 0
	case inst.rates == nil:
		return packets
	case inst.RelaysSingly(a):
		own := min(packets, inst.Net.Node(int(inst.From[a])).Packets)
		return inst.rates[a].Cells(own) + (packets-own)*inst.rates[a].Cells(1)
	}
	return inst.rates[a].Cells(packets)
}
