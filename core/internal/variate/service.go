package variate

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simd"
)

// A Service draws one station's times: a cycle's work, plus the repairs during it.
// Failures have no memory, so these are independent from cycle to cycle, and one stream
// of them serves all lanes and machines. Times are in the scale of its variate.
type Service struct {
	*variate
	failures    []failure
	changeovers []changeover

	source       simd.Source
	scalar, luck rand.PCG
	exponentials pool

	spareFrom, spareTo int  // draws that the last call made and did not use
	allOnes            bool // constant draws are in place

	Work, Down float64 // the sums of what it has drawn
}

// A stop draws how long a machine stands still.
type stop struct {
	time     *variate
	unit     float64 // turns its draws into the service's scale
	mean, cv float64
	pool     *pool // nil if the time is exponential or constant
}

type failure struct {
	stop
	mtbf, until float64 // working time
	spared      float64 // the chance that a failure costs no time; see Couple
}

type changeover struct {
	stop
	parts int64
}

var standardExponential = &variate{kind: exponential}

// NewService returns one that is not yet seeded. The stops come after exponential working times, or by parts.
func NewService(cycle core.Distribution, stops []core.Stop) Service {
	s := Service{variate: newVariate(cycle)}
	for _, given := range stops {
		time := newVariate(given.Time)
		st := stop{time: time, unit: time.scale / s.scale, mean: given.Time.Mean() / s.scale, cv: given.Time.CV()}
		if time.kind > exponential {
			st.pool = new(pool)
		}
		if given.Parts > 0 {
			s.changeovers = append(s.changeovers, changeover{st, int64(given.Parts)})
		} else {
			s.failures = append(s.failures, failure{stop: st, mtbf: given.MTBF / s.scale})
		}
	}
	return s
}

// Nanoseconds returns about the time of one draw of the given cycle, with its repairs.
func (s *Service) Nanoseconds(cycle core.Distribution) float64 {
	const strike = 10 // nanoseconds
	mean, cv := cycle.Mean()/s.scale, cycle.CV()
	time := [...]float64{constant: 0.02, exponential: 0.55, gamma: min(1+float64(cv*cv), 2.6), lognormal: 0.9, uniform: 0.7, triangular: 1.4, samples: 0.8, weibull: 25}[s.kind]
	for _, f := range s.failures {
		longest := mean * (1 + float64(5*cv))
		time += min(strike*min(longest/f.mtbf, walkingCost+hitCost*mean/f.mtbf), 100)
	}
	return time
}

// Scale returns the time that a draw of 1 stands for.
func (s *Service) Scale() float64 { return s.scale }

// IsConstant reports whether the work takes the same time in every cycle.
func (s *Service) IsConstant() bool { return s.kind == constant }

// Couple makes s, where it fails less often in a cycle than base, meet the same failures and be spared some. The two then stay comparable part by part.
func (s *Service) Couple(base *Service) {
	for i := range min(len(base.failures), len(s.failures)) {
		if f, mtbf := &s.failures[i], base.failures[i].mtbf; f.mtbf > mtbf {
			f.mtbf, f.spared = mtbf, 1-mtbf/f.mtbf
		}
	}
}

// Detach gives a copy of a service its own state.
func (s *Service) Detach() {
	own := func(st *stop) {
		if st.pool != nil {
			st.pool = new(*st.pool)
		}
	}
	s.failures, s.changeovers = slices.Clone(s.failures), slices.Clone(s.changeovers)
	for i := range s.failures {
		own(&s.failures[i].stop)
	}
	for i := range s.changeovers {
		own(&s.changeovers[i].stop)
	}
}

// Seed begins its streams anew.
func (s *Service) Seed(seeds *rand.PCG, room *Scratch) {
	empty := func(st *stop) {
		if st.pool != nil {
			st.pool.left = 0
		}
	}
	s.source.Seed(seeds)
	s.scalar.Seed(seeds.Uint64(), seeds.Uint64())
	s.luck = s.scalar
	s.luck.Seed(s.luck.Uint64(), s.luck.Uint64())
	s.exponentials.left, s.spareFrom, s.spareTo, s.Work, s.Down = 0, 0, 0, 0, 0
	for i := range s.failures {
		f := &s.failures[i]
		empty(&f.stop)
		f.until = f.mtbf * s.exponential(room)
	}
	for i := range s.changeovers {
		empty(&s.changeovers[i].stop)
	}
}

func (s *Service) exponential(room *Scratch) float64 {
	return s.exponentials.next(standardExponential, &s.source, room)
}

// lasting draws the time of a stop.
func (s *Service) lasting(st *stop, room *Scratch) float64 {
	switch st.time.kind {
	case constant:
		return st.unit
	case exponential:
		return st.unit * s.exponential(room)
	}
	return st.unit * st.pool.next(st.time, &s.source, room)
}

// isSpared is small enough to be inlined.
func (s *Service) isSpared(f *failure) bool { return f.spared > 0 && s.isLucky(f.spared) }

//go:noinline
func (s *Service) isLucky(chance float64) bool { return float64(s.luck.Uint64()>>11)*0x1p-53 < chance }

// Draw puts n times, without changeovers, at the front of draws. That has room for a batch more, and is the same in each call.
func (s *Service) Draw(draws []float32, n int, room *Scratch) {
	total, longest := float64(n), float32(1)
	if s.kind != constant {
		ready := copy(draws, draws[s.spareFrom:s.spareTo])
		for ready < n {
			ready += s.fill(draws[ready:][:(n-ready+simd.Batch-1)/simd.Batch*simd.Batch], &s.source, room)
		}
		s.spareFrom, s.spareTo = n, ready
		total, longest = room.survey.Of(draws[:n])
	} else if !s.allOnes {
		copy(draws, room.ones)
		s.allOnes = true
	}
	s.Work += total
	work := draws[:n]
	if len(s.failures) > 1 { // a repair is no working time for the other kinds
		work = append(room.work[:0], work...)
	}
	for i := range s.failures {
		if f := &s.failures[i]; float64(longest) > min(f.mtbf, float64(walkingCost*f.mtbf)+hitCost*total/float64(n)) {
			s.addFrequentRepairs(f, draws, work, room)
		} else {
			s.addRepairs(f, draws, work, float64(longest), room)
		}
	}
}

// What addFrequentRepairs takes for each cycle and for each failure, in the time that addRepairs takes for each strike.
const walkingCost, hitCost = 0.035, 3.5

// addRepairs lays each cycle's work at the start of a cell as long as the longest.
// Failures strike the row of cells as a Poisson process, and count if they hit
// work. That is exact, and takes no time for the cycles that are spared.
func (s *Service) addRepairs(f *failure, draws, works []float32, longest float64, room *Scratch) {
	cells := float64(len(works))
	if f.until >= float64(cells*longest) {
		f.until -= float64(cells * longest)
		return
	}
	at, gap, down := f.until/longest, f.mtbf/longest, 0.0
	last, work := -1, float32(0)
	for pool := &s.exponentials; at < cells; {
		if pool.left < 2 { // taking two at once spares the calls
			pool.left = 0
			pool.refill(standardExponential, &s.source, room)
		}
		pool.left -= 2
		cell, repair, next := int(at), f.unit*float64(pool.draws[pool.left]), float64(gap*float64(pool.draws[pool.left+1]))
		if f.time.kind != exponential {
			repair = s.lasting(&f.stop, room)
		}
		if cell != last { // works may be draws, which the last repair has changed
			last, work = cell, works[cell]
		}
		// The sign of the difference masks the repair, which spares a branch that nobody can predict.
		hit := int64(math.Float64bits(float64((at-float64(cell))*longest)-float64(work))) >> 63
		repair = math.Float64frombits(math.Float64bits(repair) & uint64(hit))
		if at += next; s.isSpared(f) {
			continue
		}
		draws[cell] += float32(repair)
		down += repair
	}
	f.until, s.Down, s.allOnes = (at-cells)*longest, s.Down+down, false
}

// Above these means in one cycle, the repairs' sum is drawn at once, from a gamma
// distribution. That is exact for gamma times, and has the right mean and variance for others.
const manyGammaRepairs, manyRepairs = 20, 1000

// addFrequentRepairs counts the working time to each failure down, by eight cycles at once where none falls among them.
func (s *Service) addFrequentRepairs(f *failure, draws, works []float32, room *Scratch) {
	until := f.until
	for first := 0; first < len(works); first += 8 {
		w := (*[8]float32)(works[first:])
		if sum := float64(((w[0] + w[1]) + (w[2] + w[3])) + ((w[4] + w[5]) + (w[6] + w[7]))); until >= sum {
			until -= sum
			continue
		}
		for i, work := range w {
			if until -= float64(work); until < 0 {
				var down float64
				down, until = s.repairsOf(f, until, room)
				draws[first+i], s.Down = draws[first+i]+float32(down), s.Down+down
			}
		}
	}
	f.until, s.allOnes = until, false
}

// repairsOf returns the repairs of a cycle whose first failure came -until before its end, and the working time to the next.
func (s *Service) repairsOf(f *failure, until float64, room *Scratch) (down, next float64) {
	many := float64(manyRepairs)
	if f.time.kind <= gamma {
		many = manyGammaRepairs
	}
	if -until > many*f.mtbf {
		further := -until / f.mtbf
		failures := 1 + float64(distuv.Poisson{Lambda: min(further, 1e15), Src: &s.scalar}.Rand()*max(1, further/1e15))
		if down, until = failures*f.mean, f.mtbf*s.exponential(room); f.time.kind != constant {
			down = distuv.Gamma{Alpha: failures / (f.cv * f.cv), Beta: 1 / (f.mean * f.cv * f.cv), Src: &s.scalar}.Rand()
		}
		return down * (1 - f.spared), until
	}
	for until < 0 {
		if repair := s.lasting(&f.stop, room); !s.isSpared(f) {
			down += repair
		}
		until += float64(f.mtbf * s.exponential(room))
	}
	return down, until
}

// AddChangeovers adds those of a single machine to some steps' draws, given the parts that each lane had made before.
func (s *Service) AddChangeovers(draws []float32, steps int, made *[simd.Lanes]int64, room *Scratch) {
	for i := range s.changeovers {
		c := &s.changeovers[i]
		for lane, before := range made {
			for step := c.parts - 1 - before%c.parts; step < int64(steps); step += c.parts {
				down := s.lasting(&c.stop, room)
				draws[step*simd.Lanes+int64(lane)] += float32(down)
				s.Down, s.allOnes = s.Down+down, false
			}
		}
	}
}
