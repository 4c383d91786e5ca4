package replicate

import (
	"math"
	"math/rand/v2"

	"github.com/starline-lab/starline/core/internal/events"
	"github.com/starline-lab/starline/core/internal/variate"
)

// longBuffer is the slots from which a network's buffer is filled before its warm-up.
const longBuffer = 16

// Single returns a run of which only the first lane counts, or nil unless the line goes by events and has chance in it.
// For the same work it goes sixteen times as far, so less of that is spent on settling.
func (s *Start) Single(sampler *Sampler, stream Stream) Run {
	if s.model.Vectorised() || !s.model.random {
		return nil
	}
	return s.eventRun(sampler, stream, 1)
}

// Few returns a run of which, unless it is vectorised, only the first lanes count. It never looks for a cycle, which may take long.
func (s *Start) Few(sampler *Sampler, stream Stream, lanes int) Run {
	if s.model.Vectorised() {
		return s.Run(sampler, stream)
	}
	return s.eventRun(sampler, stream, lanes)
}

func (s *Start) eventRun(sampler *Sampler, stream Stream, lanes int) *eventRun {
	m, r, seeds := s.model, &eventRun{start: s}, stream.Source()
	for lane := range lanes {
		random := rand.New(rand.NewPCG(seeds.Uint64(), seeds.Uint64()))
		from := events.Beginning{Random: rand.New(rand.NewPCG(seeds.Uint64(), seeds.Uint64()))}
		from.Time = (float64(lane) + random.Float64()) / float64(lanes) * m.rhythm.period
		if !m.rhythm.common { // they shift against each other over very many rounds
			from.Time += float64(math.Floor(random.Float64()*min(1e6, 1e9*s.cycle/m.rhythm.period)) * m.rhythm.period)
		}
		if made := partsMadeBefore(seeds); m.rhythm.batches > 0 {
			from.Made = made - made%int64(m.rhythm.batches)
		}
		state := drawnState{s, random}
		if levels := s.levels(state); m.Line.IsTree() {
			from.Levels, from.Cycles = levels, s.cycles(state)
		} else {
			from.Delays = s.delays(levels)
		}
		r.shops, r.due = append(r.shops, m.plan.NewShop(s.buffers, seeds, sampler.room, from)), append(r.due, m.rhythm.phase(seeds))
	}
	return r
}

// levels draws the parts in each buffer.
func (s *Start) levels(state startingState) []float64 {
	line, levels := s.model.Line, make([]float64, len(s.buffers))
	for b, slots := range s.buffers {
		travelling := min(line.Buffer(b).Transit/(s.cycle*line.BufferYield(b)), float64(slots))
		levels[b] = travelling + float64(state.fullness(b)*(float64(slots)-travelling))
	}
	if drawn, ok := state.(drawnState); ok && s.scarcePallets {
		pallets, path := float64(line.Pallets()), line.MainPath()
		total := drawFullness(s.palletSlope, drawn.random.Float64()) * pallets
		for _, b := range path[:len(path)-1] {
			levels[b] *= min(pallets/float64(max(s.buffers[b], 1)), 1)
			total += levels[b]
		}
		for _, b := range path[:len(path)-1] { // about half of the machines hold a part
			levels[b] = min(levels[b]*max(pallets-float64(len(path))/2, 0)/max(total, 1), float64(s.buffers[b]))
		}
	}
	return levels
}

// cycles draws the time that is left to each station's machines that are in a cycle.
func (s *Start) cycles(state drawnState) [][]float64 {
	line, cycles := s.model.Line, make([][]float64, s.model.Line.Len())
	for i := range cycles {
		station := line.Station(i)
		random := rand.New(rand.NewPCG(state.random.Uint64(), 0))
		cycles[i] = state.lingering(i)
		if station.CV > 1 && station.Machines > 1 { // those in work are among them
			continue
		}
		working := station.Time*station.Attempts()/(s.cycle*line.Yield(i)*float64(station.BatchSize())) + random.Float64()
		if saturated := line.CapacityOf(i)*s.cycle < 1+1e-9; saturated {
			working = float64(station.Machines)
		}
		for ; working >= 1 && len(cycles[i]) < station.Machines; working-- {
			cycles[i] = append(cycles[i], variate.Remainder(station.Cycle(), random))
		}
	}
	return cycles
}

// delays returns how much later each station of a network must begin for its long buffers to reach their levels.
func (s *Start) delays(levels []float64) []float64 {
	line, delays := s.model.Line, make([]float64, s.model.Line.Len())
	for i := range delays {
		for _, link := range line.Inputs(i) {
			buffer := line.Buffer(link.Buffer)
			if delay := delays[buffer.Givers[0]]; s.buffers[link.Buffer] >= longBuffer {
				delays[i] = max(delays[i], delay+float64(levels[link.Buffer]*s.cycle*line.BufferYield(link.Buffer)))
			} else {
				delays[i] = max(delays[i], delay)
			}
		}
	}
	return delays
}
