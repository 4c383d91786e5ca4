package search

import (
	"context"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/flow"
	"github.com/starline-lab/starline/core/internal/region"
)

// startDesign leaves in the tracker the best of some layouts that are known to do well. The machines go where the capacity is least or, if
// the work can follow them, all extra ones to one station (Hillier and So, 1996). Stations with more machines are loaded more, by a power.
func (t *tracker) startDesign() error {
	const allEnds = 8 // stations, up to which any may get the extra machines
	s := t.run.space
	layouts, powers := [][]int{s.withMachines(-1)}, []float64{1}
	if last := s.line.Len() - 1; slices.Contains(s.keys, Machines) && len(s.keys) > 2 {
		for i := range s.line.Len() {
			if last < allEnds || i == 0 || i == last || i == last/2 {
				layouts = append(layouts, s.withMachines(i))
			}
		}
		powers = []float64{1.15, 1, 1.04, 1.08, 1.11, 1.2, 1.3, 1.45}
	}
	for _, layout := range layouts {
		for _, power := range powers {
			vector, err := s.balanced(t.run.timed, layout, power)
			if err == nil && t.count == 0 {
				_, err = t.first(vector)
			} else if err == nil {
				_, err = t.try(vector, t.best.value)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// withMachines returns an even vector in which the extra machines go first to a station, unless that is -1, and then to the least capacity.
func (s *Space) withMachines(first int) []int {
	vector := s.regions.Even()
	machines, pool := s.part(vector, Machines)
	line, err := s.lineOf(vector)
	if machines == nil || err != nil {
		return vector
	}
	each := line.Capacities()
	for i := range each {
		each[i] /= float64(machines[i])
	}
	left := pool.Slots - core.Slots(pool.Lower)
	if copy(machines, pool.Lower); first >= 0 {
		machines[first], left = pool.Upper[first], left-(pool.Upper[first]-pool.Lower[first])
	}
	shape := region.Region{Slots: pool.Slots, Lower: machines, Upper: pool.Upper}.Shape(func(i int, factor float64) float64 { return factor * slices.Max(each) / each[i] })
	if left > 0 {
		copy(machines, pool.RoundNearest(shape))
	}
	return vector
}

// balanced returns a layout with times or rates that give its stations equal capacities, but for a power of their machines, and with slots that suit those.
func (s *Space) balanced(ctx context.Context, layout []int, power float64) ([]int, error) {
	vector := slices.Clone(layout)
	line, err := s.lineOf(vector)
	for key, sign := range map[Key]float64{Times: 1, Rates: -1} { // of which at most one varies
		if steps, pool := s.part(vector, key); steps != nil && err == nil {
			weights := line.Capacities()
			for i, station := range line.Stations() {
				weights[i] = math.Pow(weights[i]*station.Time*math.Pow(float64(station.Machines), power-1), sign)
			}
			least := slices.Min(weights)
			copy(steps, pool.RoundNearest(pool.Shape(func(i int, factor float64) float64 { return factor * weights[i] / least })))
			line, err = s.lineOf(vector)
		}
	}
	if err == nil {
		copy(vector, guess(ctx, s.regions[0], flow.NewModel(line)))
	}
	return vector, err
}
