package instance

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
