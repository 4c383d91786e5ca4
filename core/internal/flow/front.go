package flow

import (
	"context"
	"math"
	"slices"
)

const (
	noise      = 4e-15 // the rounding error of a share
	negligible = 1e-14 // starvation that no more slots can improve on
)

// A frontStep carries a front across one buffer. Source j is entry j of the
// front before it; row n is the entry after it with n more strides than source 0.
type frontStep struct {
	ctx                  context.Context
	link                 *link
	theta                float64
	lower, upper, stride int

	spare    []float64 // by source, the time that the station before the buffer may be blocked
	firstRow int
	starved  []float64 // by row
	from     []int32   // by row, the best source
	values   []float64 // by source, for the row in hand
	effort   int64
	likely   int // the chain that last needed the most slots
}

func (s *frontStep) maxStrides() int { return (s.upper - s.lower) / s.stride }

// takeSources turns the rows into sources, given the slack of the station between.
func (s *frontStep) takeSources(slack float64) {
	s.spare = s.spare[:0]
	for _, starved := range s.starved {
		s.spare = append(s.spare, slack-starved)
	}
}

// fewestStrides returns a row below which the starvation surely exceeds allowed.
func (s *frontStep) fewestStrides(allowed float64) int {
	fewest := math.MaxInt
	for j, spare := range s.spare {
		if j >= fewest {
			break
		}
		if spare <= 0 {
			continue
		}
		if strides := s.stridesFor(spare+noise, allowed+noise, s.maxStrides()); strides <= s.maxStrides() {
			fewest = min(fewest, j+strides)
		}
	}
	return fewest
}

// fill computes the given rows, and returns the effort that it took.
func (s *frontStep) fill(firstRow, rows int) int64 {
	s.firstRow, s.effort = firstRow, int64(3*len(s.spare))
	s.starved = slices.Grow(s.starved[:0], rows+1)[:rows]
	s.from = slices.Grow(s.from[:0], rows+1)[:rows]
	s.values = slices.Grow(s.values[:0], len(s.spare))[:len(s.spare)]
	if s.link.linear() {
		s.divide(0, rows-1, 0, len(s.spare)-1)
	} else {
		s.prune()
	}
	return s.effort
}

// divide fills rows low to high, whose best sources lie from left to right. The
// best source never falls as the row rises (docs/methods.md has the proof), so
// the middle row splits the sources too. Sources that tie within rounding stay
// in both halves.
func (s *frontStep) divide(low, high, left, right int) {
	if low > high || high-low > 64 && s.ctx.Err() != nil {
		return
	}
	middle := (low + high) / 2
	row := s.firstRow + middle
	first, last := max(left, row-s.maxStrides()), min(right, row)
	best, source := math.Inf(1), last
	for j := first; j <= last; j++ {
		s.values[j] = s.starvation(s.spare[j], row-j)
		if s.values[j] < best {
			best, source = s.values[j], j
		}
	}
	s.starved[middle], s.from[middle] = best, int32(source)
	for first < source && s.values[first] > best+noise {
		first++
	}
	for last > source && s.values[last] > best+noise {
		last--
	}
	s.divide(low, middle-1, left, last)
	if best > negligible { // otherwise the front ends here
		s.divide(middle+1, high, first, right)
	}
}

// prune fills the rows for a link where divide's order is not proven. It starts from the best source of the row before, and walks down
// from the last. A source with less time to spare needs at least as many slots to do better, so each that falls short rules out others.
func (s *frontStep) prune() {
	source := 0
	for i := range s.starved {
		row := s.firstRow + i
		first, last := max(0, row-s.maxStrides()), min(len(s.spare)-1, row)
		source = min(max(source, first), last)
		best := s.starvation(s.spare[source], row-source)
		improves := func(j int) bool {
			starved := s.starvation(s.spare[j], row-j)
			if starved < best {
				best, source = starved, j
			}
			return source == j
		}
		for source < last && improves(source+1) {
		}
		for j := last; j >= first && best > 0 && s.spare[j] > 0; {
			strides := 0
			if best < 1 {
				strides, s.effort = s.stridesFor(s.spare[j], best, row-j), s.effort+6
			}
			if strides <= row-j && j != source {
				improves(j)
			}
			j = min(j-1, row-strides)
		}
		if s.starved[i], s.from[i] = best, int32(source); best <= negligible || s.ctx.Err() != nil {
			return
		}
	}
}

// stridesFor returns a number of strides below which the starvation surely exceeds allowed. Beyond enough, it need not be the greatest.
func (s *frontStep) stridesFor(spare, allowed float64, enough int) int {
	need := math.Ceil(s.link.slotsUpTo(float64(s.lower+(enough+1)*s.stride-1), s.theta, spare, allowed, &s.likely)*(1-1e-12) - 1e-9)
	if need > float64(s.upper) {
		return s.maxStrides() + 1
	}
	return int(max(0, need-float64(s.lower))) / s.stride
}

func (s *frontStep) starvation(spare float64, strides int) float64 {
	if spare <= 0 {
		return math.Inf(1)
	}
	starved, effort := s.link.starvation(s.theta, spare, min(s.lower+(strides+1)*s.stride-1, s.upper))
	s.effort += effort
	return starved
}
