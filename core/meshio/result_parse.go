package meshio

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/rps/rps/core"
	"github.com/rps/rps/core/mesh"
)

// Flags are the rpsctl flags that turned a file into a problem: each one's name,
// without dashes, and its values as they were typed. Most have one value.
type Flags map[string][]string

// ResultFile is a result that is well formed, but not yet matched with a network.
type ResultFile struct {
	// Flags and Interference are what the file says of its problem. Either may be empty.
	Flags        Flags
	Interference mesh.Interference

	// reading is 0 if the file names none. radioKeys has the keys that repeat a flag, by that flag's name.
	reading   int
	radioKeys map[string]json.Number

	keys       map[string]bool
	status     string
	slots      int
	lowerBound int
	stoppedBy  core.StopReason
	gateways   []resultID
	parents    map[resultID]resultID
	// children has the keys of parents in the file's order. With numbers, that gives the nodes their numbers.
	children []resultID
	numbers  map[string]int
	// served and mostServed are nil unless the file gives numbers.
	served, mostServed *float64
	// certificate and certifiedBound stay JSON until the proof is checked.
	certificate, certifiedBound json.RawMessage

	// fromCSV says that the parents are only those of the nodes with cells.
	fromCSV bool

	backups map[resultID]resultID
	exposed int
	// The cells know nodes by their place in ids, so that no text is kept for a cell.
	uplink, downlink subframe
	spare            []mesh.Cell
	ids              []resultID
}

// subframe is a list of slots as the file has it.
type subframe struct {
	schedule mesh.Schedule
	// channels and moved are nil, or have the shape of schedule.
	channels, moved [][]int
}

// unclaimed stands in subframe.moved for a cell without "packets".
const unclaimed = math.MinInt

const resultRemedy = "give the output of `rpsctl solve --format json`"

// ParseResult reads the JSON that [WriteProblemResult] writes, of which it needs only
// "parents" and "schedule". It comes before the network, because the result's flags
// say how to read that. [ResultFile.Verify] then joins the two.
//
// It also reads a schedule as CSV, with the columns slot, from and to, and perhaps channel,
// packets, kind and backup. Either may be gzipped.
func ParseResult(r io.Reader) (*ResultFile, error) {
	r, err := gunzipped(r)
	if err != nil {
		return nil, err
	}
	// PowerShell redirects output as UTF-16, and editors add byte-order marks.
	text := bufio.NewReader(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))
	d := resultDecoder{ResultFile: newResultFile(), places: map[resultID]int{}}
	if isCSV(text) {
		err = d.readCSV(text)
	} else {
		err = d.readJSON(text)
	}
	if err != nil {
		return nil, err
	}
	return d.ResultFile, nil
}

func (d *resultDecoder) readJSON(text io.Reader) error {
	d.budget = &budgetReader{text, maxValueBytes, errValueTooLarge}
	d.unread = d.budget
	d.in = json.NewDecoder(d.unread)
	if err := d.object(); err != nil {
		return err
	}
	for _, key := range []string{"schedule", "parents"} {
		if !d.keys[key] {
			return fmt.Errorf("the result has no %q; %s", key, resultRemedy)
		}
	}
	return nil
}

func newResultFile() *ResultFile {
	return &ResultFile{keys: map[string]bool{}, radioKeys: map[string]json.Number{}}
}

type resultDecoder struct {
	*ResultFile
	in *json.Decoder
	// unread is what in has not buffered yet.
	unread io.Reader
	// budget is what the value being read may still take from the file.
	budget     *budgetReader
	emptySlots int
	// places is the inverse of ids.
	places map[resultID]int
}

func (d *resultDecoder) object() error {
	switch token, err := d.in.Token(); {
	case errors.Is(err, io.EOF):
		return errors.New("the result is empty; " + resultRemedy)
	case err != nil && !errors.As(err, new(*json.SyntaxError)):
		return fmt.Errorf("reading the result: %w", err)
	case token != json.Delim('{'):
		return errors.New("the result is neither a JSON object nor a table of slot, from and to; " + resultRemedy)
	}
	place := "at its start"
	for d.in.More() {
		token, err := d.in.Token()
		if err != nil {
			return malformedResult(place, err)
		}
		key, _ := token.(string)
		if d.keys[key] {
			return fmt.Errorf("the result has %q twice; keep one", key)
		}
		d.keys[key] = true
		d.budget.left = maxValueBytes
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
		return fmt.Errorf("the result has version %d, and only version %d can be read; use the rpsctl that wrote it",
			version, resultVersion)
	case "status":
		return decode(&d.status)
	case "slots":
		return decode(&d.slots)
	case "lower_bound":
		return decode(&d.lowerBound)
	case "served":
		return decode(&d.served)
	case "most_served":
		return decode(&d.mostServed)
	case "stopped_by":
		return decode(&d.stoppedBy)
	case "interference":
		d.Interference = mesh.Protocol // for null
		if err := decode(&d.Interference); err != nil {
			return err
		}
		return d.Interference.Validate()
	case "flags":
		d.budget.left = maxSlotBytes
		return decode(&d.Flags)
	case "reading":
		return decode(&d.reading)
	case "channels", "queue_limit", "headroom":
		var number json.Number
		err := decode(&number)
		if number != "" {
			d.radioKeys[strings.ReplaceAll(key, "_", "-")] = number
		}
		return err
	case "certificate":
		d.budget.left = math.MaxInt64
		return malformedResult(`in "certificate"`, d.cutOutCertificate())
	case "certified_bound":
		return decode(&d.certifiedBound)
	case "gateways":
		d.budget.left = maxSlotBytes
		return decode(&d.gateways)
	case "parents":
		return malformedResult(`in "parents"`, d.parentsInOrder())
	case "numbers":
		return decode(&d.numbers)
	case "schedule":
		return d.slotList(key, &d.uplink)
	case "downlink":
		return d.slotList(key, &d.downlink)
	case "backups":
		return decode(&d.backups)
	case "exposed":
		return decode(&d.exposed)
	case "spare":
		return d.list(key, "spare cell", d.spareCell)
	default:
		return decode(new(json.RawMessage))
	}
}

func (d *resultDecoder) parentsInOrder() error {
	var text json.RawMessage
	if err := d.in.Decode(&text); err != nil {
		return err
	}
	if err := json.Unmarshal(text, &d.parents); err != nil {
		return err
	}
	// The text is now known to be null, or an object in which keys and single values take turns.
	tokens := json.NewDecoder(bytes.NewReader(text))
	tokens.UseNumber()
	for k := 0; k == 0 || tokens.More(); k++ {
		token, err := tokens.Token()
		if err != nil {
			return err
		}
		if key, isText := token.(string); isText && k%2 == 1 {
			d.children = append(d.children, resultID(key))
		}
	}
	return nil
}

type resultCell struct {
	Slot    *int      `json:"slot"`
	From    *resultID `json:"from"`
	To      *resultID `json:"to"`
	Channel *int      `json:"channel"`
	Packets *int      `json:"packets"`
}

// list decodes a key's list item by item, so that only numbers stay in memory.
func (d *resultDecoder) list(key, itemName string, item func() error) error {
	place := fmt.Sprintf("in %q", key)
	token, err := d.in.Token()
	if err != nil {
		return malformedResult(place, err)
	}
	if token != json.Delim('[') {
		return malformedResult(place, fmt.Errorf("it is not a list of %ss", itemName))
	}
	for k := 1; d.in.More(); k++ {
		d.budget.left = maxSlotBytes
		if err := item(); err != nil {
			return malformedResult(fmt.Sprintf("in %s %d", itemName, k), err)
		}
	}
	_, err = d.in.Token()
	return malformedResult(place, err)
}

func (d *resultDecoder) slotList(key string, into *subframe) error {
	name := "slot"
	if into == &d.downlink {
		name = "downlink slot"
	}
	return d.list(key, name, func() error { return d.slot(into) })
}

func (d *resultDecoder) slot(into *subframe) error {
	var cells []resultCell
	if err := d.in.Decode(&cells); err != nil {
		return err
	}
	return d.addSlot(into, cells)
}

func (d *resultDecoder) addSlot(into *subframe, cells []resultCell) error {
	if len(cells) == 0 {
		d.emptySlots++
	}
	if d.emptySlots > maxEmptySlots {
		return errTooManyEmptySlots
	}
	slot := make([]mesh.Transmission, len(cells))
	for k, cell := range cells {
		if cell.From == nil || cell.To == nil {
			return errors.New(`a transmission lacks "from" or "to"`)
		}
		slot[k] = mesh.Transmission{From: d.place(*cell.From), To: d.place(*cell.To)}
	}
	into.schedule = append(into.schedule, slot)
	into.channels = into.extend(into.channels, cells, 0, func(c resultCell) *int { return c.Channel })
	into.moved = into.extend(into.moved, cells, unclaimed, func(c resultCell) *int { return c.Packets })
	return nil
}

func (d *resultDecoder) spareCell() error {
	cell := resultCell{Channel: new(0)}
	if err := d.in.Decode(&cell); err != nil {
		return err
	}
	if cell.Slot == nil || cell.From == nil || cell.To == nil || cell.Channel == nil {
		return errors.New(`it lacks "slot", "from", "to" or "channel"`)
	}
	d.spare = append(d.spare, mesh.Cell{Slot: *cell.Slot, From: d.place(*cell.From), To: d.place(*cell.To),
		Channel: *cell.Channel})
	return nil
}

// extend adds the latest slot's values of an optional key to perCell, which stays nil
// until some cell has the key.
func (s *subframe) extend(perCell [][]int, cells []resultCell, absent int, key func(resultCell) *int) [][]int {
	if perCell == nil && !slices.ContainsFunc(cells, func(c resultCell) bool { return key(c) != nil }) {
		return nil
	}
	for _, slot := range s.schedule[len(perCell):] {
		perCell = append(perCell, slices.Repeat([]int{absent}, len(slot)))
	}
	for k, cell := range cells {
		if value := key(cell); value != nil {
			perCell[len(perCell)-1][k] = *value
		}
	}
	return perCell
}

func (d *resultDecoder) place(id resultID) int {
	place, known := d.places[id]
	if !known {
		place = len(d.ids)
		d.places[id] = place
		d.ids = append(d.ids, id)
	}
	return place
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
	case errors.Is(err, errValueTooLarge), errors.Is(err, errUnpackedTooLarge), errors.Is(err, errTooManyEmptySlots):
		return fmt.Errorf("the result cannot be read %s: %w", place, err)
	case errors.As(err, &wrongType):
		return fmt.Errorf("the result is malformed %s: a JSON %s does not belong there; %s",
			place, wrongType.Value, resultRemedy)
	default:
		return fmt.Errorf("the result is malformed %s: %w; %s", place, err, resultRemedy)
	}
}
