package search

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/region"
	"github.com/starline-lab/starline/core/internal/stretch"
)

// A Key names what a search allocates.
type Key string

// The keys.
const (
	Buffers  Key = "buffers"
	Machines Key = "machines"
	Rates    Key = "rates"
	Times    Key = "times"
)

// A Design has the slots of each buffer, and each station's values for the pools that vary.
type Design map[Key][]float64

// A Space is what a search chooses from. Its vectors hold the slots, and then each station's steps of each pool.
type Space struct {
	regions region.Product
	line    *core.Line
	keys    []Key // of the regions
	steps   []float64
}

// Space returns the problem's.
func (p Problem) Space() (*Space, error) {
	slots, err := p.region()
	if err != nil {
		return nil, err
	}
	s := &Space{region.Product{slots}, p.Line, []Key{Buffers}, []float64{1}}
	for _, key := range slices.Sorted(maps.Keys(p.Vary)) {
		pool, err := p.Vary[key].region(key, p.Line)
		if s.regions, s.keys, s.steps = append(s.regions, pool), append(s.keys, key), append(s.steps, p.Vary[key].Step); err != nil {
			return nil, core.ParamErrorf("vary", "%s: %w", key, err)
		}
	}
	if slices.Contains(s.keys, Rates) && slices.Contains(s.keys, Times) {
		return nil, core.ParamErrorf("vary", "give rates or times, not both")
	}
	return s, nil
}

func (s *Space) varies() bool { return len(s.regions) > 1 }

func (s *Space) slots(vector []int) []int { return s.regions.Part(vector, 0) }

// part returns the steps of a pool in a vector, with its region, or nil.
func (s *Space) part(vector []int, key Key) ([]int, region.Region) {
	if n := slices.Index(s.keys, key); n >= 0 {
		return s.regions.Part(vector, n), s.regions[n]
	}
	return nil, region.Region{}
}

// value returns so many steps of pool n. Seven steps of 0.01 are 0.07 to the last digit.
func (s *Space) value(n, steps int) float64 {
	if perUnit := inSteps(1, s.steps[n]); perUnit == math.Trunc(perUnit) && perUnit > 0 {
		return float64(steps) / perUnit
	}
	return float64(steps) * s.steps[n]
}

// Design returns what a vector stands for, or nil if only the slots vary.
func (s *Space) Design(vector []int) Design {
	if !s.varies() {
		return nil
	}
	d := Design{}
	for n, key := range s.keys {
		for _, steps := range s.regions.Part(vector, n) {
			d[key] = append(d[key], s.value(n, steps))
		}
	}
	return d
}

// Vector returns that of a design. What the design leaves out is as in the other vector or, if that is nil, even.
func (s *Space) Vector(d Design, other []int) ([]int, error) {
	vector := slices.Clone(other)
	if other == nil {
		vector = s.regions.Even()
	}
	for _, key := range slices.Sorted(maps.Keys(d)) {
		n := slices.Index(s.keys, key)
		if n < 0 {
			return nil, fmt.Errorf("%q does not vary; the keys are %q", key, s.keys)
		}
		part := s.regions.Part(vector, n)
		if len(d[key]) != len(part) {
			return nil, fmt.Errorf("%s: got %d values, want %d", key, len(d[key]), len(part))
		}
		for i, value := range d[key] {
			steps := inSteps(value, s.steps[n])
			if part[i] = int(steps); float64(part[i]) != steps || math.Abs(steps) > core.MaxSlots {
				return nil, fmt.Errorf("%s: got %g, want a multiple of %g", key, value, s.steps[n])
			}
		}
	}
	return vector, nil
}

// checkTotal returns an error for param unless a vector has the totals.
func (s *Space) checkTotal(param string, vector []int) error {
	if !s.varies() {
		return checkTotal(s.regions[0], param, s.line, vector)
	} else if want := s.line.NumBuffers() + (len(s.keys)-1)*s.line.Len(); len(vector) != want {
		return core.ParamErrorf(param, "got %d values, want %d", len(vector), want)
	}
	for n, key := range s.keys {
		if total := core.Slots(s.regions.Part(vector, n)); total != s.regions[n].Slots {
			return core.ParamErrorf(param, "the %s add up to %g, not to %g", key, s.value(n, total), s.value(n, s.regions[n].Slots))
		}
	}
	return nil
}

// checkWithin is checkTotal with the bounds.
func (s *Space) checkWithin(param string, vector []int) error {
	if !s.varies() {
		return checkWithin(s.regions[0], param, s.line, vector)
	} else if err := s.checkTotal(param, vector); err != nil || s.regions.Holds(vector) {
		return err
	}
	return core.ParamErrorf(param, "some value is outside its bounds")
}

// lineOf returns the line of a vector. A distribution keeps its shape.
func (s *Space) lineOf(vector []int) (*core.Line, error) {
	if !s.varies() {
		return s.line, nil
	}
	spec := s.line.Spec()
	for n := 1; n < len(s.keys); n++ {
		for i, steps := range s.regions.Part(vector, n) {
			station, value := stretch.Station{Station: &spec.Stations[i]}, s.value(n, steps)
			switch isPlain := station.Work.IsZero() && station.Products.IsZero(); {
			case s.keys[n] == Machines:
				station.Machines = int(value)
			case s.keys[n] == Rates && isPlain:
				station.Rate, station.Time = value, 0
			case s.keys[n] == Rates:
				station.Cycles(station.Rate/value, 1)
			case isPlain:
				station.Rate, station.Time = 0, value
			default:
				station.Cycles(value/station.Time, 1)
			}
		}
	}
	return spec.Line()
}
