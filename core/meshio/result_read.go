package meshio

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
)

// ErrWrongResult matches, by [errors.Is], the errors of [ReadResult] for a file
// that is well formed but untrue: it names nodes that the network lacks, or its
// summary contradicts its schedule.
var ErrWrongResult = errors.New("the result is wrong")

type wrongResultError struct{ error }

func (wrongResultError) Is(target error) bool { return target == ErrWrongResult }

func wrongResult(format string, args ...any) error {
	return wrongResultError{fmt.Errorf(format, args...)}
}

// ReadResult reads the JSON that [WriteResult] writes, for the same network. It
// needs only "parents" and "schedule", and sets Tree, Schedule, LowerBound,
// StoppedBy and Interference, which is [mesh.Protocol] if the file names none.
//
// The summary is checked against the schedule, but the schedule itself is for
// the caller to pass to [mesh.Verify], and the lower bound is taken on trust.
func ReadResult(r io.Reader, net *mesh.Network) (*core.Result, error) {
	// PowerShell redirects output as UTF-16, and editors add byte-order marks.
	text := transform.NewReader(r, unicode.BOMOverride(transform.Nop))
	d := resultDecoder{in: json.NewDecoder(text), net: net, seen: map[string]bool{}}
	d.res.Interference = mesh.Protocol
	if err := d.object(); err != nil {
		return nil, err
	}
	for _, key := range []string{"schedule", "parents"} {
		if !d.seen[key] {
			return nil, fmt.Errorf("the result has no %q; %s", key, resultRemedy)
		}
	}
	if err := d.checkGateways(); err != nil {
		return nil, err
	}
	if err := d.checkSummary(); err != nil {
		// A broken rule is the likelier cause, and the more useful message.
		if broken := mesh.Verify(net, d.res.Interference, d.res.Tree, d.res.Schedule); broken != nil {
			err = broken
		}
		return nil, wrongResultError{err}
	}
	return &d.res, nil
}

const resultRemedy = "give the output of `rpsctl solve --format json`"

type resultDecoder struct {
	in   *json.Decoder
	net  *mesh.Network
	seen map[string]bool
	res  core.Result

	// What the file claims beyond res.
	status   string
	slots    int
	gateways []resultID
}

func (d *resultDecoder) object() error {
	switch token, err := d.in.Token(); {
	case errors.Is(err, io.EOF):
		return errors.New("the result is empty; " + resultRemedy)
	case err != nil && !errors.As(err, new(*json.SyntaxError)):
		return fmt.Errorf("reading the result: %w", err)
	case token != json.Delim('{'):
		return errors.New("the result is not a JSON object; " + resultRemedy)
	}
	place := "at its start"
	for d.in.More() {
		token, err := d.in.Token()
		if err != nil {
			return malformedResult(place, err)
		}
		key, _ := token.(string)
		if d.seen[key] {
			return fmt.Errorf("the result has %q twice; keep one", key)
		}
		d.seen[key] = true
		if err := d.member(key); err != nil {
			return err
		}
		place = fmt.Sprintf("after %q", key)
	}
	if _, err := d.in.Token(); err != nil {
		return malformedResult(place, err)
	}
	if _, err := d.in.Token(); !errors.Is(err, io.EOF) {
		return errors.New("the result goes on after its closing brace; keep one result in a file")
	}
	return nil
}

func (d *resultDecoder) member(key string) error {
	decode := func(target any) error { return malformedResult(fmt.Sprintf("in %q", key), d.in.Decode(target)) }
	switch key {
	case "version":
		var version int
		if err := decode(&version); err != nil || version == resultVersion {
			return err
		}
		return fmt.Errorf("the result has version %d, and only version %d can be read; use the rpsctl that wrote it", version, resultVersion)
	case "status":
		return decode(&d.status)
	case "slots":
		return decode(&d.slots)
	case "lower_bound":
		return decode(&d.res.LowerBound)
	case "stopped_by":
		return decode(&d.res.StoppedBy)
	case "interference":
		if err := decode(&d.res.Interference); err != nil {
			return err
		}
		return d.res.Interference.Validate()
	case "gateways":
		return decode(&d.gateways)
	case "parents":
		var parents map[resultID]resultID
		if err := decode(&parents); err != nil {
			return err
		}
		return d.tree(parents)
	case "schedule":
		return d.schedule()
	default:
		return decode(new(json.RawMessage))
	}
}

func (d *resultDecoder) tree(parents map[resultID]resultID) error {
	d.res.Tree = slices.Repeat(mesh.Tree{mesh.NoParent}, d.net.Len())
	for _, child := range slices.Sorted(maps.Keys(parents)) {
		link, err := d.link(child, parents[child])
		if err != nil {
			return fmt.Errorf("parents: %w", err)
		}
		d.res.Tree[link.From] = link.To
	}
	return nil
}

// schedule decodes slot by slot, so that only indices stay in memory.
func (d *resultDecoder) schedule() error {
	const place = `in "schedule"`
	if token, err := d.in.Token(); err != nil {
		return malformedResult(place, err)
	} else if token != json.Delim('[') {
		return malformedResult(place, errors.New("it is not a list of slots"))
	}
	for t := 1; d.in.More(); t++ {
		var sends []struct {
			From *resultID `json:"from"`
			To   *resultID `json:"to"`
		}
		if err := d.in.Decode(&sends); err != nil {
			return malformedResult(fmt.Sprintf("in slot %d", t), err)
		}
		slot := make([]mesh.Transmission, len(sends))
		for k, send := range sends {
			if send.From == nil || send.To == nil {
				return malformedResult(fmt.Sprintf("in slot %d", t), errors.New(`a transmission lacks "from" or "to"`))
			}
			var err error
			if slot[k], err = d.link(*send.From, *send.To); err != nil {
				return fmt.Errorf("slot %d: %w", t, err)
			}
		}
		d.res.Schedule = append(d.res.Schedule, slot)
	}
	_, err := d.in.Token()
	return malformedResult(place, err)
}

func (d *resultDecoder) link(from, to resultID) (link mesh.Transmission, err error) {
	if link.From, err = d.node(from); err == nil {
		link.To, err = d.node(to)
	}
	return link, err
}

func (d *resultDecoder) node(id resultID) (int, error) {
	i, ok := d.net.Index(string(id))
	if !ok {
		return 0, wrongResult("node %q is not in the network; use the network and input flags of the solve", id)
	}
	return i, nil
}

func (d *resultDecoder) checkGateways() error {
	if d.gateways == nil {
		return nil
	}
	listed := make([]bool, d.net.Len())
	for _, id := range d.gateways {
		i, err := d.node(id)
		if err != nil {
			return fmt.Errorf("gateways: %w", err)
		}
		listed[i] = true
	}
	for i := range listed {
		if node := d.net.Node(i); node.Gateway != listed[i] {
			return wrongResult("the result and the network disagree on whether %q is a gateway; use the --gateway flags of the solve", node.ID)
		}
	}
	return nil
}

func (d *resultDecoder) checkSummary() error {
	slots, bound := d.res.Slots(), d.res.LowerBound
	switch {
	case d.seen["slots"] && d.slots != slots:
		return fmt.Errorf("the result claims %d slots, but its schedule has %d", d.slots, slots)
	case bound > slots:
		return fmt.Errorf("the result claims a lower bound of %d, but its own schedule has %d slots", bound, slots)
	case d.seen["status"] && d.status != resultOptimal && d.status != resultFeasible:
		return fmt.Errorf("the result has the status %q, which is neither %s nor %s", d.status, resultOptimal, resultFeasible)
	case d.status == resultOptimal && bound < slots, d.status == resultFeasible && d.seen["lower_bound"] && bound == slots:
		return fmt.Errorf("the result claims to be %s, with %d slots and a lower bound of %d", d.status, slots, bound)
	}
	return nil
}

// resultID is a node id, which other programs may have written as a number.
type resultID string

func (id *resultID) UnmarshalJSON(text []byte) error {
	switch first := text[0]; {
	case first == '"' && slices.Contains(text, '\\'):
		return json.Unmarshal(text, (*string)(id))
	case first == '"':
		*id = resultID(text[1 : len(text)-1])
	case first == '-' || '0' <= first && first <= '9':
		*id = resultID(text)
	default:
		return errors.New("a node id is neither text nor a number")
	}
	return nil
}

// malformedResult puts a decoding error, which may be nil, in the user's terms.
func malformedResult(place string, err error) error {
	var wrongType *json.UnmarshalTypeError
	switch {
	case err == nil:
		return nil
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("the result is cut off %s; copy or write it again", place)
	case errors.As(err, &wrongType):
		return fmt.Errorf("the result is malformed %s: a JSON %s does not belong there; %s", place, wrongType.Value, resultRemedy)
	default:
		return fmt.Errorf("the result is malformed %s: %w; %s", place, err, resultRemedy)
	}
}
