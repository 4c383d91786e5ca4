package linefile

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile/internal/sheet"
)

// A reader turns a table into a line. Each step fills in the next of its fields.
type reader struct {
	*sheet.Table
	notes
	ctx    context.Context
	titles titleReader

	header   header
	body     []sheet.Row
	comments []sheet.Row
	used     map[meaning]*column // by role and group
	pace     *column             // the cycle time or, without one, the rate
	stations []station
	clock    clock
}

func (r *reader) read() error {
	steps := []func() error{
		r.findLayout, r.findBody, // the layout
		r.settleColumns, r.findStations, r.readValues, r.findClock, // what columns, rows and cells mean
		r.buildLine, r.readBuffers, r.readLimits, r.readCosts, r.checkSense, // the line
	}
	var err error
	for i := 0; i < len(steps) && err == nil; i++ {
		err = steps[i]()
	}
	if r.pace != nil {
		r.reportColumns()
		r.carryWarnings()
	}
	if r.GuessedEncoding != "" && r.showsAccents() {
		r.warn("the file is not UTF-8, so names were read as %s; if they look wrong, save it as CSV UTF-8", r.GuessedEncoding)
	}
	if unsettled := slices.Concat(r.warnings()[:len(r.file.NotModelled)], r.unsettled); err == nil && r.options.Strict && len(unsettled) > 0 {
		r.file.NotModelled, r.file.Warnings = nil, slices.DeleteFunc(r.file.Warnings, func(text string) bool { return slices.Contains(unsettled, text) })
		return fmt.Errorf("a strict reading stops here: %s", strings.Join(unsettled, "\nand here: "))
	}
	return err
}

// showsAccents reports whether a wrong encoding could matter: to the names or, if there is no line, to the titles.
func (r *reader) showsAccents() bool {
	accented := func(text string) bool {
		return strings.ContainsFunc(text, func(c rune) bool { return c > unicode.MaxASCII })
	}
	if r.file.Line == nil {
		return accented(r.header.titles())
	}
	return r.file.Line.Has(func(s core.Station) bool { return accented(s.Name) })
}

// carryWarnings repeats what was not modelled in the file from which we wrote this one.
func (r *reader) carryWarnings() {
	if c := r.column(carriedWarnings); c != nil {
		for _, cell := range r.cells(c) {
			for line := range strings.Lines(cell.Text) {
				if text, ok := strings.CutPrefix(strings.TrimSpace(line), notModelled); ok {
					r.doubt("in the original file, %s", strings.TrimPrefix(text, "in the original file, "))
				}
			}
		}
	}
}
