package whatif

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Hypercube draws points of standard normal inputs, by input, with one in each stratum of every input (McKay, Beckman and Conover, 1979).
func Hypercube(inputs, points int, random *rand.Rand) [][]float64 {
	z := make([][]float64, inputs)
	for i := range z {
		for _, stratum := range random.Perm(points) {
			z[i] = append(z[i], distuv.UnitNormal.Quantile((float64(stratum)+0.01+0.98*random.Float64())/float64(points)))
		}
	}
	return z
}

// A term is the product of one or two inputs' Hermite polynomials. All terms are orthonormal under the normal distribution.
type term struct{ input, degree, partner int }

const alone = -1

func (t term) at(z [][]float64) []float64 {
	values := slices.Clone(z[t.input])
	for n, x := range values {
		switch {
		case t.partner != alone:
			values[n] = x * z[t.partner][n]
		case t.degree == 2:
			values[n] = (x*x - 1) / math.Sqrt2
		}
	}
	return values
}

// A Surface explains noisy values by the inputs at which they were measured. It is a sparse polynomial chaos
// expansion (Blatman and Sudret, 2011) of degree two, whose terms are chosen by orthogonal matching pursuit.
type Surface struct {
	terms   []term
	weights []float64 // of the terms, and then the constant
	fitted  []float64
	rest    []float64 // by input: the variance that the terms miss, and that is no noise

	// Values are those measured, with the part that the surface does not explain shrunk by the share of it that is noise.
	Values []float64
}

// Fit returns the surface for some points' values.
func Fit(z [][]float64, measured []Estimate) *Surface {
	const mostTerms = 60
	s, n := new(Surface), len(measured)
	y, noise := make([]float64, n), 0.0
	for i, e := range measured {
		y[i], noise = e.Value, noise+e.Variance/float64(n)
	}
	candidates, columns := []term{}, [][]float64{}
	offer := func(t term) { candidates, columns = append(candidates, t), append(columns, t.at(z)) }
	for input := range z {
		offer(term{input, 1, alone})
		offer(term{input, 2, alone})
	}
	if slices.Min(y) == slices.Max(y) {
		return &Surface{Values: y, rest: make([]float64, len(z))}
	}
	var chosen [][]float64
	var entered []int // inputs
	residuals := s.solve(chosen, y)
	for len(s.terms) < min(mostTerms, n/4) && len(candidates) > 0 {
		best, gain := 0, 0.0
		for i, column := range columns {
			if g := math.Pow(floats.Dot(column, residuals), 2) / floats.Dot(column, column); g > gain {
				best, gain = i, g
			}
		}
		if gain <= (2+2*math.Log(float64(len(candidates))))*floats.Dot(residuals, residuals)/float64(n-len(s.terms)-1) {
			break // as the best of so many would by chance
		}
		t := candidates[best]
		s.terms, chosen = append(s.terms, t), append(chosen, columns[best])
		candidates, columns = slices.Delete(candidates, best, best+1), slices.Delete(columns, best, best+1)
		if !slices.Contains(entered, t.input) {
			for _, other := range entered {
				offer(term{t.input, 1, other})
			}
			entered = append(entered, t.input)
		}
		residuals = s.solve(chosen, y)
	}
	// The noise is itself only estimated, so an excess within its error counts as none.
	rest := max(floats.Dot(residuals, residuals)/float64(n-len(s.terms)-1)-noise*(1+math.Sqrt(2/float64(n))), 0)
	if s.rest = make([]float64, len(z)); len(z) == 0 {
		rest = 0
	}
	for i, t := range candidates { // it goes to the inputs as far as each hints at explaining it
		if t.partner == alone {
			s.rest[t.input] += math.Pow(floats.Dot(columns[i], residuals), 2)
		}
	}
	if hints := floats.Sum(s.rest); hints > 0 {
		floats.Scale(rest/hints, s.rest)
	}
	for i, e := range measured {
		if s.Values = append(s.Values, e.Value); e.Variance > 0 {
			s.Values[i] = s.fitted[i] + float64(residuals[i]*math.Sqrt(rest/(rest+e.Variance)))
		}
	}
	return s
}

// solve fits the columns and a constant by least squares, and returns the residuals.
func (s *Surface) solve(columns [][]float64, y []float64) []float64 {
	x := mat.NewDense(len(y), len(columns)+1, slices.Repeat([]float64{1}, len(y)*(len(columns)+1)))
	for i, column := range columns {
		x.SetCol(i, column)
	}
	var normal mat.Dense
	var moments, weights, fitted mat.VecDense
	normal.Mul(x.T(), x)
	moments.MulVec(x.T(), mat.NewVecDense(len(y), y))
	_ = weights.SolveVec(&normal, &moments) // a column that depends on the others gains nothing, and so is not chosen
	fitted.MulVec(x, &weights)
	s.weights, s.fitted = weights.RawVector().Data, fitted.RawVector().Data
	return floats.SubTo(make([]float64, len(y)), y, s.fitted)
}

// Shares returns each input's share of the variance. Two inputs that act together get half of that each.
func (s *Surface) Shares() []float64 {
	shares := slices.Clone(s.rest)
	for i, t := range s.terms {
		if variance := s.weights[i] * s.weights[i]; t.partner == alone {
			shares[t.input] += variance
		} else {
			shares[t.input], shares[t.partner] = shares[t.input]+variance/2, shares[t.partner]+variance/2
		}
	}
	if total := floats.Sum(shares); total > 0 {
		floats.Scale(1/total, shares)
	}
	return shares
}

// Quantile returns one of the values.
func (s *Surface) Quantile(p float64) float64 {
	return stat.Quantile(min(p+0.5/float64(len(s.Values)), 1), stat.LinInterp, slices.Sorted(slices.Values(s.Values)), nil)
}

// Above returns the share of the values that exceed a level.
func (s *Surface) Above(level float64) float64 {
	return float64(floats.Count(func(x float64) bool { return x > level }, s.Values)) / float64(len(s.Values))
}
