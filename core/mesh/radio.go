package mesh

import (
	"fmt"
	"math/big"
)

// Limits of a [Problem], which bound its memory.
const (
	// MaxChannels is the most channels.
	MaxChannels = 1024
	// MaxHearingPairs is the most pairs of nodes that hear each other without a link.
	MaxHearingPairs = 10_000_000
)

// Radio says what the links can carry and what disturbs them. The zero value is the
// ideal radio under [Protocol]: one channel, one packet a cell, and endless queues.
type Radio struct {
	Interference Interference
	// Channels is the number of channels; 0 means 1.
	Channels int
	// QueueLimit is the most packets that a node may hold just after it receives
	// one; 0 means no limit. A node may start with more, and gateways have no limit.
	QueueLimit int
	// Headroom gives each link this many times the cells that it needs on average.
	Headroom Fraction
	// Links has the links that are lossy, slow or fast, each with A < B.
	Links map[Link]Quality
	// Hearing lists pairs of nodes that disturb each other. Nodes with a radio link always do.
	Hearing []Link
	// InterferenceHops makes nodes at most this many links apart hear each other; 0 means 1.
	InterferenceHops int
	// Parents fixes the parents of some nodes.
	Parents map[int]int
	// Wires lists the links that are cables or tunnels. A wire takes no cell, a packet crosses it at
	// once, and its ends do not hear each other for it. A pair that has a radio link as well is in
	// Links too. Its packets use the wire, and the radio link still counts for hearing.
	Wires []Link
}

// Quality describes a link, in both directions. The zero value is a perfect link
// that carries one packet a slot.
type Quality struct {
	// Rate is the packets that a slot has room for.
	Rate Fraction
	// PDR is the chance that a send is received and acknowledged. It counts in whole
	// hundredths, rounded down, and must be at least one.
	PDR Fraction
}

func (r Radio) validate() error {
	switch {
	case r.Channels < 1 || r.Channels > MaxChannels:
		return fmt.Errorf("there are %d channels; use 1 to %d", r.Channels, MaxChannels)
	case r.QueueLimit < 0:
		return fmt.Errorf("the queue limit is %d; use 1 or more", r.QueueLimit)
	case r.InterferenceHops < 0:
		return fmt.Errorf("interference reaches %d hops; use 1 or more", r.InterferenceHops)
	case !r.Headroom.positive():
		return fmt.Errorf("the headroom is %v; use a number above 0", r.Headroom)
	}
	return r.Interference.Validate()
}

// rate is q's packets a cell: rate × pdr / headroom, and at most the queue limit.
func (r Radio) rate(q Quality) (Fraction, error) {
	if !q.Rate.positive() {
		return Fraction{}, fmt.Errorf("its rate is %v; use a number above 0", q.Rate)
	}
	if !q.PDR.positive() || q.PDR.Num > q.PDR.Den || q.PDR.rat().Cmp(big.NewRat(1, 100)) < 0 {
		return Fraction{}, fmt.Errorf("its delivery ratio is %v; use 0.01 to 1", q.PDR)
	}
	pdr := q.PDR.rat()
	hundredths := new(big.Int).Quo(new(big.Int).Mul(pdr.Num(), big.NewInt(100)), pdr.Denom())
	rate := big.NewRat(hundredths.Int64(), 100)
	rate.Quo(rate.Mul(rate, q.Rate.rat()), r.Headroom.rat())
	// No network has more packets than MaxTransmissions, and no schedule more slots.
	most := MaxTransmissions
	if r.QueueLimit > 0 {
		most = min(most, r.QueueLimit)
	}
	if rate.Cmp(big.NewRat(int64(most), 1)) > 0 {
		return Fraction{Num: int64(most), Den: 1}, nil
	}
	if f := fractionBelow(rate, MaxTransmissions); f.Num > 0 {
		return f, nil
	}
	return Fraction{}, fmt.Errorf("a packet needs more than %d cells on it; raise its rate or lower the headroom", MaxTransmissions)
}
