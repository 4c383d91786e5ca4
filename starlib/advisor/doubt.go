package advisor

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// How sure the report is: the range over plausible inputs, and the check against the real output.

func (r *report) spread() advice.Spread {
	if r.Spread == nil {
		return nil
	}
	return *r.Spread
}

func (r *report) findDoubt(ctx context.Context, _ advice.Request) (err error) {
	const forText, forPage = 0.22, 0.6 // of the search's work
	doubt := advice.Doubt{Line: r.proposedLine(), Before: r.file.Line, Buffers: r.advice.Proposed.Buffers, Against: r.advice.Baseline.Buffers, Spread: r.spread(), Seed: r.Seed, Effort: forText * r.extraEffort()}
	if r.wantsPage() {
		doubt.Effort = forPage * r.extraEffort()
	}
	if r.standsStill() {
		doubt.Before, doubt.Against = nil, doubt.Buffers
	}
	if r.doubt, err = advice.Sensitivities(ctx, doubt); err != nil && ctx.Err() == nil {
		r.file.Warnings = append(r.file.Warnings, "the range over plausible inputs was not found, since on one such line "+err.Error())
	}
	return ctx.Err()
}

// changes reports whether the proposal differs from the baseline by a gain that has a range.
func (r *report) changes() bool {
	return r.advice.Proposed != r.advice.Baseline && !r.standsStill() && r.doubt != nil
}

// gain leads with the range.
func (r *report) gain() entry {
	a, against := r.advice, map[string]string{"present": "the present allocation", "even": "an even split"}[r.baselineName()]
	switch more := core.Slots(a.Proposed.Buffers) - core.Slots(a.Baseline.Buffers); {
	case !r.changes():
		return entry{Label: "Gain", Text: render.Verdict(a)}
	case r.buys():
		against = "today"
	case more > 0:
		against += ", for " + slots(more) + " more"
	case more < 0:
		against += ", with " + slots(-more) + " fewer"
	}
	text := fmt.Sprintf("%s over %s; %s if every figure is exact.", render.GainRange(r.doubt.Gain.Low, r.doubt.Gain.High), against, render.RoughGain(a.Gain))
	if a.Gain > 0 {
		text += " The chance of a gain is " + render.Chance(r.doubt.Chance()) + "."
	}
	return entry{Label: "Gain", Text: text}
}

var inputNames = map[advice.Input]string{advice.Times: "cycle time", advice.CV: "cv", advice.MTBF: "MTBF", advice.MTTR: "MTTR"}

// doubts says what the ranges assume, and which figures are most worth measuring.
func (r *report) doubts() []entry {
	const mostNamed, leastShare = 3, 0.05
	if r.doubt == nil {
		return nil
	}
	var spreads, names []string
	for n, input := range advice.Inputs() {
		if names = append(names, inputNames[input]); n == len(inputNames)-1 || r.spread().Of(advice.Inputs()[n+1], 0) != r.spread().Of(input, 0) {
			spreads, names = append(spreads, fmt.Sprintf("%s%% in each %s", render.Digits(100*r.spread().Of(input, 0), 3), render.Joined(names))), nil
		}
	}
	entries := []entry{{
		Text:   "A range holds 9 times in 10, assuming an uncertainty of " + strings.Join(spreads, ", and ") + ".",
		Option: "To change the uncertainty, give --spread times=5%, or cv, mtbf or mttr.",
	}}
	figure, influences := "gain", r.doubt.Gain.Influences
	if !r.changes() || r.Target != nil {
		figure, influences = "output", r.doubt.Throughput.Influences
	}
	var inputs []string
	for n, row := range influences {
		if n < mostNamed && row.Share > 0 && (n < 2 || row.Share >= leastShare) {
			inputs = append(inputs, fmt.Sprintf("%s %s of %s", r.whose(row), inputNames[row.Input], r.station(row.Station)))
		}
	}
	if inputs != nil {
		entries = append(entries, entry{Label: "Measure next", Text: fmt.Sprintf("the %s depends most on %s", figure, render.Joined(inputs))})
	}
	return entries
}

// whose tells an input that an option replaces from the new one.
func (r *report) whose(row advice.Influence) string {
	if row.Before {
		return "today's"
	} else if row.Before = true; slices.ContainsFunc(r.doubt.Gain.Influences, func(old advice.Influence) bool { row.Share = old.Share; return old == row }) {
		return "the new"
	}
	return "the"
}

// farApart is the share by which a model may miss the real output before its advice is suspect.
const farApart = 0.05

// excess returns by how much the model's output with today's buffers exceeds the real one.
func (r *report) excess() float64 { return r.advice.Baseline.Throughput/r.measured - 1 }

func (r *report) besideMeasured() string {
	gap := fmt.Sprintf("%.0f%% %s", 100*math.Abs(r.excess()), map[bool]string{true: "more", false: "less"}[r.excess() > 0])
	if math.Abs(r.excess()) < 0.005 {
		gap = "the same"
	}
	if r.file.Line.Buffers() == nil {
		gap += ", though with an even split, since today's buffers are not given"
	}
	return fmt.Sprintf("%s; the model gives %s, which is %s", r.typed(r.Measured, r.measured), r.output(r.advice.Baseline.Throughput), gap)
}

// mismatch returns the warning that the model is far from the real output, or "".
func (r *report) mismatch() string {
	if r.Measured == nil || r.advice.Baseline == nil || math.Abs(r.excess()) <= farApart {
		return ""
	}
	cause := "Times or stops may be overstated, or machines or slots missing."
	if r.excess() > 0 {
		cause = "Stops, breaks, hand-over times or waits for material may be missing."
	}
	return fmt.Sprintf("the model's %s is far from the measured %s. %s Mend that before you act on the advice", r.output(r.advice.Baseline.Throughput), r.output(r.measured), cause)
}
