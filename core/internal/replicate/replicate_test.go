package replicate_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/markov"
)

// eachTime passes n of a station's times to see. It returns the sampler's own sums of them.
func eachTime(t *testing.T, station core.Station, n int64, see func(time float64)) (work, down float64) {
	work, down, err := replicate.NewModel(ref.Must(core.NewLine([]core.Station{station, core.Exponential(1)}))(t)).EachTime(t.Context(), n, see)
	if err != nil {
		t.Fatal(err)
	}
	return work, down
}

// within requires an estimate to be within 4.5 standard errors.
func within(t *testing.T, what string, got, want, standardError float64) {
	t.Helper()
	if math.Abs(got-want) > 4.5*standardError {
		t.Errorf("%s is %.8g, want %.8g ± %.2g", what, got, want, standardError)
	}
}

func TestTimesAreGammaDistributed(t *testing.T) {
	ref.Slow(t)
	const n, mean = 1 << 24, 2.5
	tails := []float64{0.5, 1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 2e-6}
	for _, cv := range []float64{0.01, 0.1, 0.3, 0.7, 0.99, 1, 1.01, 2, 10} {
		shape := 1 / (cv * cv)
		want := distuv.Gamma{Alpha: shape, Beta: shape / mean}
		var sum, squares float64
		limits, above := make([]float64, len(tails)), make([]float64, len(tails))
		for i, tail := range tails {
			limits[i] = want.Quantile(1 - tail)
		}
		low, below := want.Quantile(1e-4), 0.0 // only roughly, where it is tiny
		eachTime(t, core.Station{Time: mean, CV: cv}, n, func(time float64) {
			sum, squares = sum+time, squares+(time-mean)*(time-mean)
			for i := 0; i < len(limits) && time > limits[i]; i++ {
				above[i]++
			}
			if time < low {
				below++
			}
		})
		t.Log("cv", cv)
		within(t, "the mean", sum/n, mean, want.StdDev()/math.Sqrt(n))
		within(t, "the variance", squares/n, want.Variance(), want.Variance()*math.Sqrt((want.ExKurtosis()+2)/n))
		// Times below 1e-26 of the mean are rounded up to that, and at a cv of 10 most are.
		for i, tail := range tails {
			if limits[i] > 1e-20 {
				within(t, "a tail", above[i]/n, tail, math.Sqrt(tail/n))
			}
		}
		if low > 1e-20 {
			within(t, "the lower tail", below/n, want.CDF(low), math.Sqrt(want.CDF(low)/n))
		}
	}
}

// A part's time with its repairs is a compound Poisson sum, whose moments are known.
func TestRepairs(t *testing.T) {
	const n = 1 << 21
	for _, s := range []core.Station{
		{Time: 2, MTBF: 50, MTTR: 7}, {Time: 2, MTBF: 2.5, MTTR: 1}, {Time: 2, CV: 0.5, MTBF: 30, MTTR: 7},
		{Time: 2, CV: 2, MTBF: 200, MTTR: 30}, {Time: 2, CV: 1, MTBF: 1, MTTR: 0.2}, {Time: 2, MTBF: 5000, MTTR: 100},
	} {
		mean := s.Time * (1 + s.Downtime())
		variance := mean*mean*s.CV*s.CV + 2*s.Time*s.MTTR*s.MTTR/s.MTBF
		var sum, squares, fourths float64
		work, down := eachTime(t, s, n, func(time float64) {
			square := (time - mean) * (time - mean)
			sum, squares, fourths = sum+time, squares+square, fourths+square*square
		})
		t.Logf("%+v", s)
		within(t, "the mean", sum/n, mean, math.Sqrt(variance/n))
		within(t, "the variance", squares/n, variance, math.Sqrt(fourths)/n)
		ref.Near(t, "work and repairs", work+down, sum, 1e-6)
		ref.Near(t, "work", work/n, s.Time, 0.005)
	}
}

func distribution(t *testing.T, family core.Family, parameters ...float64) core.Distribution {
	return ref.Must(core.NewDistribution(family, parameters...))(t)
}

func TestOtherDistributions(t *testing.T) {
	const n = 1 << 21
	sigma := math.Sqrt(math.Log(1 + 0.8*0.8))
	for d, below := range map[core.Distribution]func(float64) float64{
		distribution(t, core.Lognormal, 3, 0.8):      distuv.LogNormal{Mu: math.Log(3) - sigma*sigma/2, Sigma: sigma}.CDF,
		distribution(t, core.Uniform, 2, 5):          distuv.Uniform{Min: 2, Max: 5}.CDF,
		distribution(t, core.Triangular, 40, 45, 70): distuv.NewTriangle(40, 70, 45, nil).CDF,
		distribution(t, core.Triangular, 0, 1, 1):    distuv.NewTriangle(0, 1, 1, nil).CDF,
		distribution(t, core.Samples, 0, 1, 1, 3):    distuv.NewCategorical([]float64{1, 2, 0, 1}, nil).CDF,
	} {
		mean, deviation := d.Mean(), d.Mean()*d.CV()
		var sum, squares, fourths float64
		limits, counts := []float64{mean - deviation, mean, mean + 1.3*deviation, mean + 9*deviation}, make([]float64, 4)
		eachTime(t, core.Station{Work: d}, n, func(time float64) {
			square := (time - mean) * (time - mean)
			sum, squares, fourths = sum+time, squares+square, fourths+square*square
			for i, limit := range limits {
				if time <= limit {
					counts[i]++
				}
			}
		})
		t.Log(d.Family())
		within(t, "the mean", sum/n, mean, deviation/math.Sqrt(n))
		within(t, "the variance", squares/n, deviation*deviation, math.Sqrt(fourths)/n)
		for i, limit := range limits {
			want := below(limit)
			within(t, "a share", counts[i]/n, want, math.Sqrt(want*(1-want)/n))
		}
	}
}

// The throughput is concave in a buffer, so its derivative lies between the gain of one slot more and the loss of one less.
func TestGradientLiesBetweenTheChainsDifferences(t *testing.T) {
	for _, stations := range [][]core.Station{
		{core.Exponential(1), core.Exponential(1.2), core.Exponential(0.9), core.Exponential(1)},
		{{Rate: 0.5, CV: 1, Machines: 2}, {Rate: 1.2, CV: 0.5, MTBF: 30, MTTR: 4}, {Rate: 0.3, CV: 1, Machines: 3}, core.Exponential(1.1)},
		{{Rate: 0.5, CV: 1, Machines: 2, Feeds: 3}, core.Exponential(1.1), core.Exponential(0.9), {Rate: 0.6, CV: 1, Machines: 2}},
		{{Rate: 1.5, CV: 1, Scrap: 0.1}, {Rate: 1.2, CV: 1, Feeds: 3}, {Rate: 1.6, CV: 1, Scrap: 0.2}, {Rate: 1.3, CV: 1, Scrap: 0.3}},
	} {
		line, buffers := ref.Must(core.NewLine(stations))(t), []int{2, 5, 3}
		for _, model := range []*replicate.Model{replicate.NewModel(line), replicate.NewEventModel(line)} {
			sampler := model.NewSampler()
			run := ref.Must(ref.Must(model.NewStart(t.Context(), buffers))(t).WarmRun(t.Context(), sampler, replicate.Stream{}, 1000))(t)
			for i, derivative := range ref.Must(sampler.Gradient(t.Context(), replicate.Stream{Round: 2}, run, 30_000))(t) {
				logThroughput := func(change int) float64 {
					changed := slices.Clone(buffers)
					changed[i] += change
					return math.Log(ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, changed))(t).Throughput)
				}
				if more, less := logThroughput(1)-logThroughput(0), logThroughput(0)-logThroughput(-1); derivative < more || derivative > less {
					t.Errorf("%+v, buffer %d: the derivative is %.5f, want %.5f to %.5f", stations[0], i, derivative, more, less)
				}
			}
		}
	}
}
