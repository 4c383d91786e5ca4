// Package guess reads a series or an assembly from a table as people keep it. It never guesses silently:
// what is ambiguous is an error that names the cell, and what it assumes or passes over, it reports.
//
// Each stage hands a value to the next: the cells, a [table] with a header and a body, the [meanings]
// of its columns, the [roster] of its stations, their [figures], and the line.
package guess

import (
	"context"
	"errors"
	"slices"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/sheet"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"
)

// Options settle what a table leaves open.
type Options struct {
	Titles   Titles
	Where    map[string]string
	CV       *float64
	InScript bool
}

// A Result is what was read. After an error it has only the log.
type Result struct {
	*remarks.Log
	Line     *core.Line
	Units    map[string]string // by the keys of the columns
	Addition sheet.Addition    // where proposed buffers go

	optional []*column
}

var quote = sheet.Quote

// Read returns the line in some cells. A column that earlier releases passed over must not stop a file
// that they read, so one that causes an error is left out, and reported as not modelled.
func Read(ctx context.Context, cells *sheet.Table, options Options) (Result, error) {
	leftOut := map[string]error{} // by place
	first, firstErr := attempt(ctx, cells, options, leftOut)
	result, err := first, firstErr
	for err != nil {
		suspects, cause := result.optional, err
		if blamed := new(fault); errors.As(err, &blamed) && (blamed.isMild || slices.Contains(suspects, blamed.column)) {
			suspects = []*column{blamed.column}
		}
		if blamed := new(fault); errors.As(firstErr, &blamed) && blamed.isMild { // which is no error in itself
			first, firstErr = result, err
		}
		if !slices.ContainsFunc(suspects, func(c *column) bool {
			leftOut[c.place] = cause
			if result, err = attempt(ctx, cells, options, leftOut); err != nil && err.Error() == cause.Error() {
				delete(leftOut, c.place)
			}
			return leftOut[c.place] != nil
		}) {
			return first, firstErr
		}
	}
	return result, nil
}

func attempt(ctx context.Context, cells *sheet.Table, options Options, leftOut map[string]error) (result Result, err error) {
	result.Log = &remarks.Log{InScript: options.InScript}
	t, err := layOut(cells, options, result.Log)
	if err != nil {
		return result, err
	}
	m, err := t.settleColumns(leftOut)
	if result.optional = m.optional(); err != nil {
		return result, err
	}
	r, err := m.findStations()
	defer r.reportColumns()
	if result.optional = m.optional(); err != nil {
		return result, err
	}
	f, err := r.readFigures(ctx)
	if err == nil {
		result.Line, err = f.buildLine()
	}
	if err == nil {
		f.reportDefaults(result.Line)
		f.checkSense(result.Line)
		result.Units, result.Addition = f.units(), f.addition()
	}
	return result, err
}
