package render

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/core/search"
)

// maxStations is the most that a summary lists one by one.
const maxStations = 20

// Solution returns the summary of a search's result.
func (s Style) Solution(solution *search.Solution) string {
	text := s.heading(solution) + "\n"
	for _, key := range slices.Sorted(maps.Keys(solution.Design)) {
		if key != search.Buffers {
			text += Wrap(fmt.Sprintf("%-11s%s", key, strings.ReplaceAll(fmt.Sprint(solution.Design[key]), " ", ", ")), s.Width, strings.Repeat(" ", 12)) + "\n"
		}
	}
	return text + s.summary(solution.Evaluation, solution.Buffers)
}

// Advice is Solution, with the gain.
func (s Style) Advice(a *advice.Advice) string {
	const indent = "           "
	text := s.heading(a.Solution) + "\n"
	if a.Purchase != nil {
		text += Wrap(fmt.Sprintf("buy        %s, for %s", Bought(a), Digits(a.Cost, 10)), s.Width, indent) + "\n"
	}
	return text + Wrap("gain       "+Verdict(a), s.Width, indent) + "\n" + s.summary(a.Proposed, a.Proposed.Buffers)
}

// Bought lists a purchase's options and slots.
func Bought(a *advice.Advice) string {
	var items []string
	for _, option := range a.Purchase.Chosen {
		items = append(items, Printable(option.Name))
	}
	if added := a.Purchase.Added; core.Slots(added) > 0 {
		items = append(items, Count(int64(core.Slots(added)), "slot"))
	}
	return cmp.Or(Joined(items), "nothing")
}

// Joined joins words as a sentence does.
func Joined(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// Verdict says what the proposal gains over the baseline, or why that is kept.
func Verdict(a *advice.Advice) string {
	if a.Baseline == nil {
		return "not measured, since the search was interrupted"
	}
	baseline := "the present allocation"
	if a.Purchase != nil {
		baseline = "the line as it is"
	} else if a.Proposed.Line.Buffers() == nil {
		baseline = "an even split"
	}
	gain, more := Gain(a.Gain, a.GainError), int64(core.Slots(a.Proposed.Buffers)-core.Slots(a.Baseline.Buffers))
	switch rival := a.Rejected; {
	case math.IsInf(a.Gain, 1):
		return "all of the output, since the plant comes to a standstill with " + baseline
	case a.Purchase != nil && a.Proposed == a.Baseline:
		return "none: keep " + baseline
	case a.Purchase != nil:
		return gain + " over " + baseline
	case more > 0:
		return fmt.Sprintf("%s throughput, for %s more", gain, Count(more, "slot"))
	case more < 0:
		return fmt.Sprintf("%s fewer, with %s throughput", Count(-more, "slot"), gain)
	case a.Proposed != a.Baseline:
		return gain + " over " + baseline
	case rival != nil && core.Slots(rival.Buffers) > core.Slots(a.Baseline.Buffers):
		return "none: keep " + baseline + ", which reaches the target already"
	case !a.Proposed.Sampled:
		return "none: keep " + baseline + ", since no other was found that beats it"
	case rival != nil && rival.Gain > rival.GainError:
		return "none to speak of, so a change is hardly worth doing; keep " + baseline
	case rival != nil && rival.GainError >= advice.Negligible:
		return fmt.Sprintf("none that can be told from zero (the best other allocation gave %s); keep %s", Gain(rival.Gain, rival.GainError), baseline)
	}
	return "none that can be told from zero, so a change is hardly worth doing; keep " + baseline
}

func (s Style) heading(solution *search.Solution) string {
	e := solution.Evaluation
	verdict := "Not proven optimal"
	if solution.Proven {
		verdict = "Proven optimal under " + Model(solution.Evaluator)
	}
	status := fmt.Sprintf("%s. %s in %s", verdict, Count(solution.Evaluations, "evaluation"), Duration(solution.Elapsed))
	if solution.Stopped != search.Complete {
		status += "; stopped: " + string(solution.Stopped)
	}
	title := fmt.Sprintf("%s: %s on %d stations", Printable(solution.Method), Count(int64(core.Slots(solution.Buffers)), "slot"), e.Line.Len())
	if solution.Objective != solution.Throughput {
		title += fmt.Sprintf(", objective %.6g", solution.Objective)
	}
	return s.Bold(Wrap(title, s.Width, "  ")) + "\n" + Wrap(status+".", s.Width, "  ")
}

// Evaluation returns the summary of an evaluation.
func (s Style) Evaluation(e *core.Evaluation) string { return s.summary(e, e.Buffers) }

func (s Style) summary(e *core.Evaluation, buffers []int) string {
	const label = len("throughput ")
	source := "by " + Model(e.Method)
	if e.States > 0 {
		source = fmt.Sprintf("by exact (%s, error below %.0e)", Count(int64(e.States), "state"), 1.5*e.Error)
	} else if e.Parts > 0 {
		source = fmt.Sprintf("by simulate (%s, 95%% interval)", Count(e.Parts, "part"))
	}
	indent := strings.Repeat(" ", label)
	lines := []string{
		Wrap("throughput "+Throughput(e)+" "+source, s.Width, indent),
		"buffers    " + Allocation(buffers, s.Width-label),
	}
	if len(buffers) >= maxStations || e.Busy == nil && len(buffers) > 0 {
		for _, row := range sparks(buffers, s.Width-label) {
			lines = append(lines, indent+s.Accent(row))
		}
	}
	if e.Busy != nil {
		lines = append(lines, Wrap(strings.TrimSpace(fmt.Sprintf("wip        %.4g parts, sojourn %.4g %s", e.WIP, e.Sojourn, Printable(e.Line.TimeUnit()))), s.Width, indent))
		lines = append(lines, s.shares(e)...)
	}
	return strings.Join(lines, "\n")
}

// sparks returns the allocation as up to six rows of one-character bars. If the
// buffers are more than that, each bar is the greatest of several.
func sparks(buffers []int, width int) (rows []string) {
	heights, most := []rune("_▁▂▃▄▅▆▇█"), max(slices.Max(buffers), 1)
	var bars []rune
	for group := range slices.Chunk(buffers, (len(buffers)+6*width-1)/(6*width)) {
		bars = append(bars, heights[(slices.Max(group)*8+most-1)/most])
	}
	for row := range slices.Chunk(bars, width) {
		rows = append(rows, string(row))
	}
	return rows
}

// Bar returns a bar for slots, where most takes at most width columns.
func (s Style) Bar(slots, most, width int) string {
	if most > width {
		slots = (slots*width + most - 1) / most
	}
	return s.Accent(strings.Repeat("█", max(slots, 0)))
}
