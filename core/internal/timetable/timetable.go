// Package timetable has the arithmetic of breaks that recur.
package timetable

import (
	"cmp"
	"math"
	"slices"
)

// A Break lasts from Start + n·Every for Length.
type Break struct{ Start, Every, Length float64 }

// mostRounds is how often the longest interval may come in a common period, and mostBreaks how often any.
const mostRounds, mostBreaks = 1000, 100_000

// Period returns the time after which all breaks come round together, or 0 if there is none within reach.
func Period(breaks []Break) float64 {
	var intervals []float64
	for _, b := range breaks {
		intervals = append(intervals, b.Every)
	}
	slices.Sort(intervals)
	intervals = slices.Compact(intervals)
	for rounds := 1; rounds <= mostRounds && len(breaks) > 0; rounds++ {
		period := float64(rounds) * intervals[len(intervals)-1]
		if !slices.ContainsFunc(intervals, func(every float64) bool { return math.Abs(math.Remainder(period, every)) > 1e-12*period }) {
			return period
		}
	}
	return 0
}

// Rest returns the share of the time that lies in some break. If the breaks have no common period, it is the least that this can be.
func Rest(breaks []Break) (share float64) {
	period := Period(breaks)
	type span struct{ from, to float64 }
	var spans []span
	for _, b := range breaks {
		if share = max(share, b.Length/b.Every); period/b.Every > mostBreaks {
			period = 0
		}
	}
	if len(breaks) < 2 || period == 0 {
		return share
	}
	for _, b := range breaks {
		for n := -1.0; n < math.Round(period/b.Every); n++ {
			from := math.Mod(b.Start, b.Every) + float64(n*b.Every)
			spans = append(spans, span{from, min(from+b.Length, period)})
		}
	}
	slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.from, b.from) })
	rested, until := 0.0, 0.0
	for _, s := range spans {
		rested, until = rested+max(s.to-max(s.from, until), 0), max(until, s.to)
	}
	return rested / period
}
