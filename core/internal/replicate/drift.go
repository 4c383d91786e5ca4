package replicate

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simd"
)

// In a steady state every station deals with its parts at the pace of the clock, and that pace does not change.

// A Mark is where a run's stations stood at some step.
type Mark struct {
	clock    simd.Row
	stations []simd.Row
}

// MarkOf returns that of a run of so many stations.
func MarkOf(r Run, stations int) Mark {
	m := Mark{r.Clock(), make([]simd.Row, stations)}
	for i := range m.stations {
		m.stations[i] = r.time(i)
	}
	return m
}

// Clock returns the run's at the mark.
func (m Mark) Clock() simd.Row { return m.clock }

// A Drift is the evidence that some replications had not settled. Its times are shares of theirs.
type Drift struct {
	lags    []tally // how much longer than the clock each station took
	trend   tally   // how much slower the second half was than the whole
	aimless float64 // the doubt about a line without chance that found no cycle
}

type tally struct{ count, sum, squares float64 }

func (t *tally) add(x float64) { t.merge(tally{1, x, float64(x * x)}) }

func (t *tally) merge(other tally) {
	*t = tally{t.count + other.count, t.sum + other.sum, t.squares + other.squares}
}

// meanVariance is as [MeanVariance].
func (t tally) meanVariance() (mean, variance float64) {
	if t.count < 2 {
		return 0, 0
	}
	mean = t.sum / t.count
	return mean, max(t.squares-float64(mean*t.sum), 0) / (t.count * (t.count - 1))
}

// Drift returns that of a run since the mark.
func (m Mark) Drift(r Run) Drift {
	d, elapsed := Drift{lags: make([]tally, len(m.stations))}, Since(r, m.clock)
	whole := max(Sum(elapsed[:])/Lanes, math.SmallestNonzeroFloat64)
	for i := range d.lags {
		for lane, time := range r.time(i) {
			d.lags[i].add((time - m.stations[i][lane] - elapsed[lane]) / whole)
		}
	}
	if cycle, ok := r.(*cycleRun); ok {
		d.aimless = cycle.doubt
	}
	return d
}

// addTrend takes a lane's times for the first share of its parts and for all, as shares of the lanes' mean time.
func (d *Drift) addTrend(first, share, all float64) { d.trend.add((all-first)/(1-share) - all) }

// Merge adds the evidence of further replications.
func (d *Drift) Merge(other Drift) {
	if d.lags == nil {
		d.lags = make([]tally, len(other.lags))
	}
	for i, lag := range other.lags {
		d.lags[i].merge(lag)
	}
	d.trend.merge(other.trend)
	d.aimless = max(d.aimless, other.aimless)
}

// A Verdict is the drift that is beyond chance, in shares of the time. It is zero for a run that has settled.
type Verdict struct {
	Behind  float64 // the slowest station. The whole line must come down to its pace.
	Ahead   float64 // the fastest, which fills or drains a buffer
	Station int     // the further off of the two
	Trend   float64
	Aimless float64
}

// Verdict errs once in about 500 runs that have settled.
func (d *Drift) Verdict() Verdict { return d.verdict(1e-3) }

// Suspicion errs once in five. It is too weak for a warning, but a short run's interval should allow for it.
func (d *Drift) Suspicion() Verdict { return d.verdict(0.1) }

func (d *Drift) verdict(risk float64) Verdict {
	const rounding = 1e-9
	v := Verdict{Aimless: d.aimless}
	if len(d.lags) == 0 {
		return v
	}
	beyondChance := func(t tally, quantile float64) float64 {
		if mean, variance := t.meanVariance(); math.Abs(mean) > max(quantile*math.Sqrt(variance), rounding) {
			return mean
		}
		return 0
	}
	student := distuv.StudentsT{Sigma: 1, Nu: d.lags[0].count - 1}
	v.Trend = math.Abs(beyondChance(d.trend, student.Quantile(1-risk/2)))
	quantile := student.Quantile(1 - risk/2/float64(len(d.lags)))
	for i, t := range d.lags {
		lag := beyondChance(t, quantile)
		if math.Abs(lag) > max(v.Behind, v.Ahead) {
			v.Station = i
		}
		v.Behind, v.Ahead = max(v.Behind, lag), max(v.Ahead, -lag)
	}
	return v
}

// Doubt returns by what share the throughput may be off, beyond its noise. A pace that is still changing is given as far again to go.
func (v Verdict) Doubt() float64 { return v.Behind + 2*v.Trend + v.Aimless }

// Size returns the greatest drift, also if it bears only on the buffers' levels.
func (v Verdict) Size() float64 { return max(v.Doubt(), v.Ahead) }

// Reason says what had not settled.
func (v Verdict) Reason(line *core.Line) string {
	switch {
	case v.Aimless > 0:
		return "the line has no chance in it, but did not come to repeat itself"
	case max(v.Behind, v.Ahead) < v.Trend || v.Size() == 0:
		return "the line's pace was still changing"
	}
	if name := line.Station(v.Station).Name; name != "" {
		return fmt.Sprintf("the buffers around %q were still filling or draining", name)
	}
	return fmt.Sprintf("the buffers around station %d were still filling or draining", v.Station)
}

// StationVariance returns what a typical station's own time varies by more than the clock, as the variance of a mean share.
// Between long buffers the stations' luck cancels in the clock, but the error of their common start does not.
func (s *Start) StationVariance(d *Drift) (sum float64) {
	for i, lag := range d.lags {
		_, variance := lag.meanVariance()
		sum += float64(s.weights[i] * variance)
	}
	return sum
}
