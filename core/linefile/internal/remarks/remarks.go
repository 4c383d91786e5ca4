// Package remarks collects what a reader has to say besides the line, and words the remedies.
package remarks

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/sheet"
)

// Prefix begins a warning of what is not modelled.
const Prefix = "not modelled: "

// A Log holds each remark once. Remarks that differ only from their first row on are one, which lists the further rows.
type Log struct {
	InScript bool // word remedies as the keywords of read_line, and not as flags

	// The stations whose cv, and whose time to repair, the file does not give.
	AssumedCV, AssumedRepairs []int

	remarks []*remark
	byCause map[string]*remark
}

// A Kind is a set of kinds of remark.
type Kind int

// The kinds.
const (
	Warning Kind = 1 << iota
	Assumption
	Conversion
	NotModelled
	Unsettled // it stops a strict reading
)

type remark struct {
	kind Kind
	text string
	rows []string
}

// A Row is one with its label.
type Row struct {
	sheet.Row
	Label string
}

func (r Row) String() string { return fmt.Sprintf("%s (%s)", r.Row, sheet.Quote(r.Label)) }

// Say adds a remark.
func (l *Log) Say(kind Kind, format string, args ...any) {
	at := slices.IndexFunc(args, func(arg any) bool { _, isRow := arg.(interface{ Filled() []sheet.Cell }); return isRow })
	cause, row := fmt.Sprint(kind, format, args), ""
	if at >= 0 {
		cause, row = fmt.Sprint(kind, format, args[:at]), fmt.Sprint(args[at])
	}
	if l.byCause == nil {
		l.byCause = map[string]*remark{}
	}
	if earlier := l.byCause[cause]; earlier == nil {
		l.byCause[cause] = &remark{kind, fmt.Sprintf(format, args...), []string{row}}
		l.remarks = append(l.remarks, l.byCause[cause])
	} else if row != earlier.rows[len(earlier.rows)-1] {
		earlier.rows = append(earlier.rows, row)
	}
}

func (l *Log) Warn(format string, args ...any)    { l.Say(Warning, format, args...) }
func (l *Log) Assume(format string, args ...any)  { l.Say(Assumption, format, args...) }
func (l *Log) Convert(format string, args ...any) { l.Say(Conversion, format, args...) }

// Doubt reports what bears on the answer, and cannot be settled.
func (l *Log) Doubt(format string, args ...any) { l.Say(NotModelled, format, args...) }

// Guess reports the likeliest of several readings.
func (l *Log) Guess(format string, args ...any) { l.Say(Warning|Unsettled, format, args...) }

// Texts returns the remarks of a kind.
func (l *Log) Texts(kind Kind) (texts []string) {
	const mostRows = 5
	for _, r := range l.remarks {
		text, further := r.text, r.rows[1:]
		if len(further) > 0 {
			text += ". The same holds for " + strings.Join(further[:min(len(further), mostRows)], ", ")
		}
		if len(further) > mostRows {
			text += fmt.Sprintf(" and %d more", len(further)-mostRows)
		}
		if r.kind&kind != 0 {
			texts = append(texts, text)
		}
	}
	return texts
}

// Carry repeats, from a cell of a file that we wrote, what was not modelled in its original.
func (l *Log) Carry(cell string) {
	for line := range strings.Lines(cell) {
		if text, ok := strings.CutPrefix(strings.TrimSpace(line), Prefix); ok {
			l.Doubt("in the original file, %s", strings.TrimPrefix(text, "in the original file, "))
		}
	}
}

// Mark returns the text by which a file that we write says that a value is an assumption.
func Mark(what string, value float64) string { return fmt.Sprintf("%s = %.6g", what, value) }

// IsMarked reports whether such a cell calls a value assumed, which the user then has not changed.
func IsMarked(cell, what string, value float64) bool {
	return slices.Contains(strings.Split(cell, "; "), Mark(what, value))
}

// ReportCV says what stands in for the missing variability of a line, given the row of each station and the user's value, if any.
func (l *Log) ReportCV(line *core.Line, row func(station int) sheet.Row, given *float64, marked bool) {
	if len(l.AssumedCV) == 0 {
		if given != nil {
			l.Warn("every station has its own variability, so %s changed nothing", l.option("cv", fmt.Sprint(*given)))
		}
		return
	}
	first, value := row(l.AssumedCV[0]), fmt.Sprintf("cv = %g", line.Station(l.AssumedCV[0]).CV)
	if given == nil {
		l.Say(Unsettled, "%s has no variability; add a column CV, or give %s", first, l.option("cv", "0.2"))
	}
	switch {
	case len(l.AssumedCV) < line.Len():
		if l.Assume("%s for the stations without one", value); given == nil && !marked {
			l.Warn("the variability has blanks, first in %s; they were read as %s", first, value)
		}
	case value == "cv = 1":
		l.Assume("cv = 1 (exponential times), which overstates the need for buffers if times are steady")
	default:
		l.Assume("%s", value)
	}
}

// AssumedRepair is the cycles that a repair is taken to last where only the availability is known.
const AssumedRepair = 10

// ReportRepairs says so, if any is.
func (l *Log) ReportRepairs(marked bool) {
	const text = "repairs of %d cycles where only the availability is known; longer ones need more slots, so add a column MTTR"
	if len(l.AssumedRepairs) > 0 {
		l.Assume(text, AssumedRepair)
		l.Say(map[bool]Kind{false: Warning | Unsettled, true: Unsettled}[marked], "assumed "+text, AssumedRepair)
	}
}

// ToType returns what the user types to say what a column is.
func (l *Log) ToType(title, meaning string) string {
	return l.pair("column", "columns", title, meaning)
}

// ToSelect returns what the user types to read some rows only.
func (l *Log) ToSelect(title, value string) string { return l.pair("where", "where", title, value) }

var safeInShell = regexp.MustCompile(`^[\pL\d=_./%-]+$`)

func (l *Log) pair(flag, keyword, key, value string) string {
	if l.InScript {
		return fmt.Sprintf("%s={%q: %q}", keyword, key, value)
	}
	word := key + "=" + value
	if strings.ContainsAny(word, "\"$`\\!") {
		word = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	} else if !safeInShell.MatchString(word) {
		word = `"` + word + `"`
	}
	return l.option(flag, word)
}

func (l *Log) option(name, value string) string {
	if l.InScript {
		return name + "=" + value
	}
	return "--" + name + " " + value
}
