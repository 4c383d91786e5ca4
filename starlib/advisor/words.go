package advisor

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"go.starlark.net/starlark"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/advice"
	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib/internal/page"
	"github.com/starline-lab/starline/starlib/internal/property"
	"github.com/starline-lab/starline/starlib/internal/render"
)

// The sentences that the text, the page and the workbook's summary share.

// An entry is one line of a summary.
type entry = page.Entry

// station returns a station's name, or else its number from 1.
func (r *report) station(i int) string {
	if name := r.file.Line.Station(i).Name; name != "" {
		return render.Printable(name)
	}
	return fmt.Sprint("station ", i+1)
}

func (r *report) baselineName() string {
	if r.file.Line.Buffers() == nil {
		return "even"
	}
	return "present"
}

// perPeriod returns the period in which people count the line's output, and the factor that turns a throughput into that.
func (r *report) perPeriod() (factor float64, period string) {
	unit := r.file.Line.TimeUnit()
	if seconds := linefile.Seconds(unit); seconds > 0 && seconds <= 3600 {
		return 3600 / seconds, "hour"
	}
	return 1, cmp.Or(map[string]string{"d": "day", "": "unit of time"}[unit], render.Printable(unit))
}

// duration returns a time in the unit that suits its length.
func (r *report) duration(time float64) string {
	seconds := linefile.Seconds(r.file.Line.TimeUnit())
	for _, unit := range []string{"h", "min", "s"} {
		if length := time * seconds / linefile.Seconds(unit); length >= 2 {
			return render.Digits(length, 3) + " " + unit
		}
	}
	return strings.TrimSpace(render.Digits(time, 3) + " " + render.Printable(r.file.Line.TimeUnit()))
}

func slots(n int) string { return render.Count(int64(n), "slot") }

func money(amount float64) string { return render.Digits(amount, 10) }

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

// output returns a throughput that has no error, in the period that people count in.
func (r *report) output(throughput float64) string {
	factor, period := r.perPeriod()
	return render.Digits(factor*throughput, 5) + " per " + period
}

func labelled(label string, texts []string) (entries []entry) {
	for _, text := range texts {
		entries, label = append(entries, entry{Label: label, Text: text}), ""
	}
	return entries
}

func (r *report) notModelled() []entry { return labelled("Not modelled", r.file.NotModelled) }

// reading says what was read, converted, assumed and passed over.
func (r *report) reading() []entry {
	source := r.Path
	if r.file.Sheet != "" {
		source += fmt.Sprintf(", sheet %q", r.file.Sheet)
	}
	joined := func(texts []string) []string {
		return slices.DeleteFunc([]string{strings.Join(texts, "; ")}, func(text string) bool { return text == "" })
	}
	return slices.Concat(labelled("Read", []string{source}), labelled("Read as", joined(r.file.Conversions)),
		labelled("Assumed", joined(r.file.Assumptions)), labelled("Warnings", r.file.Warnings[len(r.file.NotModelled):]))
}

func (r *report) method() (entries []entry) {
	var text string
	switch proposed := r.advice.Proposed; {
	case r.advice.Baseline == nil:
		return nil
	case proposed.Parts > 0:
		text = fmt.Sprintf("found and confirmed with simulate (a fresh run of %s, the same random numbers for both, 95%% intervals); not proven optimal", render.Count(proposed.Parts, "part"))
	case r.advice.Proven:
		text = "found and confirmed with exact; proven optimal for these slots under the Markov chain"
	default:
		text = "found and confirmed with exact; not proven optimal"
	}
	if entries = labelled("Method", []string{text}); r.ranking == nil {
		return entries
	}
	switch text = "each improvement is one change on top of the proposal, "; {
	case r.ranking.Exact:
		text += "solved with exact"
	case r.wantsPage():
		text += "measured in paired runs"
	case r.file.Line.Len() > longLine:
		text += "measured roughly, and only at the main bottlenecks; --output report.html ranks them all"
	default:
		text += "measured roughly; --output report.html has finer figures"
	}
	return append(entries, entry{Text: text})
}

// stations returns the line as it was read, in the file's own units, and what fits no column.
func (r *report) stations() (grid render.Grid, particulars []string) {
	line := r.file.Line
	factor, period := r.perPeriod()
	grid = render.Grid{Header: []string{"station"}, Rows: make([][]string, line.Len())}
	add := func(heading string, text func(i int) string) {
		grid.Header = append(grid.Header, heading)
		for i := range grid.Rows {
			grid.Rows[i] = append(grid.Rows[i], text(i))
		}
	}
	for i, s := range line.Stations() {
		if grid.Rows[i] = []string{r.station(i)}; len(property.Particulars(s)) > 0 {
			particulars = append(particulars, strings.TrimSuffix(fmt.Sprintf("%s: %s (times in %s)", r.station(i), strings.Join(property.Particulars(s), "; "), line.TimeUnit()), " (times in )"))
		}
	}
	for _, c := range property.Columns(line)[1:] {
		switch unit := cmp.Or(r.file.Units[c.Key], line.TimeUnit()); {
		case c.Key == "capacity":
			add("capacity/"+strings.NewReplacer("hour", "h", "unit of ", "").Replace(period), func(i int) string { return render.Digits(factor*line.CapacityOf(i), 4) })
		case c.Key == "feeds":
			add(c.Key, func(i int) string {
				if i == line.Len()-1 {
					return "-"
				}
				return r.station(line.Next(i))
			})
		case c.Key == "time" && r.file.Units["rate"] != "":
			add("rate/"+unit, func(i int) string { return render.Digits(line.Station(i).Rate*float64(line.Station(i).BatchSize()), 6) })
		case c.IsTime && unit != "":
			scale := cmp.Or(linefile.Seconds(line.TimeUnit()), 1) / cmp.Or(linefile.Seconds(unit), 1)
			add(fmt.Sprintf("%s (%s)", c.Key, render.Printable(unit)), func(i int) string {
				if time, isNumber := starlark.AsFloat(c.Cell(i)); isNumber {
					return render.Digits(time*scale, 5)
				}
				return "-"
			})
		default:
			add(c.Key, c.Text)
		}
	}
	grid.Left = append([]bool{true}, make([]bool, len(grid.Header)-1)...)
	return grid, particulars
}

// summary is the whole report without its tables.
func (r *report) summary() []entry {
	return slices.Concat(r.notModelled(), labelled("Decision", []string{strings.Replace(r.decision(), "below", `in the column "Proposed buffer"`, 1)}),
		r.outcome(), r.whatIfs(), r.bestImprovements(), r.bottlenecks(), r.reading(), r.method())
}
