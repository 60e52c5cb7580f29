package netgraph

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// Quality is what a file states about a link's radio. The zero value states nothing.
type Quality struct {
	// Rate is the packets a slot.
	Rate mesh.Fraction
	// Loss is 100 less the delivery ratio in whole hundredths.
	Loss    int
	HasLoss bool
	// ratio is the delivery ratio before it is rounded.
	ratio float64
	// overallLoss is the Loss of a trace's link over all times and channels.
	overallLoss int
}

func (q *Quality) setRatio(ratio float64) {
	q.ratio = ratio
	q.Loss = 100 - hundredths(ratio)
	q.HasLoss = true
}

// lower takes the worse of each value. A rate that is not stated counts as 1.
func (q Quality) lower(other Quality) Quality {
	if other.Rate.Float() < q.Rate.Float() || q.Rate.Den == 0 && other.Rate.Float() == 1 {
		q.Rate = other.Rate
	}
	q.Loss = max(q.Loss, other.Loss)
	q.HasLoss = q.HasLoss || other.HasLoss
	return q
}

// lowerStated takes the worse of each value that is stated.
func (q Quality) lowerStated(other Quality) Quality {
	if q.Rate.Den == 0 || other.Rate.Den != 0 && other.Rate.Float() < q.Rate.Float() {
		q.Rate = other.Rate
	}
	if other.HasLoss && (!q.HasLoss || other.ratio < q.ratio) {
		q.ratio = other.ratio
	}
	q.Loss = max(q.Loss, other.Loss)
	q.HasLoss = q.HasLoss || other.HasLoss
	return q
}

// measure is the value of --rate or --pdr: KEY, or KEY/N to scale it, or 1/KEY to invert it.
type measure struct {
	key      string
	divisor  float64
	inverted bool
	// found says that some link has it.
	found bool
}

func newMeasure(text string) measure {
	if key, inverted := strings.CutPrefix(text, "1/"); inverted {
		return measure{key: key, divisor: 1, inverted: true}
	}
	if i := strings.LastIndexByte(text, '/'); i > 0 {
		if divisor, ok := textscan.ParsePlain(text[i+1:]); ok && divisor > 0 {
			return measure{key: text[:i], divisor: divisor}
		}
	}
	return measure{key: text, divisor: 1}
}

// isIn also takes a value for one direction, such as meshviewer's source_tq for tq.
func (m *measure) isIn(key string) bool {
	return sameKey(m.key, key) || sameKey(m.key, withoutDirection(key))
}

func withoutDirection(key string) string {
	return strings.TrimPrefix(strings.TrimPrefix(key, "source_"), "target_")
}

// read gives a decimal, a fraction or a percentage as a quotient of two numbers.
func (m *measure) read(text string, style *textscan.NumberStyle) (num, den float64, err error) {
	text, percent := strings.CutSuffix(text, "%")
	top, bottom, isFraction := strings.Cut(text, "/")
	num, err = style.Parse(strings.TrimSpace(top), false)
	den = 1
	if isFraction && err == nil {
		den, err = style.Parse(strings.TrimSpace(bottom), false)
	}
	den *= m.divisor
	if percent {
		den *= 100
	}
	if m.inverted {
		num, den = den, num
	}
	switch {
	case err != nil:
		return 0, 0, err
	case num < 0 || den < 0:
		return 0, 0, message.ClauseError("which is negative; use 0 or more")
	case den == 0:
		return 0, 0, message.ClauseError("which divides by 0; correct it")
	}
	m.found = true
	return num, den, nil
}

func (m *measure) rate(text string, style *textscan.NumberStyle) (mesh.Fraction, error) {
	num, den, err := m.read(text, style)
	if err != nil {
		return mesh.Fraction{}, err
	}
	// Shift the decimal point of both until they are whole, or as far as a float is exact.
	const mostExact = 1 << 53
	scale := math.Pow10(max(decimals(num), decimals(den)))
	scale = min(scale, math.Pow10(int(math.Floor(math.Log10(mostExact/max(num, den))))))
	if max(num, den)*scale > mostExact || math.Round(den*scale) == 0 {
		return mesh.Fraction{}, message.ClauseError("which is too large; give packets a slot")
	}
	return mesh.Fraction{Num: int64(math.Round(num * scale)), Den: int64(math.Round(den * scale))}, nil
}

func decimals(v float64) int {
	_, fraction, _ := strings.Cut(strconv.FormatFloat(v, 'f', -1, 64), ".")
	return len(fraction)
}

func (m *measure) ratio(text string) (float64, error) {
	// No ratio has thousands, so any comma is a decimal one.
	num, den, err := m.read(strings.Replace(text, ",", ".", 1), textscan.PointStyle())
	switch ratio := num / den; {
	case err != nil:
		return 0, err
	case ratio <= 1:
		return ratio, nil
	case m.inverted:
		return 0, message.ClauseError("which is below 1, so its inverse is no ratio from 0 to 1; " +
			"leave out the 1/ of --pdr")
	case isETX(m.key):
		return 0, fmt.Errorf("which is no ratio from 0 to 1; if it counts sends, give --pdr %s",
			message.ShellWord("1/"+m.key))
	case ratio*m.divisor > 100:
		return 0, fmt.Errorf("which is no ratio from 0 to 1, and no percentage; "+
			"divide by its top value, as in --pdr %s", message.ShellWord(m.key+"/255"))
	}
	return 0, fmt.Errorf("which is no ratio from 0 to 1; if it is a percentage, give --pdr %s",
		message.ShellWord(m.key+"/100"))
}

// hundredths rounds a ratio down as its decimal would: 0.29 gives 29, though 0.29 × 100 is less in binary.
func hundredths(ratio float64) int {
	nearest := math.Round(ratio * 100)
	if nearest/100 > ratio {
		nearest--
	}
	return int(nearest)
}

func isETX(key string) bool { return strings.HasSuffix(textscan.Squeeze(key), "etx") }

// isQualityKey knows the usual names for a link's delivery ratio.
func isQualityKey(key string) bool {
	switch textscan.Squeeze(withoutUnit(withoutDirection(key))) {
	case "pdr", "prr", "etx", "tq", "lq", "linkquality", "quality", "deliveryratio", "successratio", "successrate",
		"reliability":
		return true
	}
	return false
}

// UsePDR lets a format's own delivery ratios, which go by the key "pdr", serve without a flag.
func (b *Builder) UsePDR(use PDRUse) {
	b.DefaultPDRUse = use
	if b.pdr.key == "" {
		b.pdr = newMeasure("pdr")
	}
}

// AddPair adds a link whose delivery ratio the format has worked out.
func (b *Builder) AddPair(source, target string, pdr float64, directed bool) error {
	quality, err := b.measuredQuality(pdr)
	if err != nil {
		return err
	}
	return b.AddLink(Link{Source: source, Target: target, Directed: directed, Quality: quality})
}

func (b *Builder) measuredQuality(pdr float64) (q Quality, err error) {
	// Nine digits undo the rounding of sums and products, so that 0.7 × 0.7 stays 0.49.
	err = b.SetQuality(&q, "pdr", strconv.FormatFloat(pdr, 'g', 9, 64), textscan.PointStyle())
	return q, err
}

// SetQuality takes an attribute, if --rate or --pdr names it. Of two values, the lower counts.
func (b *Builder) SetQuality(q *Quality, key, text string, style *textscan.NumberStyle) (err error) {
	text = strings.TrimSpace(text)
	if textscan.IsBlank(text) {
		return nil
	}
	b.LinkKeys.Add(key, text)
	var stated Quality
	if b.rate.isIn(key) {
		stated.Rate, err = b.rate.rate(text, style)
	}
	if b.pdr.isIn(key) && err == nil {
		var ratio float64
		ratio, err = b.pdr.ratio(text)
		stated.setRatio(ratio)
	}
	*q = q.lowerStated(stated)
	if err != nil {
		return fmt.Errorf("a link has %s %s, %w", message.Quote(key), message.Quote(text), err)
	}
	return nil
}

// StatedQualities lists each pair of the file's links and of near once, with the lowest of its values, after the
// --nodes file has had its say. A repeat without a rate counts as 1, unless the rates are capacities.
func (g *Graph) StatedQualities(near []mesh.Link, capacities bool) (distinct []mesh.Link, stated []Quality) {
	lower := Quality.lower
	if capacities {
		lower = Quality.lowerStated
	}
	places := make(map[mesh.Link]int, len(g.Links))
	for k, l := range slices.Concat(g.Links, near) {
		l = Ordered(l)
		place, repeated := places[l]
		if !repeated {
			place = len(distinct)
			places[l] = place
			distinct = append(distinct, l)
			stated = append(stated, Quality{})
		}
		switch {
		case k >= len(g.Links):
		case repeated:
			stated[place] = lower(stated[place], g.Qualities[k])
		default:
			stated[place] = g.Qualities[k]
		}
	}
	g.warnOfStrayQualities(distinct)
	for k, l := range distinct {
		stated[k] = g.overridden(l, stated[k])
	}
	return distinct, stated
}

// RatesLookLikeSpeeds reports whether the values that --rate names by key are more likely in Mbit/s.
func (g *Graph) RatesLookLikeSpeeds(key string) bool {
	// 802.16's fastest burst profile moves 4.5 packets a slot. Without a telling name, it takes far more.
	const likelyPackets, possiblePackets = 4.5, 16
	most := float64(possiblePackets)
	for _, word := range []string{"bps", "bit", "bandwidth", "capacity", "speed", "throughput"} {
		if strings.Contains(textscan.Squeeze(key), word) && newMeasure(key).key == key {
			most = likelyPackets
		}
	}
	return key != "" && slices.ContainsFunc(g.Qualities, func(q Quality) bool { return q.Rate.Float() > most })
}

// HasQualities reports whether some link so far has a value for --rate or --pdr.
func (b *Builder) HasQualities() bool { return b.rate.found || b.pdr.found }

// HoldsAmounts reports whether a flag names the key for rates or traffic, which may be in thousands.
func (b *Builder) HoldsAmounts(key string) bool {
	return b.rate.isIn(key) || b.Options.Loads.Names(key)
}

// AddWeighted adds a link with a value that has no name, and goes by "weight".
func (b *Builder) AddWeighted(l Link, weight string, style *textscan.NumberStyle) error {
	if err := b.SetQuality(&l.Quality, "weight", weight, style); err != nil {
		return err
	}
	return b.AddLink(l)
}
