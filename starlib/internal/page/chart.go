package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/starline-lab/starline/starlib/internal/render"
)

// The plot's area within a picture of 520 by 300.
const left, right, top, bottom = 62.0, 505.0, 24.0, 252.0

// A Chart is throughput against slots or money, in the picture's coordinates.
type Chart struct {
	Curve           string
	Columns, Rows   []Tick
	Steps           []Spot
	Today, Proposal *Spot
	Ceiling, Target float64 // 0 for none
}

// A Tick is a value on an axis.
type Tick struct {
	At    float64
	Label string
}

// A Spot is a point.
type Spot struct{ X, Y float64 }

// Chart lays out the curve.
func (p *Page) Chart() (c Chart) {
	points := append(slices.Clone(p.Curve), p.Proposal)
	if p.Today != nil {
		points = append(points, *p.Today)
	}
	most, low, high := 1.0, math.Inf(1), p.Ceiling
	for _, point := range points {
		most, low, high = max(most, point.At), min(low, point.Throughput), max(high, point.Throughput)
	}
	if p.Steps != nil { // room for their numbers
		high += max(high-low, 0.02*high) / 8
	}
	low = min(low, cmp.Or(p.Target, low))
	low = max(low-max(0.1*(high-low), 0.02*high), 0)
	x := func(slots float64) float64 { return left + (right-left-20)*slots/most }
	y := func(throughput float64) float64 { return bottom - (bottom-top)*(throughput-low)/(high-low) }
	for n, point := range p.Curve {
		if p.Steps != nil { // less money than a step takes is only known to buy the one before
			c.Steps = append(c.Steps, Spot{x(point.At), y(point.Throughput)})
			c.Curve += fmt.Sprintf("%.1f,%.1f ", x(point.At), c.Steps[max(n-1, 0)].Y)
		}
		c.Curve += fmt.Sprintf("%.1f,%.1f ", x(point.At), y(point.Throughput))
	}
	c.Columns, c.Rows = ticks(0, most, 1, x), ticks(low, high, 0, y)
	if p.Ceiling > 0 {
		c.Ceiling = y(p.Ceiling)
	}
	if c.Proposal = (&Spot{x(p.Proposal.At), y(p.Proposal.Throughput)}); p.Today != nil {
		c.Today = &Spot{x(p.Today.At), y(p.Today.Throughput)}
	}
	if p.Target > 0 {
		c.Target = y(p.Target)
	}
	return c
}

// ticks returns three to seven round values, at least finest apart.
func ticks(low, high, finest float64, at func(float64) float64) (ticks []Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/7)))
	for i := 0; step < max((high-low)/7, finest); i++ {
		step *= []float64{2, 2.5, 2}[i%3]
	}
	for n := math.Ceil(low / step); n*step <= high; n++ {
		ticks = append(ticks, Tick{at(n * step), render.Digits(n*step, 7)})
	}
	return ticks
}
