package advice

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/simopt"
	"github.com/starline-lab/starline/core/internal/whatif"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// A Doubt asks what an allocation gains over another if each input of each station is off by its own lognormal factor, of mean 1.
type Doubt struct {
	Line    *core.Line
	Buffers []int
	Against []int // nil means the line's own
	Spread  Spread

	// Before, unless nil, is the line for Against, which lacks some options. An input that those change has a factor of its own there.
	Before *core.Line

	Seed    uint64
	Workers int     // 0 means one for each core; the result is the same
	Effort  float64 // scales the work, which is that of a search; 0 means 1
}

// A Sensitivity answers a doubt.
type Sensitivity struct {
	Gain, Throughput Range // the latter with the doubt's Buffers
	Lines            int   // that were drawn
}

// A Range describes a figure over the plausible lines, without the simulation's noise.
type Range struct {
	Low, High float64 // the 5th and the 95th percentile

	// Influences are the uncertain inputs, with the greatest share of the variance first. The shares add up to 1, unless none can be told from zero.
	Influences []Influence

	surface *whatif.Surface
}

// An Influence is that of one input of one station.
type Influence struct {
	Station int
	Input   Input
	Share   float64
	Before  bool // it is the value that an option replaces
}

// Above returns the share of the plausible lines on which the figure exceeds a level.
func (r Range) Above(level float64) float64 { return r.surface.Above(level) }

// Chance returns the share of the plausible lines on which there is a gain, beyond mere rounding.
func (s *Sensitivity) Chance() float64 { return s.Gain.Above(1e-9) }

// How a doubt spends its work.
const (
	pilotLines, pilotWork  = 32, 0.12
	fewestLines, mostLines = 48, 2000
	tolerableNoise         = 0.15 // as a share of the variance between the lines
)

// Sensitivities draws plausible lines, and runs both allocations on each with the same random numbers.
// A pilot shows how long those runs must be for their noise to be small beside the spread between the lines.
func Sensitivities(ctx context.Context, d Doubt) (*Sensitivity, error) {
	if err := d.complete(); err != nil {
		return nil, err
	}
	seconds := simopt.ForSlots(d.Line, d.Effort).Search
	stream := replicate.Stream{Seed: d.Seed, Purpose: replicate.Doubting}
	pair, err := whatif.NewPair(ctx, d.Line, d.Buffers, d.Against, stream, seconds/fewestLines/2)
	if err != nil {
		return nil, err
	}
	e := &experiment{Doubt: d, pair: pair, stream: stream, inputs: d.inputs()}
	e.stations = [2][]core.Station{thinned(d.Line), thinned(d.Before)}
	lines := min(int(seconds/pair.Least()), int(mostLines*math.Sqrt(d.Effort)))
	if lines > 2*fewestLines {
		each := pilotWork * seconds / pilotLines
		_, gains, _, err := e.run(core.WithProgress(ctx, nil), pilotLines, each)
		if seconds -= pilotLines * each; err != nil {
			return nil, err
		}
		lines = int(min(float64(lines), seconds/each*tolerableNoise/noiseShare(gains)))
	}
	lines = max(lines, fewestLines)
	z, gains, throughputs, err := e.run(ctx, lines, seconds/float64(lines))
	if err != nil {
		return nil, err
	}
	return &Sensitivity{e.rangeOf(z, gains), e.rangeOf(z, throughputs), lines}, nil
}

func (d *Doubt) complete() error {
	if d.Line == nil {
		return core.ParamErrorf("line", "missing")
	}
	if d.Before = cmp.Or(d.Before, d.Line); d.Before.Len() != d.Line.Len() {
		return core.ParamErrorf("before", "it has other stations than the line")
	} else if d.Against == nil {
		d.Against = d.Before.Buffers()
	}
	if d.Effort = cmp.Or(d.Effort, 1); d.Against == nil {
		return core.ParamErrorf("against", "missing, and the line has no buffers of its own")
	}
	return cmp.Or(search.Settings{Workers: d.Workers, Effort: d.Effort}.Check(), d.Spread.Check(d.Line.Len()), d.Before.CheckBuffers("against", d.Against),
		sim.Evaluator{}.Check(d.Line, d.Buffers), sim.Evaluator{}.Check(d.Before, d.Against))
}

// noiseShare returns the variance of some estimates' noise, over that between their true values.
func noiseShare(estimates []whatif.Estimate) float64 {
	const least = 1e-9
	values, noise := make([]float64, len(estimates)), 0.0
	for i, e := range estimates {
		values[i], noise = e.Value, noise+e.Variance/float64(len(estimates))
	}
	if noise == 0 {
		return least
	}
	return noise / max(stat.Variance(values, nil)-noise, noise/4)
}

func (e *experiment) rangeOf(z [][]float64, measured []whatif.Estimate) Range {
	surface := whatif.Fit(z, measured)
	r := Range{surface.Quantile(0.05), surface.Quantile(0.95), slices.Clone(e.inputs), surface}
	for i, share := range surface.Shares() {
		r.Influences[i].Share = share
	}
	slices.SortStableFunc(r.Influences, func(a, b Influence) int { return cmp.Compare(b.Share, a.Share) })
	return r
}
