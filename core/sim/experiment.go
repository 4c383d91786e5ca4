package sim

import (
	"context"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/decomp"
	"github.com/starline-lab/starline/core/internal/parallel"
)

const replications = 16

var student = distuv.StudentsT{Sigma: 1, Nu: replications - 1}.Quantile(0.975)

// An experiment is the replications of one line and allocation.
type experiment struct {
	line              *core.Line
	buffers           []int
	seed, firstStream uint64
	workers           int

	approximate *core.Evaluation // for a typical start
	cycle       float64          // its time per part
	machines    int
	constant    bool // nothing is left to chance

	warmUp int64
	runs   [replications]*replication
	parts  int64 // measured so far
}

func newExperiment(ctx context.Context, line *core.Line, buffers []int, seed uint64, fresh bool) (*experiment, error) {
	approximate, err := decomp.Evaluator{}.Evaluate(ctx, line, buffers)
	if err != nil {
		return nil, err
	}
	x := &experiment{line: line, buffers: buffers, seed: seed, approximate: approximate, cycle: 1 / approximate.Throughput, constant: !line.Varies()}
	if x.constant {
		x.cycle = 1 / line.Capacity()
	}
	if fresh {
		x.firstStream = 1 << 32
	}
	for i := range line.Len() {
		x.machines += line.Station(i).Machines
	}
	return x, nil
}

// extend runs on until the given total of parts has been measured.
func (x *experiment) extend(ctx context.Context, parts int64) error {
	progress := core.Progress{Task: "simulate"}
	work := parts + replications*x.warmUp
	var done atomic.Int64
	if x.parts > 0 {
		done.Store(x.parts + replications*x.warmUp)
		progress.Best, _ = x.estimate()
		progress.HasBest = true
	}
	made := func(steps int64) {
		p := progress
		p.Fraction = float64(done.Add(steps)) / float64(work)
		core.Report(ctx, p)
	}
	x.parts = parts
	return parallel.Each(ctx, parallel.Workers(x.workers), replications, func(ctx context.Context, _, i int) error {
		if x.runs[i] == nil {
			x.runs[i] = x.newReplication(i, x.typicalFullness)
			if err := x.runs[i].advance(ctx, x.warmUp, made); err != nil {
				return err
			}
			x.runs[i].reset()
		}
		share := parts / replications
		if int64(i) < parts%replications {
			share++
		}
		return x.runs[i].advance(ctx, share-x.runs[i].steps, made)
	})
}

// refine extends the run until its half-width is below precision times the throughput.
func (x *experiment) refine(ctx context.Context, precision float64) error {
	parts := float64(replications * max(x.warmUp, 2000))
	for {
		if err := x.extend(ctx, int64(parts)); err != nil {
			return err
		}
		throughput, halfWidth := x.estimate()
		excess := halfWidth / (precision * throughput)
		if excess < 1 {
			return nil
		}
		needed := parts * excess * excess
		if needed*secondsPerPart(x.line) > patientSeconds {
			return core.ParamErrorf("precision", "%g would take about %.1g parts, which is hours of work; ask for less precision, or set parts to run that long", precision, needed)
		}
		// Aiming past the need makes it rare to stop on a spread that is low by chance.
		parts = min(1.3*needed, 16*parts)
	}
}

// estimate returns the throughput and its 95% half-width.
func (x *experiment) estimate() (throughput, halfWidth float64) {
	var cycles [replications]float64
	total := 0.0
	for i, r := range x.runs {
		elapsed := r.elapsed()
		cycles[i], total = elapsed/float64(r.steps), total+elapsed
	}
	variance := max(stat.Variance(cycles[:], nil)/replications, x.rareFailureVariance())
	throughput = float64(x.parts) / total
	return throughput, student * math.Sqrt(variance) * throughput * throughput
}

// rareFailureVariance returns the variance that stations add to the mean time
// per part, if they failed too seldom for the replications' spread to show it.
func (x *experiment) rareFailureVariance() float64 {
	parts, variance := float64(x.parts), 0.0
	for i := range x.line.Len() {
		s := x.line.Station(i)
		if failures := parts * s.Time / s.MTBF; s.Fails() && failures < 100 {
			lost := s.MTTR / float64(s.Machines) / parts
			variance += 2 * failures * lost * lost
		}
	}
	return variance
}

func (x *experiment) evaluation(method string) *core.Evaluation {
	e := core.NewEvaluation(x.line, x.buffers, method)
	e.Throughput, e.Error = x.estimate()
	e.HasError, e.Parts = true, x.parts
	for i := range x.line.Len() {
		var sum totals
		for _, r := range x.runs {
			t := &r.stations[i].totals
			sum = totals{sum.waiting + t.waiting, sum.starved + t.starved, sum.busy + t.busy, sum.down + t.down, sum.blocked + t.blocked}
		}
		all := sum.starved + sum.busy + sum.down + sum.blocked
		e.Starved[i], e.Busy[i], e.Down[i], e.Blocked[i] = sum.starved/all, sum.busy/all, sum.down/all, sum.blocked/all
		if i > 0 {
			e.Levels[i-1] = min(sum.waiting*e.Throughput/float64(x.parts), float64(x.buffers[i-1]))
		}
	}
	e.Total()
	return e
}
