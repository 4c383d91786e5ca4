package advisor

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core/linefile"
	"github.com/starline-lab/starline/starlib/internal/page"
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

// buffer returns a buffer's name or, unless the line gives those, that of the station before it.
func (r *report) buffer(b int) string {
	if line := r.file.Line; line.NamesBuffers() {
		return render.Printable(line.BufferNames()[b])
	}
	return r.station(b)
}

// place says where a buffer's slots are.
func (r *report) place(b int) string {
	if r.file.Line.NamesBuffers() {
		return "at " + r.buffer(b)
	}
	return "after " + r.station(b)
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
			return render.Digits(length, 2) + " " + unit
		}
	}
	return strings.TrimSpace(render.Digits(time, 2) + " " + render.Printable(r.file.Line.TimeUnit()))
}

func slots(n int) string { return render.Count(int64(n), "slot") }

// grouped returns a number to some digits, with thousands separators.
func grouped(x float64, digits int) string {
	text := render.Digits(x, digits)
	end, _, _ := strings.Cut(text, ".")
	for at := len(end) - 3; at > strings.Count(text, "-"); at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

func (r *report) currency() string {
	return strings.TrimRight(" "+render.Printable(cmp.Or(r.file.Units["slot_cost"], r.file.Units["cost"])), " ")
}

func (r *report) money(amount float64) string { return grouped(amount, 10) + r.currency() }

// against adds the baseline's figure to the proposal's.
func (r *report) against(before string) string {
	return ", against " + before + map[string]string{"even": " with an even split", "present": " today"}[r.baselineName()]
}

// outputDigits is what estimated inputs leave of a throughput.
const outputDigits = 3

// typed gives a throughput as the user did and, if the report counts in another period, in that too.
func (r *report) typed(t *Target, throughput float64) string {
	factor, period := r.perPeriod()
	if math.Abs(factor*throughput/t.Parts-1) < 1e-9 {
		return render.Digits(t.Parts, 10) + " per " + period
	}
	return fmt.Sprintf("%s per %s, which is %s", render.Digits(t.Parts, 10), cmp.Or(t.Per, r.file.Line.TimeUnit()), r.output(throughput))
}

// output returns a throughput in the period that people count in.
func (r *report) output(throughput float64) string { return r.outputTo(outputDigits, throughput) }

func (r *report) outputTo(digits int, throughput float64) string {
	factor, period := r.perPeriod()
	return render.Digits(factor*throughput, digits) + " per " + period
}

func labelled(label string, texts []string) (entries []entry) {
	for _, text := range texts {
		entries, label = append(entries, entry{Label: label, Text: text}), ""
	}
	return entries
}

// summary is the whole report without its tables.
func (r *report) summary() []entry {
	return slices.Concat(r.notModelled(), labelled("Decision", []string{strings.Replace(r.decision(), "below", `in the column "Proposed buffer"`, 1)}),
		r.outcome(), r.whatIfs(), r.bestImprovements(), r.bottlenecks(), r.reading(), r.method())
}
