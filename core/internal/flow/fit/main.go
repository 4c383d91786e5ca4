// Fit finds the decomposition's constants for stations that are not plain, and writes them to constants.go.
// It starts from rough guesses, gives the same constants every time, and takes about four minutes on two cores:
//
//	go generate ./core/internal/flow
//
// It minimises the squared errors against simulation, on random lines and on the allocations that the model
// itself picks, since a search seeks out the errors. docs/accuracy.md reports on other lines.
package main

import (
	"cmp"
	"context"
	"fmt"
	"go/format"
	"log"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/internal/parallel"
)

const (
	rounds     = 4   // of picking allocations and fitting again
	lossWeight = 3.0 // of the error in how a picked allocation compares with the best
)

// weights favour the lines that users can check against textbooks.
var weights = map[string]float64{"two stations": 2.2, "exponential": 1.5}

func main() {
	flow.Forget()
	samples, best := drawSamples(), drawBest()
	// Conveyors come last, so that the model's faults there do not bend the constants that all lines share.
	conveys := func(s *sample) bool { return s.line.Has(func(s core.Station) bool { return s.Transit > 0 }) }
	usual := slices.DeleteFunc(slices.Clone(samples), conveys)
	isShared := func(name string) bool { return !strings.HasPrefix(name, "Conveyor") }
	// A round may let the search find new errors, so the one that does best with its own picks wins.
	var constants flow.Constants
	var picked []*sample
	next, least := flow.Guesses, math.Inf(1)
	for range rounds + 1 {
		next = fit(next, slices.Concat(usual, best, picked), isShared)
		own := pick(best, next)
		if misfit := sumOfSquares(next, slices.Concat(usual, best, slices.Repeat(own, rounds))); misfit < least {
			constants, least = next, misfit
		}
		picked = append(picked, own...)
	}
	constants = fit(constants, slices.DeleteFunc(slices.Clone(samples), func(s *sample) bool { return !conveys(s) }), func(name string) bool { return !isShared(name) })
	report(constants, slices.Concat(samples, pick(best, constants)))
	write(constants)
}

func (s *sample) error(constants flow.Constants) float64 {
	return math.Log(constants.NewModel(s.line).NewSolver().Throughput(s.line.Buffers(), 0) / s.truth)
}

// residuals grow a little faster than the errors, since the worst matter most.
func residuals(constants flow.Constants, samples []*sample, out []float64) {
	each(len(samples), func(i int) { out[i] = samples[i].error(constants) })
	known := map[*sample]float64{}
	for i, s := range samples {
		if known[s] = out[i]; s.rival != nil {
			out[i] = lossWeight * (out[i] - known[s.rival]) / math.Sqrt(rounds)
		}
		out[i] *= cmp.Or(weights[s.family], 1)
		out[i] *= math.Sqrt(1 + math.Abs(out[i])/0.05)
	}
}

func sumOfSquares(constants flow.Constants, samples []*sample) (sum float64) {
	errors := make([]float64, len(samples))
	residuals(constants, samples, errors)
	for _, e := range errors {
		sum += e * e
	}
	return sum
}

// fields returns the constants by name.
func fields(c *flow.Constants) (names []string, values []*float64) {
	for field, value := range reflect.ValueOf(c).Elem().Fields() {
		names, values = append(names, field.Name), append(values, value.Addr().Interface().(*float64))
	}
	return names, values
}

// fit is the method of Levenberg and Marquardt on the logarithms of the constants, which keeps them positive.
func fit(constants flow.Constants, samples []*sample, moves func(name string) bool) flow.Constants {
	const iterations, probe, longestStep = 25, 1e-4, 0.7
	names, _ := fields(&constants)
	n, damping := len(names), 1e-3
	moved := func(step func(i int) float64) flow.Constants {
		c := constants
		_, values := fields(&c)
		for i, value := range values {
			if moves(names[i]) {
				*value *= math.Exp(min(max(step(i), -longestStep), longestStep))
			}
		}
		return c
	}
	errorsOf := func(c flow.Constants) *mat.VecDense {
		errors := mat.NewVecDense(len(samples), nil)
		residuals(c, samples, errors.RawVector().Data)
		return errors
	}
	now, slopes := errorsOf(constants), mat.NewDense(n, len(samples), nil)
	for range iterations {
		for i := range n {
			changed := errorsOf(moved(func(j int) float64 { return map[bool]float64{true: probe}[i == j] }))
			changed.SubVec(changed, now)
			changed.ScaleVec(1/probe, changed)
			slopes.SetRow(i, changed.RawVector().Data)
		}
		var gradient, step mat.VecDense
		gradient.MulVec(slopes, now)
		for before := mat.Dot(now, now); ; damping *= 4 {
			var normal mat.Dense
			normal.Mul(slopes, slopes.T())
			for i := range n {
				normal.Set(i, i, normal.At(i, i)+damping)
			}
			if err := step.SolveVec(&normal, &gradient); err != nil || damping > 1e4 {
				return constants
			}
			next := moved(func(i int) float64 { return -step.AtVec(i) })
			if errors := errorsOf(next); mat.Dot(errors, errors) < before {
				if constants, now, damping = next, errors, damping/4; mat.Dot(now, now) > before*(1-1e-3) {
					return constants
				}
				break
			}
		}
	}
	return constants
}

func report(constants flow.Constants, samples []*sample) {
	fmt.Println("On the lines of the fit, in percent: mean and worst error, and bias; for picked allocations, their loss.")
	all := 0.0
	for _, name := range familiesOf(samples) {
		var sum, worst, bias, count float64
		for _, s := range samples {
			if s.family != name {
				continue
			}
			e := 100 * s.error(constants)
			if s.rival != nil {
				e = 100 * (1 - s.truth/s.rival.truth)
			}
			if sum, bias, count, all = sum+math.Abs(e), bias+e, count+1, all+e*e; math.Abs(e) > math.Abs(worst) {
				worst = e
			}
		}
		fmt.Printf("%-20s %5.2f %+6.1f %+5.1f\n", name, sum/count, worst, bias/count)
	}
	fmt.Printf("root mean square %.3f\n", math.Sqrt(all/float64(len(samples))))
}

func familiesOf(samples []*sample) (names []string) {
	for _, s := range samples {
		if !slices.Contains(names, s.family) {
			names = append(names, s.family)
		}
	}
	return names
}

func write(constants flow.Constants) {
	text := "// Code generated by go generate; DO NOT EDIT.\n\npackage flow\n\nvar fitted = Constants{\n"
	names, values := fields(&constants)
	for i, name := range names {
		text += fmt.Sprintf("%s: %.3g,\n", name, *values[i])
	}
	if err := os.WriteFile("constants.go", must(format.Source([]byte(text+"}\n"))), 0o666); err != nil {
		log.Fatal(err)
	}
}

func each(n int, do func(i int)) {
	_ = parallel.Each(context.Background(), parallel.Workers(0), n, func(_ context.Context, _, i int) error { do(i); return nil }) // nothing fails
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// fatal stands in for a test.
type fatal struct{}

func (fatal) Helper()                           {}
func (fatal) Fatalf(format string, args ...any) { log.Fatalf(format, args...) }
