package replicate

import (
	"context"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/simd"
	"github.com/starline-lab/starline/core/internal/variate"
)

// A Variant is a run of a line that differs from another in one station, or in its buffers.
type Variant struct {
	Simulator Simulator // from Coupled
	Station   int
	Run       Run

	// Luck is by how much more than on average the change has relieved the station's machines. It stays zero unless times are shared.
	Luck *simd.Row
}

// Coupled returns the model of a line that differs from m's in one station. Where that fails less often
// in a cycle, it meets the same failures and is spared some, so the two stay comparable part by part.
func (m *Model) Coupled(line *core.Line, station int) Simulator {
	if line == m.Line {
		return m
	}
	other := NewModel(line)
	if m.Shares(other) {
		other.services[station].Couple(&m.services[station])
	} else if m.plan != nil && other.plan != nil {
		other.plan.Couple(m.plan, station)
	}
	return other
}

// Shares reports whether the other's runs can use m's times for all stations but one.
func (m *Model) Shares(other Simulator) bool {
	model, ok := other.(*Model)
	return ok && m.Vectorised() && model.Vectorised()
}

// AdvanceVariants is Advance for variants of the sampler's line. Those that share its times draw only their own station's.
func (s *Sampler) AdvanceVariants(ctx context.Context, stream Stream, steps int64, variants []Variant) error {
	type sharer struct {
		Variant
		model   *Model
		service variate.Service
		draws   []float32
	}
	var sharers []*sharer
	for _, v := range variants {
		if s.model.Shares(v.Simulator) {
			model := v.Simulator.(*Model)
			sharers = append(sharers, &sharer{v, model, model.services[v.Station], make([]float32, s.times.Stride)})
		} else if err := v.Simulator.NewSampler().Advance(ctx, stream, steps, v.Run); err != nil {
			return err
		}
	}
	if len(sharers) == 0 {
		return nil
	}
	seeds := stream.Source()
	for i := range s.services {
		for _, v := range sharers {
			if v.Station == i {
				v.service.Detach()
				v.service.Seed(new(*seeds), s.room)
			}
		}
		s.services[i].Seed(seeds, s.room)
	}
	s.seed(stream)
	made, kept := s.made, make([]float32, s.times.Stride)
	return s.draw(ctx, steps, func(times simd.Times) {
		for _, v := range sharers {
			row := times.Draws[v.Station*times.Stride:][:times.Steps*Lanes]
			v.service.Draw(v.draws, len(row), s.room)
			v.service.AddChangeovers(v.draws, times.Steps, &made, s.room)
			v.addLuck(s.model, row, 1)
			if v.model != s.model {
				v.addLuck(v.model, v.draws[:len(row)], -1)
			}
			copy(kept, row)
			copy(row, v.draws)
			v.Run.(recursion).Advance(times)
			copy(row, kept)
		}
		made = s.made
	})
}

// addLuck adds, with a sign, how far some of a model's draws for the station exceed their mean, for each machine.
func (v Variant) addLuck(m *Model, draws []float32, sign float64) {
	var sums [Lanes]float32
	for step := range slices.Chunk(draws, Lanes) {
		for lane, draw := range (*[Lanes]float32)(step) {
			sums[lane] += draw
		}
	}
	s := m.Line.Station(v.Station)
	mean := float64(s.Time * (1 + s.Downtime()) * float64(len(draws)/Lanes))
	for lane, sum := range sums {
		v.Luck[lane] += sign * (float64(float64(sum)*m.scales[v.Station]) - mean) / float64(s.Machines)
	}
}
