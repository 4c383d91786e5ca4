package advisor

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// An alternative is the answer under another assumption.
type alternative struct {
	key, assumed, otherwise, remedy string

	advice  *advice.Advice
	differs bool // enough to change the decision
}

// What the alternatives assume, and their share of the effort.
const (
	steadyCV, longerRepairs = 0.05, 5
	roughEffort             = 0.2
)

// tryAlternatives answers the request again, roughly, for other values of what the file does not give.
func (r *report) tryAlternatives(ctx context.Context, request advice.Request) error {
	request.Effort = roughEffort * r.effort()
	try := func(a alternative, assumed []int, change func(s *core.Station, read core.Station)) {
		var invalid error
		altered := func(line *core.Line) *core.Line {
			stations := line.Stations()
			for _, i := range assumed {
				change(&stations[i], r.file.Line.Station(i))
			}
			line, err := line.WithStations(stations)
			invalid = cmp.Or(invalid, err)
			return line
		}
		other, ours := request, altered(r.proposedLine())
		other.Line, other.Options = altered(request.Line), slices.Clone(request.Options)
		for n, option := range other.Options {
			other.Options[n].Line = altered(option.Line)
		}
		if invalid != nil || len(assumed) == 0 {
			return
		} else if a.advice, invalid = advice.Advise(ctx, other); invalid != nil {
			a.advice = nil
		}
		if a.differs = a.advice == nil || r.decidesOtherwise(ctx, a.advice, ours); ctx.Err() == nil {
			r.alternatives = append(r.alternatives, a)
		}
	}
	if r.fileOptions().CV == nil {
		try(alternative{key: "steady", assumed: "that times vary widely, which the file does not say", otherwise: fmt.Sprintf("With steady machines (cv = %g)", steadyCV),
			remedy: "Say how much the times vary, with --cv or a column CV."}, r.file.AssumedCV, func(s *core.Station, read core.Station) {
			if s.CV == read.CV && s.Work.IsZero() { // and not set by an option
				s.CV = steadyCV
			}
		})
	}
	try(alternative{key: "long_repairs", assumed: "that repairs are short, which the file does not say", remedy: "Say how long repairs take, in a column MTTR.",
		otherwise: fmt.Sprintf("With repairs of %d cycles, at the same availability", longerRepairs*linefile.AssumedRepair)},
		r.file.AssumedRepairs, func(s *core.Station, _ core.Station) { s.MTBF, s.MTTR = longerRepairs*s.MTBF, longerRepairs*s.MTTR })
	return ctx.Err()
}

// decidesOtherwise reports whether advice on another line needs other slots, finds a change worth making where ours does not or the reverse, or beats ours there.
func (r *report) decidesOtherwise(ctx context.Context, other *advice.Advice, ourLine *core.Line) bool {
	ours, theirs := r.advice.Proposed.Buffers, other.Proposed.Buffers
	if r.buys() && r.Target != nil {
		return math.Abs(other.Cost-r.advice.Cost) > r.advice.Cost/10
	} else if !r.buys() {
		ourLine = other.Proposed.Line
	}
	if gap := core.Slots(ours) - core.Slots(theirs); r.Target != nil && 10*max(gap, -gap) > core.Slots(ours) {
		return true
	} else if r.Target == nil && (r.advice.Gain < advice.Negligible) != (other.Gain < advice.Negligible) && math.Abs(r.advice.Gain-other.Gain) > advice.Negligible/2 {
		return true
	}
	certain := advice.Spread{advice.Times: {0}, advice.CV: {0}, advice.MTBF: {0}, advice.MTTR: {0}}
	loss, err := advice.Sensitivities(ctx, advice.Doubt{Line: other.Proposed.Line, Before: ourLine, Buffers: theirs, Against: ours, Spread: certain, Seed: r.Seed, Effort: roughEffort / 4 * r.extraEffort()})
	return err != nil || loss.Gain.Low > max(advice.Negligible, other.Gain/4)
}

// proviso says, for the headline, which assumptions decide the answer.
func (r *report) proviso() (text string) {
	for _, a := range r.alternatives {
		if !a.differs {
			continue
		}
		instead := "other buffers would be better"
		switch {
		case a.advice == nil:
			instead = "no answer was found"
		case r.buys():
			instead = fmt.Sprintf("it would be best to buy %s, for %s", render.Bought(a.advice), r.money(a.advice.Cost))
		case r.Target != nil:
			instead = "it would take " + slots(core.Slots(a.advice.Proposed.Buffers))
		case a.advice.Gain < advice.Negligible && r.file.Line.Buffers() != nil:
			instead = "no change would be worth making"
		case a.advice.Gain < advice.Negligible:
			instead = "an even split would do"
		}
		text += fmt.Sprintf(" This assumes %s. %s, %s.", a.assumed, a.otherwise, instead)
	}
	return text
}

// whatIfs gives the answers under other assumptions.
func (r *report) whatIfs() (entries []entry) {
	const mostListed = 8
	for _, a := range r.alternatives {
		answer := "no allocation that meets the request was found"
		if a.advice != nil {
			e := a.advice.Proposed
			answer = slots(core.Slots(e.Buffers))
			if r.buys() {
				answer = "buying " + render.Bought(a.advice)
			} else if len(e.Buffers) <= mostListed && core.Slots(e.Buffers) > 0 {
				answer += " (" + r.placed(e.Buffers, mostListed) + ")"
			}
			answer += " would give " + r.output(e.Throughput)
			if a.advice.Proposed == a.advice.Baseline && r.file.Line.Buffers() != nil {
				answer += ", and nothing need change"
			}
		}
		entries = append(entries, entry{Label: "What if", Text: a.otherwise + ", " + answer + ".", Option: a.remedy})
	}
	return entries
}
