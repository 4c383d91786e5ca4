// Package stretch multiplies the times of a station by factors.
package stretch

import (
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
)

// A Station is one that is being changed. A time that would leave the valid range stays as it is.
type Station struct{ *core.Station }

// Scale changes a mean, and its distribution if it has one.
func (Station) Scale(mean *float64, d *core.Distribution, factor float64) {
	if scaled, err := d.Scaled(factor); err == nil {
		*mean, *d = *mean*factor, scaled
	}
}

// Cycles changes the mean and the cv of every product's cycle.
func (s Station) Cycles(mean, cv float64) {
	s.Scale(&s.Time, &s.Work, mean)
	s.Rate, s.CV, s.Work = 0, min(s.CV*cv, core.MaxCV), widened(s.Work, cv)
	times := s.Products.Items()
	for n := range times {
		s.Scale(&times[n].Time, &times[n].Work, mean)
		times[n].Work = widened(times[n].Work, cv)
	}
	s.Products = core.ListOf(times...)
}

// FurtherStops changes the times between the further failures, and the lengths of all further stops but breaks.
func (s Station) FurtherStops(between, length float64) {
	stops := s.Stops.List()
	for n := range stops {
		if stop := &stops[n]; stop.Every == 0 {
			s.Scale(&stop.MTBF, &stop.Uptime, between)
			s.Scale(new(float64), &stop.Time, length)
		}
	}
	if changed, err := core.NewStops(stops...); err == nil {
		s.Stops = changed
	}
}

// widened returns a distribution of the same mean, with its cv times a factor. It becomes a gamma if its own family would reach below zero.
func widened(d core.Distribution, factor float64) core.Distribution {
	if d.IsZero() || factor == 1 {
		return d
	}
	family, p, cv := d.Family(), d.Parameters(), min(d.CV()*factor, core.MaxCV)
	switch family {
	case core.Gamma, core.Lognormal:
		p[1] = cv
	case core.Weibull: // whose cv is nearly a power of its shape
		for range 4 {
			if next, err := core.NewDistribution(family, p...); err == nil {
				p[1] *= math.Pow(next.CV()/cv, 0.9)
			}
		}
	default:
		for i := range p {
			p[i] = d.Mean() + float64(factor*(p[i]-d.Mean()))
		}
	}
	wider, err := core.NewDistribution(family, p...)
	if err != nil {
		wider, _ = core.NewDistribution(core.Gamma, d.Mean(), cv) // both are valid
	}
	return wider
}

// Thinned returns a few thousand samples in place of more: the means of equal shares of them, in order.
func Thinned(d core.Distribution) core.Distribution {
	const most = 2048
	if d.Family() != core.Samples || len(d.Parameters()) <= most {
		return d
	}
	values, means := slices.Sorted(slices.Values(d.Parameters())), make([]float64, most)
	for i, x := range values { // each reaches over one share, or into the next
		from, to := float64(i)*most/float64(len(values)), float64(i+1)*most/float64(len(values))
		cut := min(math.Floor(from)+1, to)
		means[int(from)] += float64(x * (cut - from))
		means[min(int(from)+1, most-1)] += float64(x * (to - cut))
	}
	few, _ := core.NewDistribution(core.Samples, means...) // its mean is that of d
	return few
}
