package simopt

import (
	"time"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/replicate"
)

// A Budget is the estimated seconds of one core for a search, and for each run that confirms its result.
type Budget struct{ Search, Confirm float64 }

// ForSlots returns the budget for placing given slots. It grows with the stations, less
// steeply on long lines. Short lines with rare failures need long runs, and get more.
func ForSlots(line *core.Line, effort float64) Budget {
	const (
		perStation, perStationOfLongLines = 0.07, 0.04
		fewest, mostForRareFailures       = 8, 30 // stations that count
		byEvents                          = 5     // times the work, which still is fewer parts
		longLine                          = 16    // seconds
	)
	stations := float64(line.Len())
	rarity := float64(replicate.TellingParts(line)) / replicate.LeastTellingParts
	counted := max(min(max(stations, fewest)*rarity, mostForRareFailures), stations)
	if !replicate.NewModel(line).Vectorised() {
		counted *= byEvents
	}
	search := effort * max(min(perStation*counted, longLine), perStationOfLongLines*stations)
	if isTangled(line) { // its output alone must tell what each slot is worth
		const perStation, least, upToThirty = 0.6, 5, 11.5
		search = effort * max(min(max(perStation*counted/byEvents, least), upToThirty), upToThirty*stations/30)
	}
	return Budget{Search: search, Confirm: min(search/7, effort*max(1, stations/400))}
}

// ForTarget returns the budget for reaching a throughput. It needs about five runs,
// and longer ones, since their error costs slots. They get what the search leaves.
func ForTarget(line *core.Line, effort float64) Budget {
	const whole, mostSearch, runs = 11, 6, 5 // seconds up to 400 stations
	long, forSlots := max(1, float64(line.Len())/400), ForSlots(line, 1)
	search := min(1.6*forSlots.Search, mostSearch*long)
	if line.NumBuffers() == 1 { // one buffer leaves nothing to search, and needs fewer runs
		return Budget{Search: effort * search, Confirm: effort * min(2*forSlots.Search, whole/3.0)}
	}
	return Budget{Search: effort * search, Confirm: effort * min(forSlots.Search*2/3, (whole*long-search)/runs)}
}

// Within returns the budget for a search with a time limit, or 0 for none. The
// runs that confirm its result come after the limit, so they must be short beside it.
func (b Budget) Within(limit time.Duration) Budget {
	if limit > 0 {
		b.Confirm = min(b.Confirm, limit.Seconds()/6)
	}
	return b
}

// Parts returns how many parts a simulation measures in the given seconds.
func Parts(line *core.Line, seconds float64) int64 {
	const withWarmUp, least = 1.15, 10_000
	return max(int64(seconds/withWarmUp/replicate.NewModel(line).Cost().Measure)*replicate.Lanes, least)
}

// Tolerance is how near a search for a throughput takes its total of slots, or their cost, as a share.
const Tolerance = 0.004

// Margin returns by how much an estimate must exceed a throughput, for a risk of under 1% that the truth falls short.
// It is at most half the room between that throughput and the line's ceiling.
func Margin(halfWidth, room float64) float64 { return min(1.25*halfWidth, room/2) }
