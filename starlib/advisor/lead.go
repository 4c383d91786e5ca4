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
	switch last := len(places) - 1; {
	case last == 0:
		return places[0]
	case last < mostNamed:
		return strings.Join(places[:last], ", ") + " and " + places[last]
	}
	return fmt.Sprintf("%d in %d places", core.Slots(counts), len(places))
}

// outcome says what the decision brings.
func (r *report) outcome() (entries []entry) {
	add := func(label, format string, args ...any) {
		entries = append(entries, entry{Label: label, Text: fmt.Sprintf(format, args...)})
	}
	proposed, baseline := r.advice.Proposed, r.advice.Baseline
	if baseline == nil {
		add("Interrupted", "this is the best so far, with about %s; its gain was not measured", render.ThroughputTo(outputDigits, proposed))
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
	if r.target > 0 && proposed.Sampled && !proposed.SurelyReaches(r.target) {
		add("Target", "%s; the simulation cannot tell for sure that it is reached", r.targetText())
	} else if r.target > 0 {
		add("Target", "%s", r.targetText())
	}
	if math.IsInf(r.advice.Gain, 1) { // the baseline stands still
		add("Proposed", "%s", render.ThroughputTo(outputDigits, proposed))
		return entries
	}
	add(map[string]string{"even": "Even split", "present": "Present"}[r.baselineName()], "%s", render.ThroughputTo(outputDigits, baseline))
	add("Proposed", "%s", render.ThroughputTo(outputDigits, proposed))
	compare("In the line", render.Digits(baseline.WIP, 3), render.Digits(proposed.WIP, 3)+" parts")
	compare("Lead time", r.duration(baseline.Sojourn), r.duration(proposed.Sojourn))
	if r.Budget != nil || r.file.Line.SlotCosts() != nil {
		before := r.file.Line.Cost(baseline.Buffers)
		compare("Cost", r.money(before), r.money(r.advice.Cost)+" for all slots")
		if more := r.advice.Cost - before; math.Abs(more) > 1e-9*before {
			entries[len(entries)-1].Text += fmt.Sprintf(": %s %s", r.money(math.Abs(more)), map[bool]string{true: "more", false: "less"}[more > 0])
		}
	}
	if r.Budget != nil {
		add("Budget", "%s", r.money(*r.Budget))
	}
	return entries
}

// whatIfs gives the answers under other assumptions.
func (r *report) whatIfs() (entries []entry) {
	const mostListed = 8
	for _, a := range r.alternatives {
		answer := "no allocation that meets the request was found"
		if a.advice != nil {
			e := a.advice.Proposed
			answer = slots(core.Slots(e.Buffers))
			if len(e.Buffers) <= mostListed && core.Slots(e.Buffers) > 0 {
				answer += " (" + r.placed(e.Buffers, mostListed) + ")"
			}
			answer += " would give " + render.ThroughputTo(outputDigits, e)
			if a.advice.Proposed == a.advice.Baseline && r.file.Line.Buffers() != nil {
				answer += ", and nothing need change"
			}
		}
		entries = append(entries, entry{Label: "What if", Text: fmt.Sprintf("%s, %s. %s", a.assumption, answer, a.remedy)})
	}
	return entries
}

func (r *report) change(row advice.Improvement) string {
	switch row.Change {
	case advice.MoreSlots:
		return "one more slot " + r.place(row.Buffer)
	case advice.MoreMembers:
		return "one more member of " + render.Printable(row.Name(r.file.Line))
	}
	return fmt.Sprintf(map[advice.Change]string{
		advice.ShorterCycle: "a 10%% shorter cycle at %s", advice.QuickerRepair: "10%% quicker repairs at %s",
		advice.RarerFailure: "10%% longer between failures at %s", advice.LessScrap: "10%% less scrap at %s",
		advice.ShorterStops: "10%% shorter changeovers and other stops at %s",
		advice.MoreMachines: "one more machine at %s",
	}[row.Change], r.station(row.Station))
}

// worthwhile returns the best improvements that can be told from zero, and that the buffers' limits allow.
func (r *report) worthwhile(most int) (rows []advice.Improvement) {
	const least = 5e-5 // which shows as 0.01%
	limits := r.file.Line.MaxBuffers()
	for _, row := range r.ranking.Improvements {
		isFull := row.Change == advice.MoreSlots && limits != nil && r.advice.Proposed.Buffers[row.Buffer] >= limits[row.Buffer]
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

// bottleneck names the crew of least capacity, or else the station and those that share its work.
func (r *report) bottleneck() string {
	line := r.file.Line
	slowest := line.Bottleneck()
	names, before, after := []string{r.station(slowest)}, line.Upstream(slowest), line.Downstream(slowest)
	for i := slowest + 1; i < line.Len() && line.Yield(slowest) > 1 && !line.IsTree(); i++ {
		if !before[i] && !after[i] && line.CapacityOf(i) == line.CapacityOf(slowest) {
			names = append(names, r.station(i))
		}
	}
	station := fmt.Sprintf("%s, which alone could make %s", names[0], r.output(line.CapacityOf(slowest)))
	if len(names) > 1 {
		station = fmt.Sprintf("%s, which together could make %s", strings.Join(names, " and "), r.output(line.CapacityOf(slowest)))
	}
	if c := line.BottleneckCrew(); c >= 0 {
		return fmt.Sprintf("the crew %s, which has time for %s; the slowest of the stations: %s", render.Printable(line.Crews()[c].Name), r.output(line.Capacity()), station)
	}
	return station
}

// bottlenecks names the station of least capacity, and those that most often hold up the line.
func (r *report) bottlenecks() []entry {
	const mostNamed, leastShare = 3, 0.05
	line := r.file.Line
	entries := []entry{{Label: "Bottleneck", Text: r.bottleneck()}}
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
