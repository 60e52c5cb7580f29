package wire

import (
	"slices"

	"github.com/rps/rps/modelfmt"
	"github.com/rps/rps/plugins/internal/pb"
)

const (
	// chunkBytes is the size at which a request is closed: well under the 4 MiB
	// that a gRPC server accepts by default, and small enough that the plugin
	// unpacks one while the host packs the next.
	chunkBytes = 1 << 20
	// maxName keeps one name from filling a request. Names are only for people.
	maxName = 1 << 10

	// The most bytes that each item takes on the wire, its name aside.
	termBytes = 13
	itemBytes = 32
)

// PackModel calls send with the requests that load m, and stops at its first error.
func PackModel(m *modelfmt.Model, send func(*pb.Request) error) error {
	p := packer{send: send}
	for _, c := range m.Columns {
		p.column(c)
	}
	p.rows(m.Rows, 0)
	p.flush()
	if p.err != nil {
		return p.err
	}
	load := &pb.Load{Name: Text(m.Name, maxName), Maximize: m.Maximize, Offset: m.Offset}
	return send(&pb.Request{Kind: &pb.Request_Load{Load: load}})
}

// PackChange appends to requests the edits that make a valid change to a model
// with the given numbers of columns and rows. They share no memory with it.
func PackChange(requests []*pb.Request, c modelfmt.Change, columns, rows int) []*pb.Request {
	p := packer{send: func(r *pb.Request) error {
		requests = append(requests, r)
		return nil
	}}
	for j, col := range c.Columns {
		p.column(col.Column)
		for _, e := range col.Entries {
			p.terms(e.Row, []modelfmt.Term{{Var: modelfmt.Var(columns + j), Coef: e.Coef}})
		}
	}
	p.rows(c.Rows, rows)
	for _, t := range c.Costs {
		to := part(&p.room(itemBytes).Costs)
		to.Column, to.Cost = append(to.Column, uint32(t.Var)), append(to.Cost, t.Coef)
	}
	for _, b := range c.ColumnBounds {
		appendBounds(part(&p.room(itemBytes).ColumnBounds), b)
	}
	for _, b := range c.RowBounds {
		appendBounds(part(&p.room(itemBytes).RowBounds), b)
	}
	p.flush()
	return requests
}

// PackStart appends to requests the pieces of a starting point.
func PackStart(requests []*pb.Request, start []float64) []*pb.Request {
	for piece := range slices.Chunk(start, chunkBytes/8) {
		requests = append(requests, &pb.Request{Kind: &pb.Request_Start{Start: &pb.Start{Values: piece}}})
	}
	return requests
}

// packer fills edits and sends each when it is full.
type packer struct {
	send func(*pb.Request) error
	edit *pb.Edit
	size int
	err  error
}

// room returns an edit that has room for so many more bytes.
func (p *packer) room(bytes int) *pb.Edit {
	if p.size+bytes > chunkBytes {
		p.flush()
	}
	p.size += bytes
	return part(&p.edit)
}

func (p *packer) flush() {
	if p.edit != nil && p.err == nil {
		p.err = p.send(&pb.Request{Kind: &pb.Request_Edit{Edit: p.edit}})
	}
	p.edit, p.size = nil, 0
}

func (p *packer) column(c modelfmt.Column) {
	if p.err != nil {
		return
	}
	name := Text(c.Name, maxName)
	to := part(&p.room(itemBytes + len(name)).Columns)
	to.Name = append(to.Name, name)
	to.Cost = append(to.Cost, c.Cost)
	to.Lower = append(to.Lower, c.Lower)
	to.Upper = append(to.Upper, c.Upper)
	to.Integer = append(to.Integer, c.Integer)
}

func (p *packer) rows(rows []modelfmt.Row, first int) {
	for i := 0; i < len(rows) && p.err == nil; i++ {
		name := Text(rows[i].Name, maxName)
		to := part(&p.room(itemBytes + len(name)).Rows)
		to.Name = append(to.Name, name)
		to.Lower = append(to.Lower, rows[i].Lower)
		to.Upper = append(to.Upper, rows[i].Upper)
		for run := range slices.Chunk(rows[i].Terms, chunkBytes/termBytes/4) {
			p.terms(first+i, run)
		}
	}
}

func (p *packer) terms(row int, run []modelfmt.Term) {
	to := part(&p.room(itemBytes + termBytes*len(run)).Terms)
	to.Row, to.Count = append(to.Row, uint32(row)), append(to.Count, uint32(len(run)))
	columns, coefs := roomFor(to.Column, len(run)), roomFor(to.Coefficient, len(run))
	for _, t := range run {
		columns, coefs = append(columns, uint32(t.Var)), append(coefs, t.Coef)
	}
	to.Column, to.Coefficient = columns, coefs
}

// roomFor grows s by doubling, where append would copy a long slice many more times.
func roomFor[T any](s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return slices.Grow(s, max(n, len(s)))
}

func appendBounds(to *pb.Bounds, b modelfmt.Bounds) {
	to.Index = append(to.Index, uint32(b.Index))
	to.Lower = append(to.Lower, b.Lower)
	to.Upper = append(to.Upper, b.Upper)
}

// part returns the message in field, making it on first use.
func part[T any](field **T) *T {
	if *field == nil {
		*field = new(T)
	}
	return *field
}
