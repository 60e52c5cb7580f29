package bench

import (
	"math"
	"slices"
)

// summary is one contender over all cases, beside the first contender.
type summary struct {
	Setup
	Cases   int     `json:"cases"`
	Proven  int     `json:"proven"`
	Seconds float64 `json:"total_seconds"`
	// The rest covers the cases that both contenders ran.
	// Ratio is the geometric mean of this one's time over the first's, or nil if
	// there are no such cases. Unfinished counts this one's runs that were cut
	// short, which make the ratio too low, and FirstUnfinished the first's.
	Ratio           *float64 `json:"time_ratio"`
	Unfinished      int      `json:"unfinished"`
	FirstUnfinished int      `json:"first_unfinished"`
	Longer          int      `json:"longer_schedules"`
	Shorter         int      `json:"shorter_schedules"`
}

// clockTick stands for a time too short for the clock, in ratios and on log axes.
const clockTick = 1e-6

// bySetup groups rows by contender, in the order of their first rows.
func bySetup(rows []Row) [][]Row {
	var groups [][]Row
	for _, r := range rows {
		k := slices.IndexFunc(groups, func(g []Row) bool { return g[0].Setup == r.Setup })
		if k < 0 {
			k, groups = len(groups), append(groups, nil)
		}
		groups[k] = append(groups[k], r)
	}
	return groups
}

func summarise(rows []Row) []summary {
	groups := bySetup(rows)
	summaries := make([]summary, len(groups))
	for k, group := range groups {
		s := summary{Setup: group[0].Setup, Cases: len(group)}
		logs, shared := 0.0, 0.0
		for _, r := range group {
			s.Seconds += r.Seconds
			s.Proven += count(r.Status == Optimal)
			base, ok := find(groups[0], r.caseIndex)
			if !ok || r.Status == Refused || base.Status == Refused {
				continue
			}
			logs, shared = logs+math.Log(timeRatio(r, base)), shared+1
			s.Unfinished += count(!r.Finished)
			s.FirstUnfinished += count(!base.Finished)
			s.Longer += count(r.Slots > base.Slots)
			s.Shorter += count(r.Slots < base.Slots)
		}
		if shared > 0 {
			s.Ratio = new(math.Exp(logs / shared))
		}
		summaries[k] = s
	}
	return summaries
}

func find(rows []Row, caseIndex int) (Row, bool) {
	if k := slices.IndexFunc(rows, func(r Row) bool { return r.caseIndex == caseIndex }); k >= 0 {
		return rows[k], true
	}
	return Row{}, false
}

func timeRatio(r, base Row) float64 { return max(r.Seconds, clockTick) / max(base.Seconds, clockTick) }

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
