package markov

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/starline-lab/starline/core"
)

// boost overdoes the coarse correction, because lumping makes waves seem to fade
// faster than they do.
const boost = 2

// Lines with few buffers, all long, get a coarse chain. Lumping the levels of a
// short buffer would misjudge which way the long ones drift.
const (
	maxCoarseBuffers = 4
	minCoarseSlots   = 20
)

// A coarse chain lumps neighbouring states into cells. A sweep moves a buffer's
// level by one part, so slow waves across long buffers take thousands of them.
// Solving the coarse chain directly removes those waves in one step.
type coarse struct {
	spans  []span
	weight []float64 // one over each cell's states and over the jumps per part
	band   *band
	visits []float64
}

// A span is a range of states in one cell.
type span struct{ first, end, cell int32 }

// cellsOfSide returns each digit's cells, and their product.
func cellsOfSide(buffers []int, side int) (counts []int, total int) {
	total = 1
	for _, slots := range buffers {
		counts = append(counts, (slots+1+side)/side)
		total *= counts[len(counts)-1]
	}
	return counts, total
}

// coarseSide returns the side of the smallest cells whose chain costs no more
// to factor than some dozens of sweeps, or 0 if no coarse chain is needed.
func coarseSide(buffers []int, states float64) int {
	if len(buffers) > maxCoarseBuffers || slices.Max(buffers) < minCoarseSlots || slices.Min(buffers) < minCoarseSlots/2 || states > addressableStates {
		return 0
	}
	for side := 3; ; side++ {
		counts, total := cellsOfSide(buffers, side)
		width := float64(total / slices.Max(counts))
		if float64(total)*width*width <= 100*states && float64(total)*width <= 2*states {
			return side
		}
	}
}

// coarsen gives c a coarse chain if it needs one.
func (p *plainSpace) coarsen(ctx context.Context, c *stencil) error {
	side := coarseSide(p.buffers, float64(len(c.states)))
	if side == 0 || ctx.Err() != nil {
		return ctx.Err()
	}
	counts, total := cellsOfSide(p.buffers, side)
	strides, stride := make([]int, len(counts)), 1
	longest := slices.Index(counts, slices.Max(counts))
	for i := range counts {
		if i != longest {
			strides[i], stride = stride, stride*counts[i]
		}
	}
	strides[longest] = stride // the most significant, for a narrow band

	k := &coarse{weight: make([]float64, total)}
	cells := make([]int32, 0, c.size)
	var visit func(i int, nextBlocked bool, cell int)
	visit = func(i int, nextBlocked bool, cell int) {
		if i < 0 {
			cells = append(cells, int32(cell))
			k.weight[cell]++
			if n := len(k.spans); n > 0 && k.spans[n-1].cell == int32(cell) {
				k.spans[n-1].end++
			} else {
				k.spans = append(k.spans, span{int32(len(cells) - 1), int32(len(cells)), int32(cell)})
			}
			return
		}
		top := p.top(i, nextBlocked)
		for digit := range top + 1 {
			visit(i-1, digit == top, cell+min(digit, p.buffers[i]+1)*counts[i]/(p.buffers[i]+2)*strides[i])
		}
	}
	visit(len(p.buffers)-1, false, 0)
	position := make([]int32, total)
	for cell, states := range k.weight {
		position[cell], k.weight[cell] = int32(cell), boost/(states*c.events)
	}
	k.band = newBand(position, func(visit func(from, to int, probability float64)) {
		c.eachEdge(func(from, to int, probability float64) {
			if from, to := int(cells[from]), int(cells[to]); from != to {
				visit(from, to, probability*k.weight[from]*c.events/boost)
			}
		})
	})
	if err := k.band.factor(core.WithProgress(ctx, nil)); err != nil {
		return err
	}
	k.visits, c.coarse = k.band.visits(make([]float64, total)), k
	return nil
}

// biasCorrector returns the preconditioner for the Poisson equation, or nil.
func (k *coarse) biasCorrector() func(x []float64) {
	if k == nil {
		return nil
	}
	sums, scratch := make([]float64, len(k.visits)), make([]float64, len(k.visits))
	return func(x []float64) {
		k.gather(sums, x)
		floats.Mul(sums, k.weight)
		floats.AddConst(-floats.Dot(k.visits, sums), sums)
		k.band.solve(sums, scratch)
		floats.AddConst(-sums[0], sums) // state 0 holds the charge
		k.spread(x, sums)
	}
}

// massCorrector returns the preconditioner for the balance equations, or nil.
func (k *coarse) massCorrector() func(x []float64) {
	if k == nil {
		return nil
	}
	sums, scratch := make([]float64, len(k.visits)), make([]float64, len(k.visits))
	return func(x []float64) {
		k.gather(sums, x)
		floats.AddScaled(sums, -floats.Sum(sums), k.visits)
		k.band.solveTransposed(sums, scratch)
		floats.AddScaled(sums, -floats.Sum(sums), k.visits)
		floats.Mul(sums, k.weight)
		k.spread(x, sums)
	}
}

// guessMass sets the distribution that the coarse chain has.
func (k *coarse) guessMass(mass []float64) {
	clear(mass)
	k.spread(mass, floats.MulTo(make([]float64, len(k.visits)), k.visits, k.weight))
	floats.Scale(1/floats.Sum(mass), mass)
}

func (k *coarse) gather(sums, x []float64) {
	clear(sums)
	for _, span := range k.spans {
		sum := 0.0
		for _, value := range x[span.first:span.end] {
			sum += value
		}
		sums[span.cell] += sum
	}
}

func (k *coarse) spread(x, corrections []float64) {
	for _, span := range k.spans {
		correction, values := corrections[span.cell], x[span.first:span.end]
		for i := range values {
			values[i] += correction
		}
	}
}
