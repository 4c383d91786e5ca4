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
	"github.com/starline-lab/starline/core/internal/stretch"
	"github.com/starline-lab/starline/core/internal/whatif"
)

// An experiment draws the plausible lines of a doubt, and runs them.
type experiment struct {
	Doubt
	pair     *whatif.Pair
	stream   replicate.Stream
	stations [2][]core.Station // of the line, and as it was before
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
		line, err := e.lineAt(z, n, false)
		before := line
		if err == nil && e.Before != e.Line {
			before, err = e.lineAt(z, n, true)
		}
		if stream := e.stream; err == nil {
			stream.Round = 1 + rounds*n
			gains[n], throughputs[n], err = e.pair.Run(ctx, line, before, stream, seconds)
		}
		core.Report(ctx, core.Progress{Task: "sensitivity", Fraction: float64(done.Add(1)) / float64(lines)})
		return err
	})
}

func (e *experiment) lineAt(z [][]float64, n int, before bool) (*core.Line, error) {
	line, stations := e.Line, slices.Clone(e.stations[0])
	if before {
		line, stations = e.Before, slices.Clone(e.stations[1])
	}
	for i, input := range e.inputs {
		if input.Before != before && (!before || e.replaces(input)) {
			continue
		}
		cv := e.Spread.Of(input.Input, input.Station)
		factor, s := math.Exp(math.Sqrt(math.Log1p(cv*cv))*z[i][n])/math.Hypot(1, cv), stretch.Station{Station: &stations[input.Station]}
		switch input.Input {
		case Times:
			s.Cycles(factor, 1)
		case CV:
			s.Cycles(1, factor)
		case MTBF:
			s.Scale(&s.MTBF, &s.Uptime, factor)
			s.FurtherStops(factor, 1)
		case MTTR:
			s.Scale(&s.MTTR, &s.Repair, factor)
			s.FurtherStops(1, factor)
		}
	}
	line, err := line.WithStations(stations)
	if err != nil {
		return nil, core.ParamErrorf("spread", "it gives a line that is invalid: %w", err)
	}
	return line, nil
}

// replaces reports whether an option changes an input.
func (d *Doubt) replaces(in Influence) bool {
	a, b := d.Line.Station(in.Station), d.Before.Station(in.Station)
	return map[Input]bool{Times: a.Time != b.Time, CV: a.CV != b.CV, MTBF: a.MTBF != b.MTBF || a.Stops != b.Stops, MTTR: a.MTTR != b.MTTR || a.Stops != b.Stops}[in.Input]
}

// inputs returns those that the stations have, and that are in doubt.
func (d *Doubt) inputs() (inputs []Influence) {
	for n, line := range []*core.Line{d.Line, d.Before} {
		for i, s := range line.Stations() {
			has := map[Input]bool{Times: true, CV: s.Products.IsZero() && s.CV > 0}
			for _, t := range s.Products.Items() {
				has[CV] = has[CV] || s.CycleOf(t.Product).CV() > 0
			}
			for _, stop := range s.AllStops() {
				has[MTBF], has[MTTR] = has[MTBF] || stop.MTBF > 0, has[MTTR] || stop.Every == 0
			}
			for _, input := range Inputs() {
				if in := (Influence{Station: i, Input: input, Before: n > 0}); has[input] && d.Spread.Of(input, i) > 0 && (n == 0 || d.replaces(in)) {
					inputs = append(inputs, in)
				}
			}
		}
	}
	return inputs
}

// thinned returns a line's stations with so few samples that they can be copied for each plausible one.
func thinned(line *core.Line) []core.Station {
	stations := line.Stations()
	for i := range stations {
		stations[i].Work, stations[i].Repair = stretch.Thinned(stations[i].Work), stretch.Thinned(stations[i].Repair)
	}
	return stations
}
