package advice

import (
	"cmp"
	"context"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/parallel"
	"github.com/starline-lab/starline/core/internal/replicate"
	"github.com/starline-lab/starline/core/internal/whatif"
	"github.com/starline-lab/starline/core/search"
	"github.com/starline-lab/starline/core/sim"
)

// An Improvement is what one change would gain, as a fraction of the throughput.
type Improvement struct {
	Station int // for a slot, the first that gives to the buffer; for a crew, -1
	Change  Change

	// Buffer is for MoreSlots, and Crew for MoreMembers.
	Buffer, Crew int

	// Error is a proven bound under the Markov chain. Otherwise it is a half-width
	// within which, with 95% confidence, all the gains of a ranking lie together.
	Gain, Error float64
}

// Name returns that of the row's station or crew, or of its buffer if the line's stations name those.
func (row Improvement) Name(line *core.Line) string {
	switch {
	case row.Change == MoreMembers:
		return line.Crews()[row.Crew].Name
	case row.Change == MoreSlots && line.NamesBuffers():
		return line.BufferNames()[row.Buffer]
	}
	return line.Station(row.Station).Name
}

// A Survey asks what else than moving slots would help a line.
type Survey struct {
	Line    *core.Line
	Buffers []int   // nil means the line's own
	By      float64 // the fraction by which times and scrap fall, and the MTBF rises; 0 means 0.1

	Seed    uint64
	Workers int     // 0 means one for each core; the result is the same
	Effort  float64 // scales the work; 0 means 1

	// Brief looks only at the stations that are most often the bottleneck, so that the work grows linearly with the line.
	Brief bool
}

// A Ranking answers a survey.
type Ranking struct {
	Improvements []Improvement // the greatest gain first
	Exact        bool          // they come from the Markov chain, and not from paired runs

	// Bottlenecks holds the share of the time that each station holds up the whole line. It is simulated.
	Bottlenecks []float64

	// Warning says why some errors are wide, if runs had not settled.
	Warning string
}

// How a survey spends its work.
const (
	secondsPerStation, fewestStations, mostSeconds = 0.105, 10, 20
	byEvents                                       = 3 // times the work, which still is fewer parts

	warmUpShare, pathShare, pilotShare = 0.01, 0.04, 0.18

	bestRows, briefStations = 10, 6
	finestError             = 1e-4
)

// Improvements ranks all changes to all stations.
func Improvements(ctx context.Context, s Survey) (*Ranking, error) {
	if err := s.complete(); err != nil {
		return nil, err
	}
	seconds := s.Effort * min(secondsPerStation*float64(max(s.Line.Len(), fewestStations)), mostSeconds)
	model := replicate.NewModel(s.Line)
	if !model.Vectorised() {
		seconds *= byEvents
	}
	study, err := whatif.New(ctx, s.Line, model, s.Buffers, s.Seed, s.Workers, warmUpShare*seconds)
	if err != nil {
		return nil, err
	}
	r := new(Ranking)
	if r.Bottlenecks, err = study.Shares(ctx, max(pathShare*seconds, min(seconds/4, 0.1))); err != nil {
		return nil, err
	}
	trials := s.trials(r)
	if r.Exact = s.chainSeconds(trials) <= seconds; r.Exact {
		err = s.solve(ctx, r, trials)
	} else {
		err = simulate(ctx, study, r, trials, seconds)
	}
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(r.Improvements, func(a, b Improvement) int { return cmp.Compare(b.Gain, a.Gain) })
	return r, nil
}

func (s *Survey) complete() error {
	if s.Line == nil {
		return core.ParamErrorf("line", "missing")
	}
	if s.Buffers == nil {
		s.Buffers = s.Line.Buffers()
	}
	switch s.By, s.Effort = cmp.Or(s.By, 0.1), cmp.Or(s.Effort, 1); {
	case s.Buffers == nil:
		return core.ParamErrorf("buffers", "missing, and the line has none of its own")
	case !(s.By > 0 && s.By < 1):
		return core.ParamErrorf("by", "got %g, want a fraction between 0 and 1, such as 0.1 for 10%%", s.By)
	}
	return cmp.Or(search.Settings{Workers: s.Workers, Effort: s.Effort}.Check(), sim.Evaluator{}.Check(s.Line, s.Buffers))
}

// trials adds a row to r for each change that is possible, and returns the changed lines.
func (s *Survey) trials(r *Ranking) (trials []*whatif.Trial) {
	stations := make([]int, s.Line.Len())
	for i := range stations {
		stations[i] = i
	}
	if s.Brief && len(stations) > briefStations {
		slices.SortStableFunc(stations, func(i, j int) int { return cmp.Compare(r.Bottlenecks[j], r.Bottlenecks[i]) })
		stations = stations[:briefStations]
	}
	add := func(row Improvement, line *core.Line, buffers []int) {
		trials = append(trials, &whatif.Trial{Line: line, Station: max(row.Station, 0), Buffers: buffers})
		r.Improvements = append(r.Improvements, row)
	}
	for _, i := range stations {
		for _, change := range []Change{ShorterCycle, QuickerRepair, RarerFailure, ShorterStops, LessScrap, MoreMachines} {
			if line, ok := change.apply(s.Line, i, s.By); ok {
				add(Improvement{Station: i, Change: change}, line, s.Buffers)
			}
		}
		for _, link := range s.Line.Outputs(i) {
			if link.Buffer != core.Exit && s.Line.Buffer(link.Buffer).Givers[0] == i {
				buffers := slices.Clone(s.Buffers)
				buffers[link.Buffer]++
				add(Improvement{Station: i, Change: MoreSlots, Buffer: link.Buffer}, s.Line, buffers)
			}
		}
	}
	for c := range s.Line.Crews() {
		spec := s.Line.Spec()
		spec.Crews[c].Members++
		if line, err := spec.Line(); err == nil {
			add(Improvement{Station: -1, Change: MoreMembers, Crew: c}, line, s.Buffers)
		}
	}
	return trials
}

func (s *Survey) chainSeconds(trials []*whatif.Trial) float64 {
	seconds := chain.Cost(s.Line, s.Buffers)
	for i := 0; i < len(trials) && seconds < mostSeconds*s.Effort*byEvents; i++ {
		seconds += chain.Cost(trials[i].Line, trials[i].Buffers)
	}
	return 2 * seconds // for every measure, and not the throughput alone
}

func (s *Survey) solve(ctx context.Context, r *Ranking, trials []*whatif.Trial) error {
	base, err := chain.Evaluate(ctx, s.Line, s.Buffers)
	if err != nil {
		return err
	}
	return parallel.Each(ctx, parallel.Workers(s.Workers), len(trials), func(ctx context.Context, _, i int) error {
		changed, err := chain.Evaluate(ctx, trials[i].Line, trials[i].Buffers)
		if err == nil {
			r.Improvements[i].Gain, r.Improvements[i].Error = exactGain(changed, base)
		}
		return err
	})
}

// simulate runs all trials briefly. It gives the rest of the work to the least certain of those that may be among the best.
func simulate(ctx context.Context, study *whatif.Study, r *Ranking, trials []*whatif.Trial, seconds float64) error {
	const refinements = 3
	chosen, share, refined := trials, pilotShare, map[*whatif.Trial]bool{}
	for round := 0; round <= refinements && len(chosen) > 0; round++ {
		if err := study.Run(ctx, chosen, study.Steps(chosen, share*seconds)); err != nil {
			return err
		}
		for i, t := range trials {
			together := len(trials)
			if round > 0 { // the refined rows get half of the risk, and the others the rest
				together = 2 * map[bool]int{true: len(refined), false: len(trials) - len(refined)}[refined[t]]
			}
			r.Improvements[i].Gain, r.Improvements[i].Error = study.Gain(t, together)
		}
		chosen, share = nil, (1-warmUpShare-pathShare-pilotShare)/refinements
		for _, i := range r.deserving(trials[0].Line.KeepsOrder()) {
			chosen, refined[trials[i]] = append(chosen, trials[i]), true
		}
	}
	for i, t := range trials {
		if t.Doubt() > max(r.Improvements[i].Error/2, 10*finestError) {
			r.Warning = "some simulations had not settled: " + t.Reason() + ". The errors allow for that; more effort narrows them"
		}
	}
	return nil
}

// deserving returns the rows that need more precision. If the order of events is fixed, a station that is off the critical path can gain
// nothing, and none can save more than its share of it, however much the noise of a short run suggests.
func (r *Ranking) deserving(keepsOrder bool) (rows []int) {
	const shareError = 0.02
	var sure []float64
	for _, row := range r.Improvements {
		sure = append(sure, row.Gain-row.Error)
	}
	slices.Sort(sure)
	bar, worst := sure[max(len(sure)-bestRows, 0)], 0.0
	for i, row := range r.Improvements {
		share := 0.999
		if keepsOrder && row.Station >= 0 {
			share = min(r.Bottlenecks[row.Station]+shareError, share)
		}
		if row.Gain+row.Error >= bar && (share/(1-share) >= bar || row.Change == MoreSlots || row.Change == MoreMachines || row.Change == LessScrap) {
			rows, worst = append(rows, i), max(worst, row.Error)
		}
	}
	return slices.DeleteFunc(rows, func(i int) bool { return r.Improvements[i].Error < max(worst/2, finestError) })
}
