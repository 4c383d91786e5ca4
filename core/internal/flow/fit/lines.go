package main

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// A family draws lines of one kind, with their buffers.
type family struct {
	name  string
	count int
	draw  func(d drawer) *core.Line
}

type drawer struct{ *rand.Rand }

func (d drawer) between(low, high float64) float64 { return low + (high-low)*d.Float64() }
func (d drawer) spread(low, high float64) float64 {
	return math.Exp(d.between(math.Log(low), math.Log(high)))
}

func (d drawer) failing(s core.Station, least, most, mttr float64) core.Station {
	availability := d.between(least, most)
	s.MTTR, s.MTBF = mttr, mttr*availability/(1-availability)
	return s
}

// line draws from least to most stations, and up to one of the given numbers of slots for each buffer.
func (d drawer) line(least, most int, slots []int, station func() core.Station) *core.Line {
	stations := make([]core.Station, least+d.IntN(most-least+1))
	buffers, limit := make([]int, len(stations)-1), slots[d.IntN(len(slots))]
	for i := range stations {
		if stations[i] = station(); i < len(buffers) {
			buffers[i] = d.IntN(limit + 1)
		}
	}
	return must(must(core.NewLine(stations)).WithBuffers(buffers))
}

func (d drawer) crew(s core.Station) core.Station {
	s.Machines = 1 + d.IntN(4)
	s.Time *= float64(s.Machines)
	return s
}

func (d drawer) usual() core.Station { return core.Station{Time: d.between(0.8, 1.2), CV: d.Float64()} }

var fewOrMany = []int{3, 20}

var families = []family{
	{"two stations", 300, func(d drawer) *core.Line {
		return d.line(2, 2, []int{3, 20, 20, 150}, func() core.Station {
			s := core.Station{Time: d.between(0.4, 1), CV: d.Float64()}
			if d.IntN(8) == 0 {
				return s
			}
			return d.failing(s, 0.6, 0.98, d.spread(0.4, 100))
		})
	}},
	{"over-speed", 300, func(d drawer) *core.Line {
		return d.line(3, 10, []int{3, 20, 3, 20, 100}, func() core.Station {
			return d.failing(core.Station{Time: d.between(0.4, 1), CV: d.between(0, 0.5)}, 0.7, 0.98, d.spread(3, 100))
		})
	}},
	{"short repairs", 150, func(d drawer) *core.Line {
		return d.line(3, 10, []int{0, 3, 3, 20, 20}, func() core.Station {
			return d.failing(core.Station{Time: d.between(0.95, 1), CV: d.between(0, 0.1)}, 0.85, 0.98, d.spread(0.5, 2))
		})
	}},
	{"mixed repairs", 300, func(d drawer) *core.Line {
		return d.line(3, 20, fewOrMany, func() core.Station { return d.failing(d.usual(), 0.85, 0.98, d.spread(1, 100)) })
	}},
	{"exponential", 100, func(d drawer) *core.Line {
		return d.line(3, 6, []int{10, 40}, func() core.Station {
			return d.failing(core.Station{Time: d.between(0.8, 1.2), CV: 1}, 0.87, 0.95, d.between(12, 28))
		})
	}},
	{"breakdowns", 150, func(d drawer) *core.Line {
		return d.line(3, 20, []int{30}, func() core.Station { return d.failing(d.usual(), 0.85, 0.98, d.between(3, 20)) })
	}},
	{"all at once", 150, func(d drawer) *core.Line {
		return d.line(3, 20, []int{20}, func() core.Station { return d.failing(d.crew(d.usual()), 0.85, 0.98, d.between(3, 20)) })
	}},
	{"long repairs", 100, func(d drawer) *core.Line {
		return d.line(3, 20, []int{10}, func() core.Station { return d.failing(d.usual(), 0.95, 0.995, 100) })
	}},
	{"steady", 150, func(d drawer) *core.Line { return d.line(2, 20, []int{3, 10, 10}, d.usual) }},
	{"crews", 100, func(d drawer) *core.Line {
		return d.line(2, 20, []int{3, 10}, func() core.Station { return d.crew(d.usual()) })
	}},
	{"erratic", 80, func(d drawer) *core.Line {
		return d.line(2, 20, []int{20}, func() core.Station { return core.Station{Time: d.between(0.8, 1.2), CV: d.between(1, 3)} })
	}},
	{"jams", 100, func(d drawer) *core.Line {
		return d.line(2, 20, []int{5, 20}, func() core.Station { return d.failing(d.usual(), 0.9, 0.99, d.between(0.5, 4)) })
	}},
	{"changeovers", 100, func(d drawer) *core.Line {
		return d.line(2, 20, []int{20}, func() core.Station {
			s, time := d.failing(d.usual(), 0.9, 0.99, d.spread(1, 10)), d.between(3, 30)
			s.Stops = must(core.NewStops(core.Stop{Time: must(core.NewDistribution(core.Gamma, time, 0)), Parts: int(time * d.between(10, 60))}))
			return s
		})
	}},
	{"conveyors", 120, func(d drawer) *core.Line {
		line := d.line(2, 20, []int{8}, d.usual)
		stations, buffers := line.Stations(), line.Buffers()
		for i := range buffers {
			stations[i].Transit, buffers[i] = float64(d.IntN(2))*d.between(0.5, 4), buffers[i]+2
		}
		return must(must(core.NewLine(stations)).WithBuffers(buffers))
	}},
	{"long conveyors", 120, func(d drawer) *core.Line {
		line := d.line(2, 12, []int{8}, func() core.Station { return d.failing(d.usual(), 0.88, 0.99, d.spread(2, 20)) })
		stations, buffers := line.Stations(), line.Buffers()
		for i := range buffers {
			stations[i].Transit = d.spread(3, 40)
			buffers[i] = 1 + int(stations[i].Transit*d.spread(0.6, 2.5))
		}
		return must(must(core.NewLine(stations)).WithBuffers(buffers))
	}},
}

// A sample is a line with an allocation and its simulated throughput.
type sample struct {
	family string
	line   *core.Line
	truth  float64

	rival *sample // for an allocation that the model has picked, the one that is truly best
}

// firstSeed keeps these lines apart from those of tests and benchmarks.
const firstSeed = 7_000_000

func simulate(line *core.Line, seed int) float64 {
	return must(sim.Evaluator{Seed: uint64(seed), Precision: 0.003, Workers: 1}.Evaluate(context.Background(), line, line.Buffers())).Throughput
}

func drawSamples() (samples []*sample) {
	for n, f := range families {
		for i := range f.count {
			samples = append(samples, &sample{family: f.name, line: f.draw(drawer{rand.New(rand.NewPCG(firstSeed+uint64(i), uint64(n)))})})
		}
	}
	each(len(samples), func(i int) { samples[i].truth = simulate(samples[i].line, i) })
	return samples
}

// drawBest returns lines of the families that advice is measured on, each with an allocation that simulation finds best.
func drawBest() []*sample {
	const count, effort = 100, 0.1
	best := make([]*sample, count)
	each(count, func(i int) {
		c := ref.NewRealCase(fatal{}, ref.Families[i%len(ref.Families)], []int{8, 15, 30, 50}[i/len(ref.Families)%4], firstSeed+uint64(i))
		start := must(c.Line.WithBuffers(must(search.Even(search.Problem{Line: c.Line, Slots: c.Slots}))))
		found := must(search.Optimize(context.Background(), search.Problem{Line: start, Slots: c.Slots, Evaluator: sim.Evaluator{Parts: sim.MinParts}}, search.Settings{Effort: effort, Workers: 1}))
		best[i] = &sample{family: "best " + c.Family, line: must(c.Line.WithBuffers(found.Buffers))}
		best[i].truth = pairedTruth(best[i].line)
	})
	return best
}

// pairedTruth uses the same random numbers for all allocations of a line.
func pairedTruth(line *core.Line) float64 {
	return must(sim.Evaluator{Parts: 1_000_000, Workers: 1}.Evaluate(context.Background(), line, line.Buffers())).Throughput
}

// pick returns the allocations that the model with some constants takes for the best.
func pick(best []*sample, constants flow.Constants) []*sample {
	picked := make([]*sample, len(best))
	each(len(best), func(i int) {
		line := must(best[i].line.WithBuffers(optimum(constants.NewModel(best[i].line), best[i].line)))
		picked[i] = &sample{"picked" + strings.TrimPrefix(best[i].family, "best"), line, pairedTruth(line), best[i]}
	})
	return picked
}

// optimum finds the model's best allocation of the line's slots by bisection. What it leaves over is spread evenly.
func optimum(model *flow.Model, line *core.Line) []int {
	best, prover := line.Buffers(), model.NewProver()
	prover.Effort = math.MaxInt64
	q := flow.Question{Slots: core.Slots(best), Lower: make([]int, len(best)), Upper: slices.Repeat([]int{core.Slots(best)}, len(best)), Stride: 1}
	for low, high := model.NewSolver().Throughput(best, 0), line.Capacity(); high > low*(1+1e-4); {
		q.Throughput = (low + high) / 2
		if buffers := must(prover.Reach(context.Background(), q)); buffers != nil {
			best, low = buffers, q.Throughput
		} else {
			high = q.Throughput
		}
	}
	for left, n := q.Slots-core.Slots(best), 0; n < left; n++ {
		best[(2*n+1)*len(best)/(2*left)]++
	}
	return best
}
