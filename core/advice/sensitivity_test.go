package advice_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	ref "github.com/starline-lab/starline/core/internal/reference"
	"github.com/starline-lab/starline/core/markov"
)

// exactGains solves the chain of lines whose times and stops are drawn independently of the code under test. It returns the gains in order.
func exactGains(t testing.TB, d advice.Doubt, lines int) (gains []float64) {
	random := rand.New(rand.NewPCG(1, 2))
	factor := func(input advice.Input, i int) float64 {
		variance := math.Log(1 + d.Spread.Of(input, i)*d.Spread.Of(input, i))
		return math.Exp(math.Sqrt(variance)*random.NormFloat64() - variance/2)
	}
	for range lines {
		stations := d.Line.Stations()
		for i := range stations {
			s := &stations[i]
			s.Rate, s.Time, s.MTBF, s.MTTR = 0, s.Time*factor(advice.Times, i), s.MTBF*factor(advice.MTBF, i), s.MTTR*factor(advice.MTTR, i)
		}
		line := ref.Must(d.Line.WithStations(stations))(t)
		solve := func(buffers []int) float64 {
			return ref.Must(markov.Evaluator{}.Evaluate(t.Context(), line, buffers))(t).Throughput
		}
		gains = append(gains, solve(d.Buffers)/solve(d.Against)-1)
	}
	slices.Sort(gains)
	return gains
}

// shortDoubt returns one about a line that a chain holds. Those of odd seeds have scrap, and so go by events.
func shortDoubt(t testing.TB, seed uint64) advice.Doubt {
	random := rand.New(rand.NewPCG(seed, 7))
	stations := make([]core.Station, 3)
	for i := range stations {
		if stations[i] = core.Exponential(0.85 + 0.3*random.Float64()); i != int(seed%3) {
			stations[i].MTBF, stations[i].MTTR = 30+60*random.Float64(), 2+8*random.Float64()
		}
	}
	stations[1].Scrap = 0.05 * float64(seed%2)
	first := random.IntN(4)
	return advice.Doubt{Line: ref.Must(core.NewLine(stations))(t), Buffers: []int{3, 3}, Against: []int{first + first/3, 6 - first - first/3}, Spread: advice.Spread{advice.CV: {0}}, Seed: seed}
}

// misses returns those of the percentiles, as a share of the true range, and that of the chance.
func misses(t testing.TB, d advice.Doubt, lines int) (ends, chance float64) {
	gains, s := exactGains(t, d, lines), ref.Must(advice.Sensitivities(t.Context(), d))(t)
	low, high := stat.Quantile(0.05, stat.Empirical, gains, nil), stat.Quantile(0.95, stat.Empirical, gains, nil)
	return max(math.Abs(s.Gain.Low-low), math.Abs(s.Gain.High-high)) / (high - low), math.Abs(s.Chance() - 1 + stat.CDF(0, stat.Empirical, gains, nil))
}

func TestSensitivityAgreesWithTheChain(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	for seed := range uint64(2) {
		d := shortDoubt(t, seed)
		d.Effort = 0.5
		if ends, chance := misses(t, d, 1000); ends > 0.15 || chance > 0.08 {
			t.Errorf("seed %d: the range is off by %.2f of its width, and the chance by %.2f", seed, ends, chance)
		}
	}
}

// BenchmarkSensitivity reports the mean and the worst misses on lines that played no part in its making.
func BenchmarkSensitivity(b *testing.B) {
	for b.Loop() {
		var ends, chances []float64
		for seed := range uint64(16) {
			end, chance := misses(b, shortDoubt(b, 100+seed), 5000)
			ends, chances = append(ends, 100*end), append(chances, 100*chance)
		}
		b.ReportMetric(stat.Mean(ends, nil), "%-of-range")
		b.ReportMetric(slices.Max(ends), "worst-%-of-range")
		b.ReportMetric(slices.Max(chances), "worst-points-of-chance")
	}
}

func TestNoiseIsNoDoubt(t *testing.T) {
	d := shortDoubt(t, 2)
	d.Effort, d.Spread = 0.1, advice.Spread{advice.Times: {0}, advice.CV: {0}, advice.MTBF: {0}, advice.MTTR: {0}}
	want, s := exactGains(t, d, 1)[0], ref.Must(advice.Sensitivities(t.Context(), d))(t)
	if s.Gain.High-s.Gain.Low > 1e-12 || math.Abs(s.Gain.Low-want) > 0.001 || s.Gain.Influences != nil {
		t.Errorf("got %+v, want %g", s.Gain, want)
	}
}

func TestTheInputInDoubtIsNamedOnAnyWorkers(t *testing.T) {
	d := shortDoubt(t, 2)
	d.Effort, d.Spread = 0.1, advice.Spread{advice.Times: {0.001, 0.001, 0.2}, advice.CV: {0.001}, advice.MTBF: {0.001}, advice.MTTR: {0.001}}
	s := ref.Must(advice.Sensitivities(t.Context(), d))(t)
	if first := s.Gain.Influences[0]; first.Station != 2 || first.Input != advice.Times || first.Share < 0.8 || len(s.Gain.Influences) != 10 {
		t.Errorf("got %+v", s.Gain.Influences)
	}
	if d.Workers = 1; !reflect.DeepEqual(ref.Must(advice.Sensitivities(t.Context(), d))(t), s) {
		t.Error("one worker gives another result")
	}
}

// Two constant machines, of which one has breaks, make what that one does while it works.
func TestBreaksAreCertain(t *testing.T) {
	rest := ref.Must(core.NewStops(core.Stop{Time: ref.Must(core.NewDistribution(core.Gamma, 10, 0))(t), Every: 100}))(t)
	line := ref.Must(core.NewLine([]core.Station{{Time: 1, Stops: rest}, {Time: 0.1}}))(t)
	s := ref.Must(advice.Sensitivities(t.Context(), advice.Doubt{Line: line, Buffers: []int{5}, Against: []int{2}, Spread: advice.Spread{advice.Times: {0.1, 0}}, Effort: 0.1}))(t)
	sigma := math.Sqrt(math.Log(1.01))
	if low, high := 0.9*math.Exp(sigma*sigma/2-1.645*sigma), 0.9*math.Exp(sigma*sigma/2+1.645*sigma); math.Abs(s.Throughput.Low/low-1) > 0.01 || math.Abs(s.Throughput.High/high-1) > 0.01 || len(s.Gain.Influences) != 1 || s.Chance() > 0 {
		t.Errorf("got %+v, want %g to %g", s, low, high)
	}
}
