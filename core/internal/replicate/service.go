package replicate

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simd"
)

type kind int

const (
	constant kind = iota
	exponential
	gamma
)

// leastCV is the resolution of a float32 draw, with room to spare. A time that varies less is constant.
const leastCV = 1e-6

// A service draws one station's times: a part's work, plus the repairs during
// it. Failures have no memory, so these are independent from part to part, and
// one stream of them serves all lanes and machines.
type service struct {
	kind       kind
	shape      simd.Shape
	boost      float32 // for a shape below 1, minus its reciprocal
	scale      float64 // the unit of the draws, and of all times below
	mtbf, mttr float64 // 0 for never

	source       simd.Source
	scalar       rand.PCG
	pool         [simd.Batch]float32 // exponential variates
	pooled       int
	untilFailure float64 // working time

	spareFrom, spareTo int  // draws that the last call made and did not use
	allOnes            bool // constant draws are in place
	work, down         float64
}

func newService(station core.Station) service {
	s := service{scale: station.Time}
	switch {
	case station.CV == 1:
		s.kind = exponential
	case station.CV >= leastCV:
		// A gamma variate of shape k is one of shape k+1, times a uniform one to the power 1/k.
		shape, shrink := 1/(station.CV*station.CV), 1.0
		if shape < 1 {
			s.boost, shrink, shape = float32(-1/shape), shape/(shape+1), shape+1
		}
		var mean float64
		s.shape, mean = simd.NewShape(shape)
		s.kind, s.scale = gamma, station.Time/(mean*shrink)
	}
	if station.Fails() {
		s.mtbf, s.mttr = station.MTBF/s.scale, station.MTTR/s.scale
	}
	return s
}

// scratch is the room that all of a sampler's services share.
type scratch struct {
	bits      []uint32
	exponents []float32
	ones      []float32
	survey    simd.Survey
}

func (s *service) seed(seeds *rand.PCG, room *scratch) {
	s.source.Seed(seeds)
	s.scalar.Seed(seeds.Uint64(), seeds.Uint64())
	s.pooled, s.spareFrom, s.spareTo, s.work, s.down = 0, 0, 0, 0, 0
	if s.mtbf > 0 {
		s.untilFailure = s.mtbf * s.exponential(room)
	}
}

// draw puts n times at the front of draws, which has room for a batch more and is the same in each call.
func (s *service) draw(draws []float32, n int, room *scratch) {
	work, longest := float64(n), float32(1)
	if s.kind != constant {
		ready := copy(draws, draws[s.spareFrom:s.spareTo])
		for ready < n {
			ready += s.drawWork(draws[ready:][:(n-ready+simd.Batch-1)/simd.Batch*simd.Batch], room)
		}
		s.spareFrom, s.spareTo = n, ready
		work, longest = room.survey.Of(draws[:n])
	} else if !s.allOnes {
		copy(draws, room.ones)
		s.allOnes = true
	}
	if s.work += work; s.mtbf > 0 {
		s.addRepairs(draws[:n], float64(longest), room)
	}
}

// drawWork fills the front of dst, which is whole batches, and returns how much of it.
func (s *service) drawWork(dst []float32, room *scratch) int {
	bits := func() []uint32 {
		s.source.Bits(room.bits[:len(dst)])
		return room.bits
	}
	if s.kind == exponential {
		simd.Exponential(dst, bits())
		return len(dst)
	}
	simd.Normal(dst, bits())
	accepted := simd.Gamma(dst, bits(), &s.shape)
	if s.boost != 0 {
		simd.Exponential(room.exponents[:len(dst)], bits())
		simd.ScaleByExp(dst, room.exponents, s.boost)
	}
	return accepted
}

func (s *service) exponential(room *scratch) float64 {
	if s.pooled == 0 {
		s.refill(room)
	}
	s.pooled--
	return float64(s.pool[s.pooled])
}

func (s *service) refill(room *scratch) {
	s.source.Bits(room.bits[:simd.Batch])
	simd.Exponential(s.pool[:], room.bits)
	s.pooled = simd.Batch
}

// addRepairs lays each part's work at the start of a cell as long as the longest.
// Failures strike the row of cells as a Poisson process, and count if they hit
// work. That is exact, and takes no time for the parts that are spared.
func (s *service) addRepairs(draws []float32, longest float64, room *scratch) {
	if longest > s.mtbf {
		s.addFrequentRepairs(draws, room)
		return
	}
	cells := float64(len(draws))
	if s.untilFailure >= float64(cells*longest) {
		s.untilFailure -= float64(cells * longest)
		return
	}
	at, gap, down := s.untilFailure/longest, s.mtbf/longest, 0.0
	last, work := -1, float32(0)
	for ; at < cells; at += float64(gap * s.exponential(room)) {
		cell := int(at)
		if cell != last {
			last, work = cell, draws[cell]
		}
		// The sign of the difference masks the repair, which spares a branch that nobody can predict.
		hit := int64(math.Float64bits(float64((at-float64(cell))*longest)-float64(work))) >> 63
		repair := math.Float64frombits(math.Float64bits(s.mttr*s.exponential(room)) & uint64(hit))
		draws[cell] += float32(repair)
		down += repair
	}
	s.untilFailure, s.down, s.allOnes = (at-cells)*longest, s.down+down, false
}

// manyFailures is the mean in one part above which they are drawn all at once.
const manyFailures = 20

func (s *service) addFrequentRepairs(draws []float32, room *scratch) {
	for i, work := range draws {
		s.untilFailure -= float64(work)
		repairs := 0.0
		if further := -s.untilFailure / s.mtbf; further > manyFailures {
			failures := 1 + float64(distuv.Poisson{Lambda: min(further, 1e15), Src: &s.scalar}.Rand()*max(1, further/1e15))
			repairs, s.untilFailure = distuv.Gamma{Alpha: failures, Beta: 1, Src: &s.scalar}.Rand(), s.mtbf*s.exponential(room)
		}
		for s.untilFailure < 0 {
			repairs += s.exponential(room)
			s.untilFailure += float64(s.mtbf * s.exponential(room))
		}
		down := float64(repairs * s.mttr)
		draws[i], s.down = work+float32(down), s.down+down
	}
	s.allOnes = false
}
