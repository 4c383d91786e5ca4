package replicate

import (
	"math/rand/v2"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/whole"
)

// longestPeriod is the most parts in which a line without chance is searched for a period. It must occur four times.
const longestPeriod = 1 << 18

// A rhythm is what recurs in a line by the count of its parts. A run that is cut at the same
// point of it in every replication would be off by as much in all, and so seem precise.
type rhythm struct {
	round   int // the parts after which all machines have made whole batches, or 0 if that is beyond reach
	longest int // the most parts that one station works on at once
	batched int // the same among those that work in batches, or the length of the mix, or 0
	lots    int // the parts after which all changeovers come round again, or 0 if that is beyond reach
	batches int // the parts after which all stations have made whole batches, or 0 likewise

	// See core.Line.Period.
	period float64
	common bool
}

// commonMultiple is the least one, or 0 if that is beyond reach or a is 0.
func commonMultiple(a, b int) int {
	const most = 1 << 30
	if a == 0 || b > most || whole.LCM(a, b) > most {
		return 0
	}
	return whole.LCM(a, b)
}

func rhythmOf(line *core.Line) rhythm {
	sequence := max(len(line.Mix().Sequence), 1)
	r := rhythm{round: sequence, lots: sequence, batches: 1, longest: 1}
	r.period, r.common = line.Period()
	if sequence > 1 {
		r.batched = sequence
	}
	for i, station := range line.Stations() {
		batch, pieces := station.BatchSize(), 0
		for _, link := range line.Outputs(i) {
			if link.Buffer == core.Exit { // such pieces leave together
				pieces += link.Count
			}
		}
		batch *= max(pieces, 1)
		parts := station.Machines * batch
		r.batches = commonMultiple(r.batches, station.BatchSize())
		if r.round, r.longest = commonMultiple(r.round, parts), max(r.longest, parts); batch > 1 {
			r.batched = max(r.batched, parts)
		}
		for _, stop := range station.Stops.List() {
			r.lots = commonMultiple(r.lots, max(stop.Parts, 1)*station.Machines)
		}
	}
	return r
}

// IsRandom reports whether the replications of a line differ. Without chance they do so only if its breaks
// take too long to repeat, or its changeovers do and it has but one cycle. Each then samples a stretch.
func IsRandom(line *core.Line) bool {
	if _, common := line.Period(); line.Varies() || !common {
		return true
	}
	lots := rhythmOf(line).lots
	return line.KeepsOrder() && line.Beyond() == "" && (lots == 0 || 4*lots > longestPeriod)
}

// unit returns the parts of which a run of about the given length should measure a multiple.
func (r rhythm) unit(parts int64) int64 {
	if r.batched == 0 || r.round == 0 || int64(r.round) > max(parts/4, int64(r.longest), int64(r.batched)) {
		return 1
	}
	return int64(r.round)
}

// phase draws how many parts a replication runs ahead of the others, evenly over the round as far as that is short.
func (r rhythm) phase(seeds *rand.PCG) int64 {
	const least = 64 // which also spreads those of pallets and conveyors
	span := least * r.longest
	if r.round > 0 && r.round <= span {
		span = (least + r.round - 1) / r.round * r.round
	}
	return int64(seeds.Uint64() % uint64(min(span, longestPeriod)))
}
