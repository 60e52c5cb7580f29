package repair

import "math"

// queues is the layer of the packets at each node. A node is short if it has sent more than
// it had, and overflows if it holds more than the limit after it has received any.
//
// It counts in halves: a packet that a link has begun to send counts as half sent.
type queues struct {
	*constraints
	// rows has each open node's state after each slot, and own its halves before the first.
	rows  [][]stock
	own   []int32
	limit int32
}

type stock struct {
	received, sent int32
	// weight is the cost of each half that is short or overflows.
	weight int32
	listed bool
}

// queueWeight is the first weight of a stock. It is low, since one misplaced cell breaks a run of slots.
const queueWeight = collisionWeight / 10

// whole drops a half from an amount that was sent: it has not arrived.
func whole(amount int32) int32 { return amount &^ 1 }

func newQueues(all *constraints, nodes, limit int) *queues {
	q := &queues{constraints: all, rows: make([][]stock, nodes), own: make([]int32, nodes), limit: math.MaxInt32 / 2}
	if limit > 0 {
		q.limit = 2 * int32(min(limit, math.MaxInt32/4))
	}
	return q
}

// open builds v's row from its cells and its children's. A gateway's stays empty.
func (q *queues) open(v int32, links []link) {
	row := make([]stock, q.slots)
	if q.rows[v] = row; links[v].atGateway() {
		return
	}
	for _, child := range links[v].children {
		l := &links[child]
		for k, c := range l.cells {
			row[c.slot()].received += whole(l.sent(k+1)) - whole(l.sent(k))
		}
	}
	for k, c := range links[v].cells {
		row[c.slot()].sent = links[v].sent(k + 1)
	}
	var last stock
	for slot := range q.slots {
		last = stock{received: last.received + row[slot].received, sent: max(last.sent, row[slot].sent), weight: queueWeight}
		if row[slot] = last; q.broken(v, slot) {
			q.list(v, slot)
		}
	}
	q.work += len(row)
}

// fault is the halves that are short or overflow.
func fault(own, received, sent, limit int32) int {
	held := own + received - sent
	return int(max(0, -held, min(held-limit, received)))
}

func (q *queues) fault(v, slot int32) int {
	return fault(q.own[v], q.rows[v][slot].received, q.rows[v][slot].sent, q.limit)
}

func (q *queues) short(v, slot int32) bool {
	return q.own[v]+q.rows[v][slot].received < q.rows[v][slot].sent
}

func (q *queues) broken(v, slot int32) bool   { return q.fault(v, slot) > 0 }
func (q *queues) gain(v, slot int32) int32    { return q.rows[v][slot].weight - queueWeight }
func (q *queues) addGain(v, slot, more int32) { q.rows[v][slot].weight += more }
func (q *queues) unlist(v, slot int32)        { q.rows[v][slot].listed = false }

func (q *queues) list(v, slot int32) {
	if s := &q.rows[v][slot]; !s.listed {
		s.listed, q.listed = true, append(q.listed, constraint{q, v, slot})
	}
}

// change adds to what v has received and sent, after each of the slots from first up to end.
func (q *queues) change(v, first, end, received, sent int32) {
	own, limit, row := q.own[v], q.limit, q.rows[v][first:end]
	for t := range row {
		s := &row[t]
		cost := 0
		if !s.free(own, received-sent, limit) {
			cost = s.price(own, received, sent, limit)
		}
		if s.received, s.sent = s.received+received, s.sent+sent; cost > 0 {
			q.list(v, first+int32(t))
		}
		q.cost += cost
	}
	q.work += 1 + len(row)/5
}

// free is a quick test that a change in what is held costs nothing.
func (s *stock) free(own, change, limit int32) bool {
	held := own + s.received - s.sent
	return max(uint32(held), uint32(held+change)) <= uint32(limit)
}

// price is the cost of adding to what a node has received and sent.
func (s *stock) price(own, received, sent, limit int32) int {
	return int(s.weight) * (fault(own, s.received+received, s.sent+sent, limit) - fault(own, s.received, s.sent, limit))
}
