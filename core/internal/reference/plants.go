package reference

import (
	"math/rand/v2"

	"pgregory.net/rapid"

	"github.com/starline-lab/starline/core"
)

// Features are what a drawn plant may have.
type Features struct {
	Assembly, Scrap, Pallets bool
	Batches, Conveyors       bool
	AnyTimes                 bool // distributions and changeovers; else all times are exponential
}

// Everything has all features, Markovian those that a chain can hold, and Vectorised those of the recursion.
var (
	Everything = Features{true, true, true, true, true, true}
	Markovian  = Features{Assembly: true, Scrap: true, Pallets: true}
	Vectorised = Features{Assembly: true, Conveyors: true, AnyTimes: true}
)

func distribution(t T, family core.Family, parameters ...float64) core.Distribution {
	return Must(core.NewDistribution(family, parameters...))(t)
}

// NewPlant draws a line of k stations with buffers of up to the given slots. With assembly it has up to three branches.
func NewPlant(t T, has Features, k, slots int, seed uint64) *core.Line {
	random := rand.New(rand.NewPCG(seed, uint64(k)))
	sometimes := func(allowed bool, chance float64) bool { return random.Float64() < chance && allowed }
	timeOf := func(mean float64) core.Distribution {
		if !has.AnyTimes {
			return distribution(t, core.Gamma, mean, 1)
		}
		return []core.Distribution{
			distribution(t, core.Gamma, mean, 0), distribution(t, core.Gamma, mean, 0.4), distribution(t, core.Lognormal, mean, 0.3),
			distribution(t, core.Uniform, 0.7*mean, 1.3*mean), distribution(t, core.Triangular, 0.7*mean, 0.8*mean, 1.5*mean),
			distribution(t, core.Samples, 0.6*mean, 0.7*mean, 0.8*mean, 1.9*mean),
		}[random.IntN(6)]
	}
	stations, buffers := make([]core.Station, k), make([]int, k-1)
	for i := range stations {
		s := &stations[i]
		if s.Machines = 1; sometimes(true, 0.25) {
			s.Machines = 2
		}
		if sometimes(has.Batches, 0.2) {
			s.Batch = 2 + random.IntN(3)
		}
		s.Work = timeOf((0.8 + 0.3*random.Float64()) * float64(s.Machines*s.BatchSize()))
		if sometimes(true, 0.3) {
			s.MTBF, s.Repair = 40+40*random.Float64(), timeOf(2+4*random.Float64())
		}
		var stops []core.Stop
		if sometimes(true, 0.2) {
			stops = append(stops, core.Stop{Time: timeOf(1.5), MTBF: 25})
		}
		if sometimes(has.AnyTimes && (s.Machines == 1 || has.Batches), 0.2) {
			stops = append(stops, core.Stop{Time: timeOf(6), Parts: 60})
		}
		if s.Stops = Must(core.NewStops(stops...))(t); sometimes(has.Scrap, 0.3) {
			s.Scrap = 0.6 / float64(k) * random.Float64()
		}
		if i < k-1 {
			if buffers[i] = random.IntN(slots + 1); sometimes(has.Conveyors, 0.25) {
				s.Transit, buffers[i] = 0.5+2*random.Float64(), buffers[i]+1
			}
		}
	}
	for _, end := range []int{k/3 - 1, 2*k/3 - 1} {
		if end >= 0 && end < k-2 && sometimes(has.Assembly, 0.7+float64(k)/100) {
			stations[end].Feeds = end + 2 + random.IntN(k-end-2)
		}
	}
	line := Must(Must(core.NewLine(stations))(t).WithBuffers(buffers))(t)
	for pallets, wanted := 1+random.IntN(2*k), sometimes(has.Pallets, 0.5+float64(k)/60); wanted; pallets++ {
		if limited, err := line.WithPallets(pallets + k/10*len(line.MainPath())); err == nil {
			return limited
		}
	}
	return line
}

// DrawPlant is NewPlant for a property test.
func DrawPlant(t *rapid.T, has Features, maxStations, slots int) *core.Line {
	return NewPlant(t, has, rapid.IntRange(2, maxStations).Draw(t, "stations"), slots, rapid.Uint64().Draw(t, "seed"))
}
