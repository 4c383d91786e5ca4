// Package variate draws the times of cycles and stops, many at once.
package variate

import (
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simd"
)

type kind int

const (
	constant kind = iota
	exponential
	gamma
	lognormal
	uniform
	triangular
	samples
	weibull
)

// LeastCV is the resolution of a float32 draw, with room to spare. A time that varies less is constant.
const LeastCV = 1e-6

// A variate says how to draw from a distribution, in multiples of a scale. It is immutable.
type variate struct {
	kind  kind
	scale float64

	shape simd.Shape
	boost float32 // for a gamma shape below 1, minus its reciprocal

	sigma            float32 // of a lognormal time's logarithm
	low, rise, width float32 // of a range; rise is from low to the mode
	values           []float32
	power            float64 // that makes an exponential time a Weibull one
}

func newVariate(d core.Distribution) *variate {
	v, cv := &variate{scale: d.Mean()}, d.CV()
	if cv < LeastCV {
		return v
	}
	p := d.Parameters()
	switch d.Family() {
	case core.Gamma:
		if v.kind = exponential; cv == 1 {
			break
		}
		// A gamma variate of shape k is one of shape k+1, times a uniform one to the power 1/k.
		shape, shrink := 1/(cv*cv), 1.0
		if shape < 1 {
			v.boost, shrink, shape = float32(-1/shape), shape/(shape+1), shape+1
		}
		var mean float64
		v.shape, mean = simd.NewShape(shape)
		v.kind, v.scale = gamma, d.Mean()/(mean*shrink)
	case core.Lognormal:
		v.kind, v.sigma, v.scale = lognormal, float32(math.Sqrt(math.Log1p(cv*cv))), d.Mean()/math.Hypot(1, cv)
	case core.Weibull:
		v.kind, v.power, v.scale = weibull, 1/p[1], d.Mean()/math.Gamma(1+1/p[1])
	case core.Uniform:
		v.kind, v.low, v.width = uniform, float32(p[0]/v.scale), float32((p[1]-p[0])/v.scale)
	case core.Triangular:
		v.kind, v.low, v.rise, v.width = triangular, float32(p[0]/v.scale), float32((p[1]-p[0])/v.scale), float32((p[2]-p[0])/v.scale)
	case core.Samples:
		v.kind = samples
		for _, value := range p {
			v.values = append(v.values, float32(value/v.scale))
		}
	}
	return v
}

// Scratch is the room that all of a sampler's draws share.
type Scratch struct {
	bits              []uint32
	other, work, ones []float32
	survey            simd.Survey
}

// NewScratch returns room for so many draws at once.
func NewScratch(most int) *Scratch {
	return &Scratch{bits: make([]uint32, most), other: make([]float32, most), work: make([]float32, most), ones: slices.Repeat([]float32{1}, most)}
}

// fill fills the front of dst, which is whole batches, and returns how much of it.
func (v *variate) fill(dst []float32, source *simd.Source, room *Scratch) int {
	bits := func() []uint32 {
		source.Bits(room.bits[:len(dst)])
		return room.bits[:len(dst)]
	}
	switch v.kind {
	case constant:
		copy(dst, room.ones)
	case exponential:
		simd.Exponential(dst, bits())
	case gamma:
		simd.Normal(dst, bits())
		accepted := simd.Gamma(dst, bits(), &v.shape)
		if v.boost != 0 {
			simd.Exponential(room.other[:len(dst)], bits())
			simd.ScaleByExp(dst, room.other, v.boost)
		}
		return accepted
	case lognormal:
		simd.Normal(room.other[:len(dst)], bits())
		copy(dst, room.ones)
		simd.ScaleByExp(dst, room.other, v.sigma)
	case weibull:
		simd.Exponential(dst, bits())
		for i, x := range dst {
			dst[i] = float32(math.Pow(float64(x), v.power))
		}
	case uniform:
		low, unit := v.low, v.width*0x1p-32
		for i, random := range bits() {
			dst[i] = low + float32(float32(random)*unit)
		}
	case triangular:
		// The lesser of two uniform numbers and the greater, weighted by the two sides, are triangular.
		low, fall, rise := v.low, (v.width-v.rise)*0x1p-16, v.rise*0x1p-16
		low += float32(v.width * 0x1p-17) // the middle of the last of 16 bits
		for i, random := range bits() {
			a, b := random>>16, random&math.MaxUint16
			dst[i] = low + float32(float32(min(a, b))*fall) + float32(float32(max(a, b))*rise)
		}
	case samples:
		values := v.values
		for i, random := range bits() {
			dst[i] = values[uint64(random)*uint64(len(values))>>32]
		}
	}
	return len(dst)
}

// A pool hands out draws one by one.
type pool struct {
	draws [simd.Batch]float32
	left  int
}

func (p *pool) next(v *variate, source *simd.Source, room *Scratch) float64 {
	if p.left == 0 {
		p.refill(v, source, room)
	}
	p.left--
	return float64(p.draws[p.left])
}

func (p *pool) refill(v *variate, source *simd.Source, room *Scratch) {
	for p.left == 0 {
		p.left = v.fill(p.draws[:], source, room)
	}
}
