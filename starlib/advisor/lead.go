package advisor

import (
	"fmt"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// decision says what to do, and what that rests on.
func (r *report) decision() string { return r.action() + r.riders() }

func (r *report) action() string {
	if r.buys() {
		return r.purchase()
	}
	text := r.changeOfSlots()
	switch present := r.file.Line.Buffers(); {
	case !r.isTrivial():
	case present == nil:
		text += fmt.Sprintf(" That is hardly worth doing: an even split makes within %g%% as much.", 100*advice.Negligible)
	default:
		text = fmt.Sprintf("Keep the buffers as they are. The best change, shown below, gains under %g%% and is hardly worth doing.", 100*advice.Negligible)
	}
	return text
}

// riders are the sentences that qualify the action, each after a space.
func (r *report) riders() (text string) {
	if r.fewer != nil {
		text += fmt.Sprintf(" Fewer slots would do for %s: %d.", r.matchedOutput(), core.Slots(r.fewer.Buffers))
	}
	if r.mismatch() != "" {
		text += " But the model is far from the measured output, so check the figures first."
	}
	return text + r.unpricedSlots() + r.proviso()
}

// isTrivial reports whether the proposal gains next to nothing over a baseline that it need not replace.
func (r *report) isTrivial() bool {
	a, least, most := r.advice, r.file.Line.MinBuffers(), r.file.Line.MaxBuffers()
	if a.Baseline == nil || a.Proposed == a.Baseline || r.Target != nil || a.Gain >= advice.Negligible || r.Budget != nil && r.file.Line.Cost(a.Baseline.Buffers) > *r.Budget {
		return false
	}
	for b, slots := range a.Baseline.Buffers {
		if least != nil && slots < least[b] || most != nil && slots > most[b] {
			return false
		}
	}
	return core.Slots(a.Proposed.Buffers) >= core.Slots(a.Baseline.Buffers)
}

func (r *report) changeOfSlots() string {
	const mostNamed = 4
	present, proposed := r.file.Line.Buffers(), r.advice.Proposed.Buffers
	total := core.Slots(proposed)
	if present == nil {
		return "Place " + slots(total) + " as shown below."
	}
	more, fewer := make([]int, len(proposed)), make([]int, len(proposed))
	for i := range proposed {
		more[i], fewer[i] = max(proposed[i]-present[i], 0), max(present[i]-proposed[i], 0)
	}
	switch added, removed := core.Slots(more), core.Slots(fewer); {
	case added+removed == 0:
		return "Keep the buffers as they are."
	case added == removed:
		return fmt.Sprintf("Move %s: add %s; remove %s. The total stays %d.", slots(added), r.placed(more, mostNamed), r.placed(fewer, mostNamed), total)
	case removed == 0:
		return fmt.Sprintf("Add %s, for a total of %d: %s.", slots(added), total, r.placed(more, mostNamed))
	case added == 0:
		return fmt.Sprintf("Remove %s, for a total of %d: %s.", slots(removed), total, r.placed(fewer, mostNamed))
	default:
		return fmt.Sprintf("Add %s and remove %d, for a total of %d: add %s; remove %s.", slots(added), removed, total, r.placed(more, mostNamed), r.placed(fewer, mostNamed))
	}
}

// placed says where some slots are, as in "4 after Saw and 1 after Turn". There must be some.
func (r *report) placed(counts []int, mostNamed int) string {
	var places []string
	for i, count := range counts {
		if count > 0 {
			places = append(places, fmt.Sprintf("%d %s", count, r.place(i)))
		}
	}
	if len(places) <= mostNamed {
		return render.Joined(places)
	}
	return fmt.Sprintf("%d in %d places", core.Slots(counts), len(places))
}

// outcome says what the decision brings.
func (r *report) outcome() []entry {
	proposed, baseline := r.advice.Proposed, r.advice.Baseline
	if baseline == nil {
		return labelled("Interrupted", []string{"this is the best so far, with about " + r.output(proposed.Throughput) + "; its gain was not measured"})
	}
	return slices.Concat([]entry{r.gain()}, r.doubts(), r.fewerSlots(), r.outputs(), r.perShift(), r.flow(), r.costs(), r.perYear())
}

func (r *report) matchedOutput() string {
	if r.fewerMatches() == r.advice.Baseline && r.file.Line.Buffers() != nil {
		return "today's output"
	}
	return "the same output"
}

func (r *report) fewerSlots() []entry {
	const mostNamed = 8
	if r.fewer == nil {
		return nil
	}
	matched, total := r.fewerMatches(), core.Slots(r.fewer.Buffers)
	text := fmt.Sprintf("%s, in place of %d, would make %s", slots(total), core.Slots(matched.Buffers), r.matchedOutput())
	if total > 0 && len(r.fewer.Buffers) <= mostNamed {
		text += ": " + r.placed(r.fewer.Buffers, mostNamed)
	}
	return []entry{{Label: "Fewer slots", Text: text + ".", Option: fmt.Sprintf("For that proposal, give --slots %d.", total)}}
}

// outputs gives the throughputs: wanted, present, real and proposed.
func (r *report) outputs() (entries []entry) {
	add := func(label, text string) { entries = append(entries, entry{Label: label, Text: text}) }
	proposed := r.advice.Proposed
	factor, _ := r.perPeriod()
	if r.target > 0 {
		text := r.typed(r.Target, r.target)
		if proposed.Sampled && !proposed.SurelyReaches(r.target) {
			text += "; the simulation cannot tell for sure that it is reached"
		}
		if r.doubt != nil {
			text += "; as the figures are estimates, the chance that the line reaches it is " + render.Chance(r.doubt.Throughput.Above(r.target*(1-1e-9)))
		}
		add("Target", text)
	}
	if !r.standsStill() {
		add(map[string]string{"even": "Even split", "present": "Present"}[r.baselineName()], r.output(r.advice.Baseline.Throughput))
	}
	if r.Measured != nil {
		add("Measured", r.besideMeasured())
	}
	if add("Proposed", r.output(proposed.Throughput)); r.doubt != nil {
		entries[len(entries)-1].Text += fmt.Sprintf(" (%s to %s)", render.Digits(factor*r.doubt.Throughput.Low, outputDigits), render.Digits(factor*r.doubt.Throughput.High, outputDigits))
	}
	return entries
}

// flow gives the parts in the line, and the lead times: from the first station and, if that is not the longest branch, from the one that is.
func (r *report) flow() []entry {
	proposed, baseline := r.advice.Proposed, r.advice.Baseline
	compare := func(after string, before func() string) string {
		if proposed == baseline || r.standsStill() {
			return after
		}
		return after + r.against(before())
	}
	entries := []entry{
		{Label: "In the line", Text: compare(render.Digits(proposed.WIP, 2)+" parts", func() string { return render.Digits(baseline.WIP, 2) })},
		{Label: "Lead time", Text: compare(r.duration(proposed.Sojourn)+" from "+r.station(0), func() string { return r.duration(baseline.Sojourn) })},
	}
	isFirst := func(e *core.Evaluation) bool { return slices.Max(e.Sojourns()) == e.Sojourn }
	if r.file.Line.Assembles() && isFirst(proposed) && (r.standsStill() || isFirst(baseline)) {
		entries[1].Text += "; that is the longest branch"
	} else if r.file.Line.Assembles() {
		entries = append(entries, entry{Text: compare("on the longest branch, "+r.longestBranch(proposed), func() string { return r.longestBranch(baseline) })})
	}
	return entries
}

func (r *report) longestBranch(e *core.Evaluation) string {
	sojourns := e.Sojourns()
	longest := slices.Max(sojourns)
	return r.duration(longest) + " from " + r.station(slices.Index(sojourns, longest))
}
