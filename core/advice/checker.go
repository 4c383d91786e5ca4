package advice

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/markov"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// Budgets are estimated seconds of one core, so the answer does not depend on the machine.
const (
	exactSeconds   = 0.3 // the most for one solve, for the chain to be affordable
	refineSeconds  = 8
	confirmSeconds = 1.5 // for one simulation

	precision     = 0.001            // of a confirming simulation, if its budget allows
	proofBackstop = 10 * time.Second // branch and bound does work that no count of evaluations shows
)

// A purpose has its own random numbers.
type purpose uint64

const (
	refining purpose = iota
	choosing
	confirming
	purposes
)

// A checker judges the decomposition's proposals with a better evaluator.
type checker struct {
	line    *core.Line
	typical []int
	exact   bool
	seed    uint64
	parts   [purposes]int64
}

func newChecker(ctx context.Context, line *core.Line, typical []int, seed uint64, mayBeExact bool) (*checker, error) {
	k := &checker{line: line, typical: typical, seed: seed}
	chain := markov.Evaluator{}
	if k.exact = mayBeExact && chain.Cost(line, typical) <= exactSeconds && (line.Buffers() == nil || chain.Cost(line, line.Buffers()) <= 5*exactSeconds); k.exact {
		return k, nil
	}
	const pilotParts = 50_000
	pilot := sim.Evaluator{Parts: pilotParts}
	e, err := pilot.Evaluate(ctx, line, typical)
	if err != nil {
		return nil, err
	}
	perPart := pilot.Cost(line, typical) / pilotParts
	needed := pilotParts * math.Pow(e.Error/e.Throughput/precision, 2)
	k.parts[confirming] = int64(max(min(needed, confirmSeconds/perPart), pilotParts))
	k.parts[choosing] = max(k.parts[confirming]/3, pilotParts)
	k.parts[refining] = int64(max(min(needed/8, refineSeconds/2/perPart/float64(12*line.Len())), pilotParts))
	return k, nil
}

func (k *checker) evaluator(p purpose) core.FastEvaluator {
	if k.exact {
		return markov.Evaluator{}
	}
	return sim.Evaluator{Seed: k.seed*uint64(purposes) + uint64(p), Parts: k.parts[p]}
}

// refine returns the best allocation that it can afford to find.
func (k *checker) refine(ctx context.Context, slots int) (buffers []int, proven bool, err error) {
	evaluator := k.evaluator(refining)
	settings := search.Settings{MaxEvaluations: int64(refineSeconds/evaluator.Cost(k.line, k.typical)) + 1}
	if k.exact {
		settings = search.Settings{TimeLimit: proofBackstop}
	}
	refined, err := search.Optimize(ctx, search.Problem{Line: k.line, Slots: slots, Evaluator: evaluator}, settings)
	if err != nil {
		return nil, false, err
	}
	if k.exact {
		return refined.Buffers, refined.Proven, nil
	}
	first, err := approximate(ctx, k.line, slots, nil)
	if err != nil || slices.Equal(first, refined.Buffers) {
		return refined.Buffers, false, err
	}
	// The search may have followed noise, so its winner must beat its start on new numbers.
	best := 0.0
	for _, candidate := range [][]int{first, refined.Buffers} {
		e, err := k.evaluator(choosing).Evaluate(ctx, k.line, candidate)
		if err != nil {
			return nil, false, err
		}
		if e.Throughput > best {
			best, buffers = e.Throughput, candidate
		}
	}
	return buffers, false, nil
}
