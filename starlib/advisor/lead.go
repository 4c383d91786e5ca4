package advisor

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// decision says what to do, in one sentence.
func (r *report) decision() string {
	present, proposed := r.file.Line.Buffers(), r.advice.Proposed.Buffers
	total := core.Slots(proposed)
	if present == nil {
		return "Place " + slots(total) + " as shown below."
	}
	var more, fewer []string
	added := 0
	for i := range proposed {
		if change := proposed[i] - present[i]; change > 0 {
			more, added = append(more, r.station(i)), added+change
		} else if change < 0 {
			fewer = append(fewer, r.station(i))
		}
	}
	in := func(stations []string) string {
		switch last := len(stations) - 1; {
		case last == 0:
			return "after " + stations[0]
		case last < 3:
			return "after " + strings.Join(stations[:last], ", ") + " and " + stations[last]
		}
		return fmt.Sprintf("in %d places", len(stations))
	}
	switch removed := added - total + core.Slots(present); {
	case added+removed == 0:
		return "Keep the buffers as they are."
	case added == removed:
		return fmt.Sprintf("Move %s: more %s, fewer %s. The total stays %d.", slots(added), in(more), in(fewer), total)
	case removed == 0:
		return fmt.Sprintf("Add %s %s, for a total of %d.", slots(added), in(more), total)
	case added == 0:
		return fmt.Sprintf("Remove %s %s, for a total of %d.", slots(removed), in(fewer), total)
	default:
		return fmt.Sprintf("Add %s %s, and remove %d %s, for a total of %d.", slots(added), in(more), removed, in(fewer), total)
	}
}

// outcome says what the decision brings.
func (r *report) outcome() (entries []entry) {
	add := func(label, format string, args ...any) {
		entries = append(entries, entry{Label: label, Text: fmt.Sprintf(format, args...)})
	}
	proposed, baseline := r.advice.Proposed, r.advice.Baseline
	if baseline == nil {
		add("Interrupted", "this is the best so far, with about %s; its gain was not measured", render.Throughput(proposed))
		return entries
	}
	compare := func(label, before, after string) {
		switch {
		case proposed == baseline:
			add(label, "%s", after)
		case r.baselineName() == "even":
			add(label, "%s, against %s with an even split", after, before)
		default:
			add(label, "%s, against %s today", after, before)
		}
	}
	add("Gain", "%s", render.Verdict(r.advice))
	if r.target > 0 {
		add("Target", "%s", r.output(r.target))
	}
	add(map[string]string{"even": "Even split", "present": "Present"}[r.baselineName()], "%s", render.Throughput(baseline))
	add("Proposed", "%s", render.Throughput(proposed))
	compare("In the line", render.Digits(baseline.WIP, 3), render.Digits(proposed.WIP, 3)+" parts")
	compare("Lead time", r.duration(baseline.Sojourn), r.duration(proposed.Sojourn))
	if r.Budget != nil || r.file.Line.SlotCosts() != nil {
		compare("Cost", money(r.file.Line.Cost(baseline.Buffers)), money(r.advice.Cost)+" for all slots")
	}
	if r.Budget != nil {
		add("Budget", "%s", money(*r.Budget))
	}
	return entries
}

// whatIfs gives the answers under other assumptions.
func (r *report) whatIfs() (entries []entry) {
	const mostListed = 12
	for _, a := range r.alternatives {
		answer := "no allocation that meets the request was found"
		if a.advice != nil {
			e := a.advice.Proposed
			answer = slots(core.Slots(e.Buffers))
			if len(e.Buffers) <= mostListed && core.Slots(e.Buffers) > 0 {
				answer += " " + render.Allocation(e.Buffers, math.MaxInt)
			}
			answer += " would give " + render.Throughput(e)
			if a.advice.Proposed == a.advice.Baseline && r.file.Line.Buffers() != nil {
				answer += ", and nothing need change"
			}
		}
		entries = append(entries, entry{Label: "What if", Text: fmt.Sprintf("%s, %s. %s", a.assumption, answer, a.remedy)})
	}
	return entries
}

func (r *report) change(row advice.Improvement) string {
	return fmt.Sprintf(map[advice.Change]string{
		advice.ShorterCycle: "a 10%% shorter cycle at %s", advice.QuickerRepair: "10%% quicker repairs at %s",
		advice.RarerFailure: "10%% longer between failures at %s", advice.LessScrap: "10%% less scrap at %s",
		advice.MoreMachines: "one more machine at %s", advice.MoreSlots: "one more slot after %s",
	}[row.Change], r.station(row.Station))
}

// worthwhile returns the best improvements that can be told from zero, and that the buffers' limits allow.
func (r *report) worthwhile(most int) (rows []advice.Improvement) {
	const least = 5e-5 // which shows as 0.01%
	limits := r.file.Line.MaxBuffers()
	for _, row := range r.ranking.Improvements {
		isFull := row.Change == advice.MoreSlots && limits != nil && r.advice.Proposed.Buffers[row.Station] >= limits[row.Station]
		if len(rows) < most && row.Gain > max(row.Error, least) && !isFull {
			rows = append(rows, row)
		}
	}
	return rows
}

// bestImprovements lists three.
func (r *report) bestImprovements() (entries []entry) {
	for i, row := range r.worthwhile(3) {
		entries = append(entries, entry{Text: fmt.Sprintf("%d. %s: %s", i+1, r.change(row), render.Gain(row.Gain, row.Error))})
	}
	if len(entries) == 0 {
		entries = []entry{{Text: "no change to one station gains anything that can be told from zero"}}
	}
	entries[0].Label = "Then improve"
	return entries
}

// bottlenecks names the station of least capacity, and those that most often hold up the line.
func (r *report) bottlenecks() []entry {
	const mostNamed, leastShare = 3, 0.05
	line := r.file.Line
	entries := []entry{{Label: "Bottleneck", Text: fmt.Sprintf("%s, which alone could make %s", r.station(line.Bottleneck()), r.output(line.Capacity()))}}
	if r.ranking == nil {
		return entries
	}
	shares, order := r.ranking.Bottlenecks, make([]int, line.Len())
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(shares[j], shares[i]) })
	var named []string
	for rank, i := range order {
		if rank == 0 || rank < mostNamed && shares[i] >= leastShare || i == line.Bottleneck() {
			named = append(named, fmt.Sprintf("%s %.0f%%", r.station(i), 100*shares[i]))
		}
	}
	return append(entries, entry{Text: "share of the time that a station holds up the line: " + strings.Join(named, ", ")})
}
