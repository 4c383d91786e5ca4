package advice

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/parallel"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/whatif"
)

// An experiment draws the plausible lines of a doubt, and runs them.
type experiment struct {
	Doubt
	pair     *whatif.Pair
	stream   replicate.Stream
	stations []core.Station
	inputs   []Influence
}

// run draws lines, and returns their inputs as standard normal numbers, with what was measured in so many seconds each.
func (e *experiment) run(ctx context.Context, lines int, seconds float64) (z [][]float64, gains, throughputs []whatif.Estimate, err error) {
	const rounds = 3 // of the stream, for each line
	e.stream.Group++
	z = whatif.Hypercube(len(e.inputs), lines, rand.New(e.stream.Source()))
	gains, throughputs = make([]whatif.Estimate, lines), make([]whatif.Estimate, lines)
	var done atomic.Int64
	return z, gains, throughputs, parallel.Each(ctx, parallel.Workers(e.Workers), lines, func(ctx context.Context, _, n int) error {
		line, err := e.lineAt(z, n)
		if stream := e.stream; err == nil {
			stream.Round = 1 + rounds*n
			gains[n], throughputs[n], err = e.pair.Run(ctx, line, stream, seconds)
		}
		core.Report(ctx, core.Progress{Task: "sensitivity", Fraction: float64(done.Add(1)) / float64(lines)})
		return err
	})
}

func (e *experiment) lineAt(z [][]float64, n int) (*core.Line, error) {
	stations := slices.Clone(e.stations)
	for i, input := range e.inputs {
		cv := e.Spread.Of(input.Input, input.Station)
		factor, s := math.Exp(math.Sqrt(math.Log1p(cv*cv))*z[i][n])/math.Hypot(1, cv), stretcher{&stations[input.Station]}
		switch input.Input {
		case Times:
			s.cycle(factor, 1)
		case CV:
			s.cycle(1, factor)
		case MTBF:
			s.time(&s.MTBF, &s.Uptime, factor)
			s.stops(factor, 1)
		case MTTR:
			s.time(&s.MTTR, &s.Repair, factor)
			s.stops(1, factor)
		}
	}
	line, err := e.Line.WithStations(stations)
	if err != nil {
		return nil, core.ParamErrorf("spread", "it gives a line that is invalid: %w", err)
	}
	return line, nil
}

// inputs returns those that the stations have, and that are in doubt.
func (d *Doubt) inputs() (inputs []Influence) {
	for i, s := range d.Line.Stations() {
		has := map[Input]bool{Times: true, CV: s.Products.IsZero() && s.CV > 0}
		for _, t := range s.Products.Items() {
			has[CV] = has[CV] || s.CycleOf(t.Product).CV() > 0
		}
		for _, stop := range s.AllStops() {
			has[MTBF], has[MTTR] = has[MTBF] || stop.MTBF > 0, has[MTTR] || stop.Every == 0
		}
		for _, input := range Inputs() {
			if has[input] && d.Spread.Of(input, i) > 0 {
				inputs = append(inputs, Influence{Station: i, Input: input})
			}
		}
	}
	return inputs
}

// thinned returns the stations with so few samples that they can be copied for each line.
func (d *Doubt) thinned() []core.Station {
	stations := d.Line.Stations()
	for i := range stations {
		stations[i].Work, stations[i].Repair = thinned(stations[i].Work), thinned(stations[i].Repair)
	}
	return stations
}
