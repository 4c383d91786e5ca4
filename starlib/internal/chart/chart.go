// Package chart draws results in the terminal, and as PNG, SVG and PDF.
package chart

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// A Chart is curves, or bars that stack.
type Chart struct {
	Title, XLabel, YLabel string
	LogX, LogY            bool
	Bars                  bool     // every series then has a point at each of x = 0, 1, ...
	Categories            []string // the names of x = 0, 1, ..., if x is not a quantity
	Series                []Series
}

// A Series is one entry of the legend, with its points by rising x.
type Series struct {
	Name   string
	Points []Point
}

// A Point has an error bar of the given half-width, if that is positive.
type Point struct{ X, Y, Error float64 }

// Allocation returns the chart of a solution's buffers.
func Allocation(s *search.Solution) *Chart {
	c := bars(s.Evaluation.Line, min(len(s.Buffers), s.Evaluation.Line.Len()), "buffer after station", "slots")
	if line := s.Evaluation.Line; line.NamesBuffers() {
		c.XLabel, c.Categories = "buffer", nil
		for _, name := range line.BufferNames() {
			c.Categories = append(c.Categories, render.Printable(name))
		}
	}
	c.Title = fmt.Sprintf("%s: throughput %.6g%s by %s", s.Method, s.Throughput, per(s.Evaluation.Line), s.Evaluator)
	c.addBars("", len(s.Buffers), func(i int) float64 { return float64(s.Buffers[i]) })
	return c
}

// Shares returns the chart of how each station spends its time.
func Shares(e *core.Evaluation) *Chart {
	c := bars(e.Line, len(e.Busy), "station", "share of time")
	c.Title = fmt.Sprintf("throughput %.6g%s by %s", e.Throughput, per(e.Line), e.Method)
	for n, shares := range [][]float64{e.Busy, e.Blocked, e.Starved, e.Down, e.Waiting, e.Resting} {
		const alwaysShown = 3
		if name := [...]string{"busy", "blocked", "starved", "down", "waiting", "resting"}[n]; n < alwaysShown || slices.ContainsFunc(shares, func(share float64) bool { return share > 0 }) {
			c.addBars(name, len(shares), func(i int) float64 { return shares[i] })
		}
	}
	return c
}

func per(line *core.Line) string {
	if line.TimeUnit() == "" {
		return ""
	}
	return " per " + line.TimeUnit()
}

func bars(line *core.Line, n int, xLabel, yLabel string) *Chart {
	c := &Chart{Bars: true, XLabel: xLabel, YLabel: yLabel}
	for i := range n {
		c.Categories = append(c.Categories, render.StationName(line, i))
	}
	return c
}

func (c *Chart) addBars(name string, n int, height func(int) float64) {
	series := Series{Name: name}
	for i := range n {
		series.Points = append(series.Points, Point{X: float64(i), Y: height(i)})
	}
	c.Series = append(c.Series, series)
}

// Prepare must come before drawing. It drops the points that a log scale cannot
// show, and returns how many.
func (c *Chart) Prepare() (dropped int, err error) {
	if c.Bars && c.LogY || c.Categories != nil && c.LogX {
		return 0, errors.New("bars and names cannot have a log scale")
	}
	left := 0
	for i := range c.Series {
		s := &c.Series[i]
		dropped += len(s.Points)
		s.Points = slices.DeleteFunc(s.Points, func(p Point) bool { return c.LogX && p.X <= 0 || c.LogY && p.Y <= 0 })
		dropped, left = dropped-len(s.Points), left+len(s.Points)
	}
	if left == 0 && dropped > 0 {
		return 0, errors.New("a log scale needs positive values, and there are none")
	} else if left == 0 {
		return 0, errors.New("there are no points to plot")
	}
	return dropped, nil
}

// errorBar returns the ends of p's error bar, kept positive on a log scale.
func (c *Chart) errorBar(p Point) (low, high float64) {
	if c.LogY {
		return max(p.Y-p.Error, p.Y/10), p.Y + p.Error
	}
	return p.Y - p.Error, p.Y + p.Error
}

// An axis is the range of one coordinate, with a margin round the data.
type axis struct {
	low, high float64
	log       bool
	whole     bool // all data are whole numbers
}

func (c *Chart) axes() (x, y axis) {
	x = axis{math.Inf(1), math.Inf(-1), c.LogX, true}
	y = axis{math.Inf(1), math.Inf(-1), c.LogY, true}
	stacked := make([]float64, len(c.Categories))
	for _, s := range c.Series {
		for i, p := range s.Points {
			low, high := c.errorBar(p)
			if c.Bars {
				stacked[i] += p.Y
				low, high = 0, stacked[i]
			}
			x.include(p.X, p.X)
			y.include(low, high)
		}
	}
	if c.Categories != nil {
		x.low, x.high = -0.5, float64(len(c.Categories))-0.5
	} else {
		x.widen(0.02)
	}
	if !c.Bars {
		y.widen(0.04)
	} else if y.high == 0 {
		y.high = 1
	}
	return x, y
}

func (a *axis) include(low, high float64) {
	a.low, a.high, a.whole = min(a.low, low), max(a.high, high), a.whole && high == math.Trunc(high)
}

func (a *axis) widen(share float64) {
	if a.log {
		factor := max(math.Pow(a.high/a.low, share), 1.02)
		a.low, a.high = a.low/factor, a.high*factor
		return
	}
	margin := share * (a.high - a.low)
	if size := max(math.Abs(a.low), math.Abs(a.high)); size == 0 {
		margin = 1
	} else if margin < 1e-10*size {
		margin = share * size
	}
	a.low, a.high = a.low-margin, a.high+margin
}

// fraction returns how far along the axis a value lies.
func (a axis) fraction(value float64) float64 {
	if a.log {
		return math.Log(value/a.low) / math.Log(a.high/a.low)
	}
	return (value - a.low) / (a.high - a.low)
}

type tick struct {
	value float64
	label string
}

// ticks returns at most about the given number of round values, or of categories.
func (a axis) ticks(most int, categories []string) (ticks []tick) {
	if a.log && a.high/a.low >= 10 {
		first, last := math.Floor(math.Log10(a.low)), math.Log10(a.high)
		multiples := []float64{1}
		if 3*(last-first) <= float64(most)+2 {
			multiples = []float64{1, 2, 5}
		}
		for power := first; power <= last; power += math.Ceil((last - first) / float64(most)) {
			for _, multiple := range multiples {
				if value := multiple * math.Pow10(int(power)); value >= a.low && value <= a.high {
					ticks = append(ticks, tick{value, strconv.FormatFloat(value, 'g', 8, 64)})
				}
			}
		}
		return ticks
	}
	rough := (a.high - a.low) / float64(most)
	if a.whole && a.high-a.low >= 1 {
		rough = max(rough, 1)
	}
	unit := math.Pow10(int(math.Floor(math.Log10(rough))))
	step := unit * []float64{1, 2, 5, 10}[slices.IndexFunc([]float64{1, 2, 5, 11}, func(m float64) bool { return m*unit >= rough })]
	for n := math.Ceil(a.low / step); n*step <= a.high+1e-9*step && len(ticks) <= 2*most; n++ {
		if n == 0 {
			n = 0 // not -0
		}
		t := tick{n * step, strconv.FormatFloat(n*step, 'g', 11, 64)}
		if categories != nil {
			t.label = categories[int(t.value)]
		}
		ticks = append(ticks, t)
	}
	return ticks
}

// categoryWidth is the most columns of a category's label.
const categoryWidth = 16

// shortened returns names that are printable, at most so wide, and still tell apart.
func shortened(names []string, width int) []string {
	if names == nil {
		return nil
	}
	printable := make([]string, len(names))
	for i, name := range names {
		printable[i] = render.Printable(name)
	}
	return render.TruncateApart(printable, width)
}

func (c *Chart) seriesNames() (names []string) {
	for _, s := range c.Series {
		names = append(names, s.Name)
	}
	return names
}
