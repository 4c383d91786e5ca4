package advisor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/core/linefile"
)

// A report is the command's result.
type report struct {
	Options
	file   *linefile.File
	target float64 // in the line's unit, or 0

	advice       *advice.Advice
	ranking      *advice.Ranking // of the line with the proposed buffers
	alternatives []alternative
	curve        []*core.Evaluation // for the page
}

// An alternative is the answer under another assumption.
type alternative struct {
	key, assumption, remedy string
	advice                  *advice.Advice
}

// What the alternatives assume, and the shares of the effort that the extras get.
const (
	steadyCV, longerRepairs = 0.05, 5
	roughEffort             = 0.2
	longLine                = 12 // stations, beyond which a rough ranking is brief
)

func (r *report) compute(ctx context.Context) error {
	request, err := r.request()
	if err != nil {
		return err
	}
	if r.advice, err = advice.Advise(ctx, request); err != nil {
		return r.explain(err)
	}
	effort, line, proposed := cmp.Or(r.Effort, 1), r.file.Line, r.advice.Proposed.Buffers
	survey := advice.Survey{Line: line, Buffers: proposed, Seed: r.Seed, Effort: effort}
	if !r.wantsPage() { // about a tenth of the search's time
		survey.Effort, survey.Brief = effort*min(max(1.1/float64(line.Len()), 0.03), 0.2), line.Len() > longLine
	}
	if r.ranking, err = advice.Improvements(ctx, survey); err != nil {
		return err
	}
	r.noteUnsettled()
	if err = r.tryAlternatives(ctx, request); err == nil && r.wantsPage() {
		r.curve, err = advice.Curve(ctx, request, max(core.Slots(proposed), core.Slots(line.Buffers())))
	}
	return err
}

// noteUnsettled adds the simulations' warnings to the file's.
func (r *report) noteUnsettled() {
	for _, warning := range []string{r.advice.Proposed.Warning, r.advice.Baseline.Warning, r.ranking.Warning} {
		if warning != "" && !slices.Contains(r.file.Warnings, warning) {
			r.file.Warnings = append(r.file.Warnings, warning)
		}
	}
}

func (r *report) request() (advice.Request, error) {
	line := r.file.Line
	request := advice.Request{Line: line, Budget: r.Budget, Seed: r.Seed, Effort: r.Effort}
	switch {
	case r.Target == nil && r.Slots == nil && r.Budget == nil && line.Buffers() == nil:
		return request, fmt.Errorf("%s has no buffers to redistribute; give --slots N, --budget AMOUNT or --target THROUGHPUT", r.Path)
	case r.Target == nil:
		request.Slots = r.Slots
	case r.Target.Per == "":
		r.target = r.Target.Parts
	default:
		if r.target = r.Target.Parts * linefile.Seconds(line.TimeUnit()) / linefile.Seconds(r.Target.Per); r.target == 0 {
			return request, fmt.Errorf("%s names no known unit of time, so give --target as a plain number", r.Path)
		}
	}
	request.Throughput = r.target
	return request, nil
}

// explain puts an error of the search, which counts stations from 0 and time in the line's unit, in the terms of the report.
func (r *report) explain(err error) error {
	fault := new(core.ParamError)
	if !errors.As(err, &fault) {
		return err
	}
	cause := fault.CauseIn(core.Terms{Station: r.station, Throughput: r.output, Buffer: func(b int) string { return "the buffer " + r.place(b) }})
	if factor, _ := r.perPeriod(); fault.Param == "throughput" && factor > 1 && r.Target.Per == "" {
		cause += " (a target per hour is written as in 60/h)"
	}
	if flag, ok := map[string]string{"throughput": "--target", "budget": "--budget", "slots": "--slots"}[fault.Param]; ok {
		return fmt.Errorf("%s: %s", flag, cause)
	}
	if column, ok := map[string]string{"lower": "Min buffer", "upper": "Max buffer"}[fault.Param]; ok && !r.isScript() {
		return fmt.Errorf("%s: %s; change the column %q, or give another total with --slots", r.Path, cause, column)
	}
	return fmt.Errorf("%s: %s", r.Path, cause)
}

// tryAlternatives answers the request again, roughly, for other values of what the file does not give.
func (r *report) tryAlternatives(ctx context.Context, request advice.Request) error {
	request.Effort = roughEffort * cmp.Or(r.Effort, 1)
	try := func(a alternative, assumed []int, change func(*core.Station)) (err error) {
		if len(assumed) == 0 {
			return ctx.Err()
		}
		stations := r.file.Line.Stations()
		for _, i := range assumed {
			change(&stations[i])
		}
		if request.Line, err = r.file.Line.WithStations(stations); err == nil {
			if a.advice, err = advice.Advise(ctx, request); err != nil {
				a.advice = nil
			}
			r.alternatives = append(r.alternatives, a)
		}
		return ctx.Err()
	}
	var err error
	if r.fileOptions().CV == nil {
		err = try(alternative{key: "steady", assumption: fmt.Sprintf("With steady machines (cv = %g)", steadyCV), remedy: "Say how much the times vary, with --cv or a column CV."},
			r.file.AssumedCV, func(s *core.Station) { s.CV = steadyCV })
	}
	return cmp.Or(err, try(alternative{key: "long_repairs", remedy: "Say how long repairs take, in a column MTTR.",
		assumption: fmt.Sprintf("With repairs of %d cycles, at the same availability", longerRepairs*linefile.AssumedRepair)},
		r.file.AssumedRepairs, func(s *core.Station) { s.MTBF, s.MTTR = longerRepairs*s.MTBF, longerRepairs*s.MTTR }))
}
