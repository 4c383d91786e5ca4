package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
)

// A service draws one station's processing and repair times.
type service struct {
	source rand.PCG
	random *rand.Rand

	mean, shape float64 // shape is 1/cv², or 0 for a constant time
	d, c        float64 // Marsaglia and Tsang's constants for shape

	mtbf, mttr   float64
	untilFailure float64 // working time; the machines share it, as it has no memory
}

// manyFailures is the mean per part above which they are drawn all at once.
const manyFailures = 20

func (s *service) init(station core.Station, seed1, seed2 uint64) {
	s.source.Seed(seed1, seed2)
	s.random, s.mean, s.untilFailure = rand.New(&s.source), station.Time, math.Inf(1)
	if station.CV > 1e-9 {
		s.shape = 1 / (station.CV * station.CV)
		if s.d = s.shape - 1.0/3; s.shape < 1 {
			s.d++
		}
		s.c = 1 / math.Sqrt(9*s.d)
	}
	if station.Fails() {
		s.mtbf, s.mttr = station.MTBF, station.MTTR
		s.untilFailure = s.mtbf * s.random.ExpFloat64()
	}
}

// gamma returns a processing time by the method of Marsaglia and Tsang (2000).
// Unlike distuv.Gamma it keeps its constants between the many draws.
func (s *service) gamma() float64 {
	for {
		x := s.random.NormFloat64()
		v := 1 + s.c*x
		if v <= 0 {
			continue
		}
		v, x = v*v*v, x*x
		if u := s.random.Float64(); u < 1-0.0331*x*x || math.Log(u) < x/2+s.d*(1-v+math.Log(v)) {
			if s.shape < 1 {
				v *= math.Exp(-s.random.ExpFloat64() / s.shape)
			}
			return s.mean * s.d * v / s.shape
		}
	}
}

// repairs returns the time lost to the failures that untilFailure has passed.
func (s *service) repairs() (down float64) {
	if further := -s.untilFailure / s.mtbf; further > manyFailures {
		failures := 1 + distuv.Poisson{Lambda: min(further, 1e15), Src: &s.source}.Rand()*max(1, further/1e15)
		s.untilFailure = s.mtbf * s.random.ExpFloat64()
		return s.mttr * distuv.Gamma{Alpha: failures, Beta: 1, Src: &s.source}.Rand()
	}
	for s.untilFailure < 0 {
		down += s.mttr * s.random.ExpFloat64()
		s.untilFailure += s.mtbf * s.random.ExpFloat64()
	}
	return down
}
