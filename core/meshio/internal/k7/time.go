package k7

import (
	"math"
	"strconv"
	"strings"
	"time"
)

// ParseTime reads a row's time into microseconds since 1970. Traces write the year, month, day,
// hour, minute and second in that order, with any marks between them. A plain number is seconds.
func ParseTime(text string) (micros int64, ok bool) {
	const mostSeconds = 1e12
	if seconds, err := strconv.ParseFloat(text, 64); err == nil {
		return int64(seconds * 1e6), math.Abs(seconds) < mostSeconds
	}
	if zoned, err := time.Parse(time.RFC3339Nano, strings.Replace(text, " ", "T", 1)); err == nil {
		return zoned.UnixMicro(), true
	}
	parts := strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
	if len(parts) < 3 || len(parts[0]) != len("2006") {
		return 0, false
	}
	var n [7]int
	for k, part := range parts[:min(len(parts), len(n))] {
		if k == len(n)-1 {
			part = (part + "00000")[:6] // the fraction of a second, in millionths
		}
		if len(part) > 6 {
			return 0, false
		}
		n[k], _ = strconv.Atoi(part) // only digits are left
	}
	return time.Date(n[0], time.Month(n[1]), n[2], n[3], n[4], n[5], n[6]*1000, time.UTC).UnixMicro(), true
}
