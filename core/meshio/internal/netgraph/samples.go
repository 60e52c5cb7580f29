package netgraph

import (
	"math"
	"slices"

	"github.com/rps/rps/core/mesh"
	"github.com/rps/rps/core/meshio/internal/message"
	"github.com/rps/rps/core/meshio/internal/textscan"
)

// A file with a link twice may list two radios, and the lower value counts. A log has more rows than that.
const (
	// severalSamples of most links make a log, and so do manySamples of one.
	severalSamples = 3
	manySamples    = 10
)

// samples are the values of one direction of a link.
type samples struct {
	rows, rates, ratios int
	rateSum, ratioSum   float64
}

// averageSamples gives each link of a log the mean of its direction's values.
func (b *Builder) averageSamples() {
	if !b.HasRates && !b.HasPDRs || b.DefaultPDRUse != PDRUnused {
		return
	}
	sums := make(map[mesh.Link]samples, len(b.Links))
	for k, l := range b.Links {
		sums[l] = sums[l].with(b.Qualities[k])
	}
	if !b.isLog(sums) || !b.Revise() {
		return
	}
	for k, l := range b.Links {
		b.Qualities[k] = sums[l].mean()
	}
	b.Warnf("read %s as samples of %s; each direction counts with its mean",
		message.Count(len(b.Links), "row"), message.Count(len(sums), "link direction"))
}

func (s samples) with(q Quality) samples {
	s.rows++
	if q.Rate.Den != 0 {
		s.rates++
		s.rateSum += q.Rate.Float()
	}
	if q.HasLoss {
		s.ratios++
		s.ratioSum += q.ratio
	}
	return s
}

func (s samples) mean() (q Quality) {
	// Nine digits undo the rounding of sums.
	const digits = 1e9
	if s.rates > 0 {
		rate := s.rateSum / float64(s.rates)
		scale := digits / math.Pow10(min(max(int(math.Log10(max(rate, 1))), 0), 9))
		q.Rate = mesh.Fraction{Num: int64(math.Round(rate * scale)), Den: int64(scale)}
	}
	if s.ratios > 0 {
		q.setRatio(math.Round(s.ratioSum/float64(s.ratios)*digits) / digits)
	}
	return q
}

// isLog tells samples over time from repeated links. With a column of times, fewer rows show it.
func (b *Builder) isLog(sums map[mesh.Link]samples) bool {
	usual := severalSamples
	most := manySamples
	if slices.ContainsFunc(b.LinkKeys.Names(), isTimeKey) {
		usual = 2
		most = severalSamples
	}
	repeated := 0
	for _, s := range sums {
		if s.rows >= most {
			return true
		}
		if s.rows >= usual {
			repeated++
		}
	}
	return 2*repeated > len(sums)
}

func isTimeKey(key string) bool {
	switch textscan.Squeeze(withoutUnit(key)) {
	case "time", "timestamp", "ts", "t", "date", "datetime", "epoch", "sample", "round", "seq", "asn":
		return true
	}
	return false
}
