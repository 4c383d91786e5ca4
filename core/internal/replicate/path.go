package replicate

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core/internal/simd"
)

// The time of an event is the length of a path through the earlier ones, along the terms that won
// each maximum. Where this critical path passes from a station to one that it had blocked, one more
// slot would let it cover one more part in the same time. So its crossings of a buffer, for each
// part that passes there, are the derivative of the logarithm of the throughput by that buffer's slots.

// An event is a station's in a step.
type event struct{ station, step int }

// A path reads one lane's choices, and counts what the walk meets.
type path struct {
	choices []uint16
	first   []int // each station's first word in a step's choices, and then their number
	words   int
	lane    int

	crossings []float64
	weight    float64
	cycles    []uint16 // unless nil: by step and station, the lanes whose paths pass through that cycle
}

// chose returns the lane's bit of a word.
func (p *path) chose(step, word int) int {
	return int(p.choices[step*p.words+word]>>(p.lane%Lanes)) & 1
}

func (p *path) cross(buffer int) { p.crossings[buffer] += p.weight }

func (p *path) pass(station, step int) {
	if p.cycles != nil && step >= 0 {
		p.cycles[step*(len(p.first)-1)+station] |= 1 << p.lane
	}
}

// loadingStep returns the step in which a station took the part that it finished in a later
// one. It undoes the exchanges of its bank, whose words lie from first up to end.
func (p *path) loadingStep(first, end, step int) int {
	const inHand = -1
	for place := inHand; first < end && step >= 0; step-- {
		for word := end - 1; word >= first; word-- {
			if p.chose(step, word) == 0 {
				continue
			}
			if place == inHand {
				place = word
			} else if place == word {
				place = inHand
			}
		}
		if place == inHand {
			break
		}
	}
	return step
}

// Gradient advances a run by the given steps, and returns the derivative for each buffer.
// It takes two rounds of the stream.
func (s *Sampler) Gradient(ctx context.Context, stream Stream, run Run, steps int) ([]float64, error) {
	gradient := make([]float64, s.model.Line.NumBuffers())
	if own, ok := run.(selfDrawn); ok {
		return gradient, own.follow(ctx, s, int64(steps), false, gradient)
	}
	return gradient, s.follow(ctx, stream, run.(recursion), steps, &path{crossings: gradient})
}

// countedSteps leaves out the last part of a path, which takes a while to find the stations that matter.
func countedSteps(steps int) int { return steps - steps/8 }

// follow advances a run, and walks each lane's path back.
func (s *Sampler) follow(ctx context.Context, stream Stream, r recursion, steps int, p *path) error {
	s.seed(stream)
	s.choices = slices.Grow(s.choices[:0], steps*r.Choices())
	err := s.draw(ctx, int64(steps), func(times simd.Times) {
		recorded := len(s.choices)
		s.choices = s.choices[:recorded+times.Steps*r.Choices()]
		r.Trace(times, s.choices[recorded:])
	})
	if err != nil {
		return err
	}
	p.choices, p.first, p.words = s.choices, []int{0}, r.Choices()
	beside := (r.Choices() - s.model.totalMachines) / len(s.model.machines) // a station's words beside one for each machine
	for i, machines := range s.model.machines {
		p.first = append(p.first, p.first[i]+machines+beside)
	}
	random, counted := rand.New(stream.Next().Source()), countedSteps(steps)
	for p.lane = range Lanes {
		p.weight = 0
		at := r.walk(p, event{station: random.IntN(len(s.model.machines)), step: steps - 1}, counted)
		p.weight = 1 / float64(counted*Lanes)
		r.walk(p, at, 0)
	}
	return nil
}
