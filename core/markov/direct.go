package markov

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// solveDirectly serves short lines with a long buffer, on which iteration creeps.
func (p *plan) solveDirectly(ctx context.Context, tolerance float64) (solution, error) {
	c := p.chain.(*sparse)
	n := c.size
	b := newBand(orderByLevel(p.space.(bankSpace), p.longest, p.buffers[p.longest], n), c.eachEdge)
	if err := b.factor(ctx); err != nil {
		return solution{}, err
	}
	scratch := make([]float64, n)
	visits := b.visits(scratch)
	h, residuals, departs := make([]float64, n), make([]float64, n), make([]float64, n)
	for s, index := range c.states {
		departs[s] = c.rows[index].departs
	}
	likeliest, departures := floats.MaxIdx(visits), floats.Dot(visits, departs)
	best, charge := bracket{c.shortest, math.Inf(1)}, 0.0
	for round := 0; ; round++ {
		if got := c.certify(h, charge, residuals); round > 0 {
			best = bracket{max(best.low, got.low), min(best.high, got.high)}
		}
		if best.width() <= tolerance || round == 6 || ctx.Err() != nil {
			for s, index := range c.states {
				visits[s] *= c.rows[index].hold
			}
			return solution{best, visits}, ctx.Err()
		}
		correction := floats.Dot(visits, residuals) / departures
		charge += correction
		floats.AddScaled(residuals, -correction, departs)
		b.solve(residuals, scratch)
		floats.AddConst(-residuals[likeliest], residuals)
		floats.Add(h, residuals)
	}
}
