package markov

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/starline-lab/starline/core"
)

// cycleTime solves the Poisson equation until the bracket's relative width is
// within tolerance or at the level of rounding, or the bracket lies above giveUp.
//
// The equation leaves a constant in h free, so h[0] doubles as the charge.
// After a sweep only the jumps to lower states have a residual, and that is
// the change in their target.
func (w *workspace) cycleTime(ctx context.Context, ch chain, tolerance, giveUp float64) (bracket, error) {
	c := ch.facts()
	w.resize(c.size)
	// The unit of time is the bottleneck's cycle, which keeps dot products in range.
	unit := c.shortest
	var got bracket
	err := w.solve(ctx, fixedPoint{
		start:   func(h []float64) { fill(h, 1) },
		apply:   func(h []float64, constant float64) { ch.sweepBias(h, constant/unit, h[0]) },
		correct: c.coarse.biasCorrector(),
		judge: func(h, change []float64) (float64, bool) {
			least, most, size := extremes(change, h)
			slop := c.slop(2*size+most-least) * unit
			got = c.newBracket(h[0]*unit, c.returns, least*unit, most*unit, slop)
			if !finite(slop) {
				return math.Inf(1), false
			}
			width := got.width()
			core.Report(ctx, core.Progress{
				Task: "exact", Fraction: max(0, math.Log(width)/math.Log(tolerance)),
				Best: 2 / (got.low + got.high), HasBest: width < 0.1,
			})
			atRounding := got.high-got.low <= 3*slop && width < 1e-4
			return most - least, got.low > giveUp || width >= 0 && width <= tolerance || atRounding
		},
	}, c.patience)
	return got, err
}

// extremes returns the least and greatest of 0 and the changes, and the
// greatest magnitude in h, which is NaN if any number is.
func extremes(changes, h []float64) (least, most, size float64) {
	var sum float64
	for i, change := range changes[:len(h)] {
		if change < least {
			least = change
		}
		if change > most {
			most = change
		}
		if magnitude := math.Abs(h[i]); magnitude > size {
			size = magnitude
		}
		sum += change
	}
	return least, most, size + 0*sum
}

// times returns the long-run time in each state, up to a factor, once the
// balance equations hold to tolerance in the sum of magnitudes.
func (w *workspace) times(ctx context.Context, ch chain, tolerance float64) ([]float64, error) {
	c := ch.facts()
	w.resize(c.size)
	tolerance = max(tolerance, c.slop(1)/2)
	err := w.solve(ctx, fixedPoint{
		start: func(mass []float64) {
			if fill(mass, 1/float64(len(mass))); c.coarse != nil {
				c.coarse.guessMass(mass)
			}
			ch.sweepMass(mass, nil)
		},
		apply:   func(mass []float64, _ float64) { ch.sweepMass(mass, nil) },
		correct: c.coarse.massCorrector(),
		judge: func(mass, change []float64) (float64, bool) {
			if math.Abs(floats.Sum(mass)-1) > 0.5 { // lost in a breakdown
				return math.Inf(1), false
			}
			distance := floats.Norm(change, 1)
			return distance, distance <= tolerance
		},
	}, c.patience)
	ch.sweepMass(w.x, w.r)
	return w.r, err
}

func fill(x []float64, value float64) {
	for i := range x {
		x[i] = value
	}
}
