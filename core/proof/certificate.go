// Package proof checks certificates of a lower bound. It starts from the network and
// the radio, computes in exact integers, and imports nothing from the solver.
// docs/certificate.md states the format and why each rule is sound.
package proof

// Version is the version of the format that the solver writes for most problems.
// Version 1 has no sums, [PathSplit] or [Paths].
const Version = 2

// LatestVersion is written only where it is needed: with a Downlink, with wires, or under a queue limit of 1
// on links whose rate is not 1.
const LatestVersion = 3

// Certificate shows that no schedule has Bound − 1 slots, and so none has fewer.
type Certificate struct {
	Version int `json:"version"`
	Bound   int `json:"bound"`
	// Nodes are ids. The rest of the certificate names a node by its position here.
	Nodes []string `json:"nodes"`
	// Groups gives the group of each of Nodes. All other nodes are in group 0. The
	// nodes of a group share a potential, except that a gateway's is 0.
	Groups []int `json:"groups"`
	// FirstSlots and LastSlots are the numbers of boundary slots, whose cells the steps
	// may speak of one by one. The first are numbered 1, 2, … and the last −1, −2, ….
	FirstSlots int   `json:"first_slots,omitempty"`
	LastSlots  int   `json:"last_slots,omitempty"`
	Cuts       []Cut `json:"cuts"`
	// Sums are limits on the loads, without potentials or Packets. Where a PathSplit or Paths
	// names a cut, −1, −2, … stand for these.
	Sums []Prices `json:"sums,omitempty"`
	// Steps is a binary tree of cases in preorder.
	Steps []Step `json:"steps"`
	// Downlink, unless nil, is a certificate for [mesh.Problem.Downlink]. Bound then counts both
	// subframes, and all else in this certificate shows that the uplink needs the difference.
	Downlink *Certificate `json:"downlink,omitempty"`
}

// Arc is a sender and its parent.
type Arc [2]int

// Cut claims that the arcs that can share a slot never weigh more than Capacity together.
type Cut struct {
	Arcs []Arc `json:"arcs"`
	// Weights are those of Arcs; none means 1 for each.
	Weights  []int64 `json:"weights,omitempty"`
	Capacity int64   `json:"capacity"`
	// PerChannel makes the claim about one channel of a slot, so that a whole slot holds
	// Capacity for each channel. Without it, only a shared node keeps two arcs apart.
	PerChannel bool `json:"per_channel,omitempty"`
}

// Step splits a case in two or refutes it. Exactly one field is set.
type Step struct {
	Split  *Split  `json:"split,omitempty"`
	Prices *Prices `json:"prices,omitempty"`
	Search *Search `json:"search,omitempty"`

	PathSplit *PathSplit `json:"path_split,omitempty"`
	Paths     *Paths     `json:"paths,omitempty"`
}

// Split is followed by the steps for the case that Arc carries at most AtMost packets,
// and then by those for the case that it carries more. If Slot is not 0, it counts the
// arc's cells in that boundary slot instead, and AtMost is 0.
type Split struct {
	Arc    Arc `json:"arc"`
	AtMost int `json:"at_most"`
	Slot   int `json:"slot,omitempty"`
}

// Prices refutes a case by a weighted sum of inequalities that every schedule satisfies.
// The last number of each entry is its multiplier, which is never negative.
type Prices struct {
	// Potentials are the multipliers of flow conservation, by group, and of either sign.
	// Groups beyond its end have 0.
	Potentials []int64 `json:"potentials,omitempty"`
	// Whole has entries [cut, ·]: the cut's cells fit in the slots in which it can be busy.
	Whole [][2]int64 `json:"whole,omitempty"`
	// Middle has entries [cut, ·]: its cells outside the boundary slots fit between them.
	Middle [][2]int64 `json:"middle,omitempty"`
	// Slot has entries [cut, slot, ·]: its cells in that boundary slot fit in one slot.
	Slot [][3]int64 `json:"slot,omitempty"`
	// Cells has entries [from, to, ·]: the arc's boundary cells are among its cells.
	Cells [][3]int64 `json:"cells,omitempty"`
	// Packets has entries [from, to, ·]: they are no more than its packets can use.
	Packets [][3]int64 `json:"packets,omitempty"`
	// Queue has entries [node, slot, ·]: up to a first slot, the node sends only what it has
	// had; from a last slot on, it passes on all that it receives.
	Queue [][3]int64 `json:"queue,omitempty"`
}

// Search refutes a case by trying every schedule of a forest that the case makes carry packets.
type Search struct {
	// Arcs are the forest, and Loads are packets that the case makes each carry at least.
	Arcs  []Arc `json:"arcs"`
	Loads []int `json:"loads"`
	// Cuts are those that end hopeless attempts early.
	Cuts []int `json:"cuts"`
}

// PathSplit is followed by the steps for the case that the arcs from Node to its gateway weigh at
// most AtMost in Cut, and then by those for the case that they weigh more.
type PathSplit struct {
	Node   int   `json:"node"`
	Cut    int   `json:"cut"`
	AtMost int64 `json:"at_most"`
}

// Paths refutes a case by showing that its cuts overflow, whichever path each node's packets take.
type Paths struct {
	Cuts []int `json:"cuts"`
	// Mixes are sums of the cuts. Each has multipliers for the first few, which are never negative.
	Mixes [][]int64 `json:"mixes,omitempty"`
	// Splits is a binary tree of cases in preorder. An entry [node, cut, at most] divides the
	// node's paths by their weight in the cut, and an empty one is a leaf.
	Splits [][]int64 `json:"splits"`
}
