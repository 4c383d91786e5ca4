package replicate

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/starline-lab/starline/core/internal/simd"
)

// A Tracer finds what a slot is worth in every buffer, from one run.
//
// A departure time is the length of a path through the graph of events, along
// the terms that won each maximum. Where this critical path passes from a blocked
// station to the next, one more slot would let it cover one more part in the same
// time. So its crossings of a buffer, per part, are the derivative of the logarithm
// of the throughput by that buffer's slots. A tracer serves one goroutine.
type Tracer struct {
	model   *Model
	first   []int // each station's first word in a step's choices, and then their number
	choices []uint16
}

// NewTracer returns a tracer.
func (m *Model) NewTracer() *Tracer {
	t := &Tracer{model: m, first: make([]int, len(m.machines)+1)}
	for i, machines := range m.machines {
		t.first[i+1] = t.first[i] + machines + 1
	}
	return t
}

// StepBytes returns the memory that each step of a trace takes.
func (t *Tracer) StepBytes() int { return 2 * t.first[len(t.first)-1] }

// Gradient advances r by the given steps, and returns the derivative for each buffer.
func (t *Tracer) Gradient(ctx context.Context, r *Run, sampler *Sampler, steps int, random *rand.Rand) ([]float64, error) {
	t.choices = slices.Grow(t.choices[:0], steps*r.Choices())
	err := sampler.Draw(ctx, int64(steps), func(times simd.Times) {
		recorded := len(t.choices)
		t.choices = t.choices[:recorded+times.Steps*r.Choices()]
		r.Trace(times, t.choices[recorded:])
	})
	if err != nil {
		return nil, err
	}
	// A path takes a while to find the stations that matter, so its last part is not counted.
	counted, gradient := steps-steps/8, make([]float64, len(r.Buffers))
	for lane := range Lanes {
		at := event{station: random.IntN(len(t.model.machines)), step: steps - 1}
		at = t.walk(r.Buffers, lane, at, counted, gradient, 0)
		t.walk(r.Buffers, lane, at, 0, gradient, 1/float64(counted*Lanes))
	}
	return gradient, nil
}

// An event is a station's departure in a step.
type event struct{ station, step int }

// walk follows a lane's critical path back from an event until it is before the
// given step, and adds weight to a buffer's count for each crossing.
func (t *Tracer) walk(buffers []int, lane int, from event, until int, crossings []float64, weight float64) event {
	i, step := from.station, from.step
	words, bit := t.first[len(t.first)-1], uint16(1)<<lane
	for step >= until {
		first, last := t.first[i], t.first[i+1]-1
		if t.choices[step*words+last]&bit != 0 { // blocked
			crossings[i] += weight
			i, step = i+1, step-buffers[i]-1
			continue
		}
		if last-first > 1 {
			if step = t.loadingStep(first+1, last, step, bit); step < 0 {
				break
			}
		}
		starved := int(t.choices[step*words+first]>>lane) & 1
		i, step = i-starved, step-1+starved
	}
	return event{i, step}
}

// loadingStep returns the step in which a crew took the part that it passed on in
// a later one. It undoes the exchanges, whose words lie from first up to end.
func (t *Tracer) loadingStep(first, end, step int, bit uint16) int {
	const inHand = -1
	words, place := t.first[len(t.first)-1], inHand
	for ; step >= 0; step-- {
		swaps := t.choices[step*words+first : step*words+end]
		for row := len(swaps) - 1; row >= 0; row-- {
			if swaps[row]&bit == 0 {
				continue
			}
			if place == inHand {
				place = row
			} else if place == row {
				place = inHand
			}
		}
		if place == inHand {
			break
		}
	}
	return step
}
