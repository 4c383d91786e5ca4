package advisor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/core/linefile"
)

// A report is the command's result.
type report struct {
	Options
	file             *linefile.File
	date             time.Time
	target, measured float64 // in the line's unit, or 0
	shift            float64 // likewise

	advice       *advice.Advice
	doubt        *advice.Sensitivity // nil if it could not be found
	fewer        *advice.Rival
	shifts       [2][]int        // the outputs, in order, of the baseline and the proposal
	ranking      *advice.Ranking // of the line with the proposed buffers
	alternatives []alternative
	curve        []*core.Evaluation // for the page
	steps        []*advice.Advice   // in its place, for a purchase
}

// proposedLine is the file's, with any options that are bought.
func (r *report) proposedLine() *core.Line {
	if r.advice.Purchase == nil {
		return r.file.Line
	}
	return r.advice.Proposed.Line
}

func (r *report) effort() float64 { return cmp.Or(r.Effort, 1) }

// extraEffort is that of the simulations after the search. It is less after a proof, which is far quicker than a search by simulation.
func (r *report) extraEffort() float64 {
	if r.advice.Proposed.Sampled {
		return r.effort()
	}
	return r.effort() / 5
}

func (r *report) compute(ctx context.Context) error {
	if r.buys() {
		if err := r.ownSlots(); err != nil {
			return err
		}
	}
	request, err := r.request()
	if err != nil {
		return err
	}
	if r.advice, err = advice.Advise(ctx, request); err != nil {
		return r.explain(err)
	}
	for _, step := range []func(context.Context, advice.Request) error{r.findDoubt, r.findFewer, r.findShifts, r.rank, r.tryAlternatives, r.findCurve} {
		if err := step(ctx, request); err != nil {
			return err
		}
	}
	r.noteUnsettled()
	return nil
}

// longLine is the stations beyond which a rough ranking is brief.
const longLine = 12

func (r *report) rank(ctx context.Context, _ advice.Request) (err error) {
	line := r.proposedLine()
	survey := advice.Survey{Line: line, Buffers: r.advice.Proposed.Buffers, Seed: r.Seed, Effort: r.effort()}
	if !r.wantsPage() { // about a tenth of the search's time
		survey.Effort, survey.Brief = r.effort()*min(max(1.1/float64(line.Len()), 0.03), 0.2), line.Len() > longLine
	}
	r.ranking, err = advice.Improvements(ctx, survey)
	return err
}

func (r *report) findCurve(ctx context.Context, request advice.Request) (err error) {
	if r.wantsPage() && r.buys() {
		r.steps, err = advice.Steps(ctx, request, r.advice)
	} else if r.wantsPage() {
		r.curve, err = advice.Curve(ctx, request, max(core.Slots(r.advice.Proposed.Buffers), core.Slots(r.file.Line.Buffers())))
	}
	return err
}

// findFewer looks for fewer slots that match today's output or, if the total changes, the proposal's.
func (r *report) findFewer(ctx context.Context, request advice.Request) (err error) {
	if request.Effort = r.extraEffort(); r.Target == nil && !r.buys() {
		r.fewer, err = advice.Fewer(ctx, request, r.fewerMatches().Buffers, r.advice.Proposed.Buffers)
	}
	return err
}

func (r *report) fewerMatches() *core.Evaluation {
	if present := r.file.Line.Buffers(); present != nil && core.Slots(present) == core.Slots(r.advice.Proposed.Buffers) && !r.standsStill() {
		return r.advice.Baseline
	}
	return r.advice.Proposed
}

// standsStill reports whether the baseline does.
func (r *report) standsStill() bool { return math.IsInf(r.advice.Gain, 1) }

// noteUnsettled adds the results' warnings to the file's.
func (r *report) noteUnsettled() {
	for _, warning := range []string{r.mismatch(), r.advice.Proposed.Warning, r.advice.Baseline.Warning, r.ranking.Warning} {
		if warning != "" && !slices.Contains(r.file.Warnings, warning) {
			r.file.Warnings = append(r.file.Warnings, warning)
		}
	}
}

func (r *report) request() (request advice.Request, err error) {
	line, unit := r.file.Line, linefile.Seconds(r.file.Line.TimeUnit())
	inUnit := func(flag string, t *Target) float64 {
		switch {
		case t == nil:
			return 0
		case t.Per == "":
			return t.Parts
		case unit == 0:
			err = fmt.Errorf("%s names no known unit of time, so give %s as a plain number", r.Path, flag)
		case t.Per == PerShift && r.Shift == 0:
			err = fmt.Errorf("%s is per shift, so give --shift too", flag)
		}
		return t.Parts * unit / cmp.Or(linefile.Seconds(t.Per), r.Shift.Seconds())
	}
	r.target, r.measured = inUnit("--target", r.Target), inUnit("--measured", r.Measured)
	switch {
	case r.Target == nil && r.Slots == nil && r.Budget == nil && line.Buffers() == nil:
		err = fmt.Errorf("%s has no buffers to redistribute; give --slots N, --budget AMOUNT or --target THROUGHPUT", r.Path)
	case unit == 0 && (r.Shift > 0 || r.Hours > 0):
		err = fmt.Errorf("%s names no known unit of time, which --shift and --hours need; name one in a header, as in Cycle time (s)", r.Path)
	case r.Shift > 0:
		r.shift = r.Shift.Seconds() / unit
	}
	if request = (advice.Request{Line: line, Budget: r.Budget, Throughput: r.target, Seed: r.Seed, Effort: r.Effort}); r.Target == nil {
		request.Slots = r.Slots
	}
	if r.buys() {
		request.Spend, request.Options = r.Spend, r.file.Options
	}
	return request, err
}

// explain puts an error of the search, which counts stations from 0 and time in the line's unit, in the terms of the report.
func (r *report) explain(err error) error {
	fault := new(core.ParamError)
	if !errors.As(err, &fault) {
		return err
	}
	cause := fault.CauseIn(core.Terms{Station: r.station, Throughput: func(x float64) string { return r.outputTo(5, x) }, Buffer: func(b int) string { return "the buffer " + r.place(b) }})
	if factor, _ := r.perPeriod(); fault.Param == "throughput" && factor > 1 && r.Target.Per == "" {
		cause += " (a target per hour is written as in 60/h)"
	}
	if flag, ok := map[string]string{"throughput": "--target", "budget": "--budget", "slots": "--slots", "spend": "--spend"}[fault.Param]; ok {
		return fmt.Errorf("%s: %s", flag, cause)
	}
	if column, ok := map[string]string{"lower": "Min buffer", "upper": "Max buffer"}[fault.Param]; ok && !r.isScript() {
		return fmt.Errorf("%s: %s; change the column %q, or give another total with --slots", r.Path, cause, column)
	}
	return fmt.Errorf("%s: %s", r.Path, cause)
}
