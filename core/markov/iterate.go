package markov

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A fixedPoint is an equation x = F(x), where F is affine and repeating it converges.
type fixedPoint struct {
	start func(x []float64) // sets the first guess

	// apply replaces x by F(x), or by the linear part alone if constant is 0.
	apply func(x []float64, constant float64)

	// judge returns how far x is from the solution, given F(x) - x, and whether
	// that is near enough. Repeating F must not increase the distance.
	judge func(x, residual []float64) (distance float64, done bool)

	// correct, if not nil, turns a residual in place into a guess at the error behind it.
	correct func(x []float64)
}

// A workspace holds the vectors of the iteration between solves.
type workspace struct {
	x, r, p, v, t  []float64
	pGuess, rGuess []float64 // the corrected p and r
}

func (w *workspace) resize(n int) {
	for _, vector := range []*[]float64{&w.x, &w.r, &w.p, &w.v, &w.t} {
		*vector = resized(*vector, n)
		preferHugePages(*vector)
	}
}

var errCreeping = errors.New("the iteration converges too slowly")

// solve leaves its answer in w.x. It works until the equation's judge is content with a freshly
// computed residual. It runs BiCGSTAB, which is fast but can break down. A run
// that gains nothing is undone, and followed by ever more plain sweeps. After
// maxSweeps, unless that is 0, it returns errCreeping.
func (w *workspace) solve(ctx context.Context, eq fixedPoint, maxSweeps int) error {
	if maxSweeps > 0 {
		var stop context.CancelCauseFunc
		ctx, stop = context.WithCancelCause(ctx)
		defer stop(nil)
		apply := eq.apply
		eq.apply = func(x []float64, constant float64) {
			if maxSweeps--; maxSweeps == 0 {
				stop(errCreeping)
			}
			apply(x, constant)
		}
	}
	eq.start(w.x)
	undo := eq.start
	distance, done := w.residual(eq)
	for runs, patience := 0, 32; !done; runs++ {
		if runs > 0 {
			saved := slices.Clone(w.x)
			undo = func(x []float64) { copy(x, saved) }
		}
		w.stabilized(ctx, eq, distance, patience)
		if err := context.Cause(ctx); err != nil {
			return err
		}
		before := distance
		if distance, done = w.residual(eq); done || distance < before/4 {
			continue
		}
		if !(distance < before) {
			undo(w.x)
			distance, done = w.residual(eq)
		}
		for sweep := 0; sweep < 2*patience && !done; sweep++ {
			if err := context.Cause(ctx); err != nil {
				return err
			}
			floats.AddScaled(w.x, 0.9, w.r) // damped, as the chain can be periodic
			distance, done = w.residual(eq)
		}
		patience *= 2
	}
	return nil
}

// residual sets w.r to F(x) - x, and judges it.
func (w *workspace) residual(eq fixedPoint) (distance float64, done bool) {
	copy(w.r, w.x)
	eq.apply(w.r, 1)
	floats.Sub(w.r, w.x)
	return eq.judge(w.x, w.r)
}

// shadow, repeated, is BiCGSTAB's shadow residual. Almost any vector serves, and
// this one stays in the cache.
var shadow = func() (values [shadowPeriod]float64) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range values {
		values[i] = random.NormFloat64()
	}
	return values
}()

const shadowPeriod = 1024

// stabilized runs van der Vorst's BiCGSTAB from w.x and its residual w.r. It
// ends when it seems done, breaks down, or goes patience steps without a new best.
func (w *workspace) stabilized(ctx context.Context, eq fixedPoint, distance float64, patience int) {
	n := len(w.x)
	x, r, p, v, t := w.x, w.r[:n], w.p[:n], w.v[:n], w.t[:n]
	copy(p, r)
	copy(v, r)
	// guess corrects a copy of a vector and keeps the result, or returns the vector itself.
	guess := func(vector, copied []float64, keep *[]float64) []float64 {
		if eq.correct == nil {
			return vector
		}
		eq.correct(copied)
		*keep = append((*keep)[:0], copied...)
		return *keep
	}
	rho, best := 0.0, distance
	for i := range n {
		rho += shadow[uint(i)%shadowPeriod] * r[i]
	}
	for idle := 0; idle < patience && ctx.Err() == nil; idle++ {
		pGuess := guess(p, v, &w.pGuess)[:n]
		eq.apply(v, 0)
		var shadowV, tt, tr float64
		for i := range n {
			v[i] = pGuess[i] - v[i]
			shadowV += shadow[uint(i)%shadowPeriod] * v[i]
		}
		alpha := rho / shadowV
		if !finite(alpha) {
			return
		}
		for i := range n {
			r[i] -= alpha * v[i]
			t[i] = r[i]
		}
		rGuess := guess(r, t, &w.rGuess)[:n]
		eq.apply(t, 0)
		for i := range n {
			t[i] = rGuess[i] - t[i]
			tt += t[i] * t[i]
			tr += t[i] * r[i]
		}
		omega := tr / tt
		if !finite(omega) {
			omega = 0
		}
		previous := rho
		rho = 0
		for i := range n {
			x[i] += alpha*pGuess[i] + omega*rGuess[i]
			r[i] -= omega * t[i]
			rho += shadow[uint(i)%shadowPeriod] * r[i]
		}
		distance, done := eq.judge(x, r)
		beta := rho / previous * alpha / omega
		if done || !finite(beta) || !(distance < best*1e12) {
			return
		}
		if distance < best {
			best, idle = distance, 0
		}
		for i := range n {
			p[i] = r[i] + beta*(p[i]-omega*v[i])
			v[i] = p[i]
		}
	}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
