package guess

import (
	"math"
	"regexp"
	"slices"

	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"

	"github.com/starline-lab/starline/core/internal/sheet"
)

// summaryFiller matches what may follow the first word of a summary, as in "Total cycle time".
var summaryFiller = regexp.MustCompile(`^((line|cycle|process|processing|task|work|content|lead|station|stations|all|time|times|ct|per|hour|day|shift|week|part|unit|of|the|s|sec|min|h|zeit)( |$))*$`)

// A tally holds what summaries compute from the times of stations.
type tally struct {
	sum, most float64
	count     int
}

func (t *tally) add(x float64) {
	if !math.IsNaN(x) {
		t.sum, t.most, t.count = t.sum+x, max(t.most, x), t.count+1
	}
}

// gives reports whether x is what a kind of summary would show, give or take rounding.
func (t tally) gives(kind role, x float64) bool {
	want, computed := map[role]float64{sumRow: t.sum, meanRow: t.sum / float64(t.count), maxRow: t.most}[kind]
	return computed && t.count > 1 && math.Abs(x-want) <= 0.002*want
}

// summaryKind returns what a label's first word suggests, and whether the label says no more than that.
func summaryKind(label string) (kind role, bare bool) {
	for _, kind := range []role{sumRow, meanRow, maxRow, otherSummary} {
		if rest, found := beginsWith(bracketed.ReplaceAllString(label, ""), kind); found {
			return kind, summaryFiller.MatchString(rest)
		}
	}
	return unknown, false
}

// isSubtotal reports whether a row calls itself a total in a later word or cell, as in "Station 1 total", and holds the sum of the last few rows.
func (r *meanings) isSubtotal(row sheet.Row, time float64, above []sheet.Row) bool {
	const mostTasks = 100
	called := slices.ContainsFunc([]*column{r.column(name), r.column(task)}, func(c *column) bool {
		if c == nil {
			return false
		}
		words := wordsOf(row.Text(c.index))
		return len(words) > 0 && (len(words) > 1 || c.role == task) && slices.Contains(known().phrases[sumRow], words[len(words)-1])
	})
	sum := 0.0
	for i := len(above) - 1; called && i >= max(len(above)-mostTasks, 0); i-- {
		x, _ := figure.Roughly(above[i].At(r.pace.index))
		if sum += x; math.Abs(sum-time) <= 0.002*time {
			return true
		}
	}
	return false
}

// withoutSummaries returns the body less the rows that sum up others. A word such as "Total" is not enough: the row must
// also stand at an end of the table with nothing more to its name, or hold what that word computes, or no time.
func (r *meanings) withoutSummaries() (kept []sheet.Row) {
	kinds, bare := make([]role, len(r.body)), make([]bool, len(r.body))
	first, last := len(r.body), -1 // of the rows that are surely stations
	for i, row := range r.body {
		if kinds[i], bare[i] = summaryKind(r.label(row)); !bare[i] && r.label(row) != "" {
			if first = min(first, i); kinds[i] == unknown {
				last = i
			}
		}
	}
	var all, section tally
	for i, row := range r.body {
		time, _ := figure.Roughly(row.At(r.pace.index))
		if row.At(r.pace.index).SumsUp || r.isSubtotal(row, time, r.body[:i]) {
			r.Warn("%s sums up the rows above it, and was left out", row)
			continue
		}
		kind, atEnd := kinds[i], i > last && last >= 0 || i == len(r.body)-1
		setApart := i > 0 && i > last && last >= 0 && (row.Number > r.body[i-1].Number+1 || len(kept) == 0 || kept[len(kept)-1].Number != r.body[i-1].Number) && len(r.options.Where) == 0
		computed := all.gives(kind, time) || section.gives(kind, time)
		switch {
		case kind == unknown && r.label(row) == "" && r.column(name) != nil && i == len(r.body)-1 && last >= 0 && all.gives(sumRow, time):
			r.Warn("%s has no name and the sum of the times above it, and was left out", row)
		case kind != unknown && (bare[i] && (atEnd || i < first || computed) || math.IsNaN(time) && (bare[i] || atEnd) || computed && (atEnd || kind == sumRow) && last >= 0 || setApart):
			r.Warn("%s is a summary, and was left out", remarks.Row{Row: row, Label: r.label(row)})
			section = tally{}
		default:
			if kind != unknown && (bare[i] || atEnd && last >= 0) {
				r.Warn("%s was read as a station; remove it if it is a summary", remarks.Row{Row: row, Label: r.label(row)})
			}
			kept = append(kept, row)
			all.add(time)
			section.add(time)
		}
	}
	return kept
}

// checkLastBlock doubts a few rows that stand apart below an unbroken table and have nothing but a label and a number, such as a shift's length.
func (r *meanings) checkLastBlock() {
	for i := 1; i < len(r.body); i++ {
		if before := r.Rows[r.Above(r.body[i].Number)-1]; r.body[i].Number == before.Number+before.Breaks+1 {
			continue
		}
		if i > 1 && len(r.body) <= 2*i && !slices.ContainsFunc(r.body[i:], func(row sheet.Row) bool { return len(row.Filled()) != 2 }) {
			r.Doubt("%s stands apart from the table, but was read as a station; remove it, and any below, if it is none", remarks.Row{Row: r.body[i], Label: r.label(r.body[i])})
		}
		return
	}
}
