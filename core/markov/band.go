package markov

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/starline-lab/starline/core"
)

// leak is a probability, too small to notice, with which each jump ends the
// chain. It makes I - P invertible and keeps every number in range, however
// unlikely a state; refinement removes its effect.
const leak = 1e-16

// A band holds the LU factors of (1+leak)I - P with the states reordered. All
// entries are stored positive, and no step subtracts, as in the algorithm of
// Grassmann, Taksar and Heyman.
type band struct {
	position []int32
	width    int
	entries  []float64
}

// newBand returns the band of the jumps that eachEdge lists, to be factored.
func newBand(position []int32, eachEdge func(visit func(from, to int, probability float64))) *band {
	b := &band{position: position}
	eachEdge(func(from, to int, _ float64) {
		distance := int(position[to] - position[from])
		b.width = max(b.width, distance, -distance)
	})
	b.entries = make([]float64, len(position)*(2*b.width+1))
	eachEdge(func(from, to int, probability float64) {
		b.entries[b.index(int(position[from]), int(position[to]))] += probability
	})
	return b
}

func (b *band) index(row, column int) int { return row*2*b.width + b.width + column }

// left returns the entries of row i before the diagonal, and their first column.
func (b *band) left(i int) ([]float64, int) {
	first := max(0, i-b.width)
	return b.entries[b.index(i, first):b.index(i, i)], first
}

// right returns the entries of row i after the diagonal.
func (b *band) right(i int) []float64 {
	return b.entries[b.index(i, i+1):b.index(i, min(i+1+b.width, len(b.position)))]
}

func (b *band) factor(ctx context.Context) error {
	n := len(b.position)
	lost := make([]float64, n) // each row's probability of ending the chain
	for i := range lost {
		lost[i] = leak
	}
	for k := range n {
		if k%256 == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			core.Report(ctx, core.Progress{Task: "exact", Fraction: float64(k) / float64(n)})
		}
		onward := b.right(k)
		pivot := lost[k] + floats.Sum(onward)
		b.entries[b.index(k, k)] = pivot
		for i := k + 1; i <= k+len(onward); i++ {
			at := b.index(i, k)
			if b.entries[at] != 0 {
				b.entries[at] /= pivot
				addScaled(b.entries[at+1:at+1+len(onward)], b.entries[at], onward, 0)
				lost[i] += b.entries[at] * lost[k]
			}
		}
	}
	return nil
}

// inBandOrder runs solve on x in the order of the band.
func (b *band) inBandOrder(x, scratch []float64, solve func(y []float64)) {
	for s, at := range b.position {
		scratch[at] = x[s]
	}
	solve(scratch)
	for s, at := range b.position {
		x[s] = scratch[at]
	}
}

// solve replaces the column x by the matrix's inverse times x.
func (b *band) solve(x, scratch []float64) {
	b.inBandOrder(x, scratch, func(y []float64) {
		for i := range y {
			left, first := b.left(i)
			y[i] += floats.Dot(left, y[first:i])
		}
		for i := len(y) - 1; i >= 0; i-- {
			right := b.right(i)
			y[i] = (y[i] + floats.Dot(right, y[i+1:i+1+len(right)])) / b.entries[b.index(i, i)]
		}
	})
}

// solveTransposed replaces the row x by x times the matrix's inverse.
func (b *band) solveTransposed(x, scratch []float64) {
	b.inBandOrder(x, scratch, func(y []float64) {
		for i := range y {
			y[i] /= b.entries[b.index(i, i)]
			right := b.right(i)
			addScaled(y[i+1:i+1+len(right)], y[i], right, 0)
		}
		for i := len(y) - 1; i >= 0; i-- {
			left, first := b.left(i)
			addScaled(y[first:i], y[i], left, 0)
		}
	})
}

// visits returns the share of the jumps that start from each state.
func (b *band) visits(scratch []float64) []float64 {
	visits := make([]float64, len(b.position))
	fill(visits, 1)
	for range 4 {
		b.solveTransposed(visits, scratch)
		floats.Scale(1/floats.SumCompensated(visits), visits)
	}
	return visits
}
