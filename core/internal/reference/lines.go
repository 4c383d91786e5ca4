package reference

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
)

// Property tests are seeded unless -rapid.seed says otherwise.
func init() {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

// Balanced returns k stations of rate 1.
func Balanced(t T, k int) *core.Line {
	return Must(core.PlainLine(slices.Repeat([]float64{1}, k)...))(t)
}

// Uneven returns k stations with rates within 20% of 1.
func Uneven(t T, k int, seed uint64) *core.Line {
	random := rand.New(rand.NewPCG(seed, uint64(k)))
	rates := make([]float64, k)
	for i := range rates {
		rates[i] = 0.8 + 0.4*random.Float64()
	}
	return Must(core.PlainLine(rates...))(t)
}

// Each returns the allocation that gives every buffer of line the same slots.
func Each(line *core.Line, slots int) []int { return slices.Repeat([]int{slots}, line.NumBuffers()) }

// Mirror returns line and buffers back to front.
func Mirror(t T, line *core.Line, buffers []int) (*core.Line, []int) {
	stations, buffers := line.Stations(), slices.Clone(buffers)
	slices.Reverse(stations)
	slices.Reverse(buffers)
	return Must(core.NewLine(stations))(t), buffers
}

// Rescale returns line with every time multiplied by factor.
func Rescale(t T, line *core.Line, factor float64) *core.Line {
	stations := line.Stations()
	for i := range stations {
		s := &stations[i]
		s.Rate, s.Time, s.MTBF, s.MTTR = 0, s.Time*factor, s.MTBF*factor, s.MTTR*factor
	}
	return Must(core.NewLine(stations))(t)
}

// DrawPlain draws a plain line that is mildly uneven, or full of ties, or has
// rates from 1e-9 to 1e9.
func DrawPlain(t *rapid.T, minStations, maxStations int) *core.Line {
	rate := rapid.SampledFrom([]*rapid.Generator[float64]{
		rapid.Float64Range(0.7, 1.3),
		rapid.SampledFrom([]float64{1, 1, 2, 10}),
		rapid.Map(rapid.Float64Range(-9, 9), func(e float64) float64 { return math.Pow(10, e) }),
	}).Draw(t, "kind")
	k := rapid.IntRange(minStations, maxStations).Draw(t, "stations")
	return Must(core.PlainLine(rapid.SliceOfN(rate, k, k).Draw(t, "rates")...))(t)
}

// DrawReal draws a line with parallel machines, breakdowns, and a cv from cvs.
func DrawReal(t *rapid.T, maxStations, maxMachines int, cvs ...float64) *core.Line {
	stations := make([]core.Station, rapid.IntRange(2, maxStations).Draw(t, "stations"))
	for i := range stations {
		s := &stations[i]
		s.Machines = rapid.IntRange(1, maxMachines).Draw(t, "machines")
		s.Time = float64(s.Machines) * rapid.SampledFrom([]float64{1, 0.8, 1.15, 0.1}).Draw(t, "time")
		s.CV = rapid.SampledFrom(cvs).Draw(t, "cv")
		if rapid.Bool().Draw(t, "fails") {
			s.MTTR = rapid.Float64Range(0.5, 20).Draw(t, "mttr")
			s.MTBF = s.MTTR * rapid.Float64Range(2, 50).Draw(t, "uptime")
		}
	}
	return Must(core.NewLine(stations))(t)
}

// DrawBuffers draws an allocation for line from the given sizes.
func DrawBuffers(t *rapid.T, line *core.Line, sizes ...int) []int {
	return rapid.SliceOfN(rapid.SampledFrom(sizes), line.NumBuffers(), line.NumBuffers()).Draw(t, "buffers")
}

// Kinds are the two kinds of line that benchmarks use.
var Kinds = []struct {
	Name string
	Line func(t T, k int) *core.Line
}{
	{"balanced", Balanced},
	{"uneven", func(t T, k int) *core.Line { return Uneven(t, k, 1) }},
}
