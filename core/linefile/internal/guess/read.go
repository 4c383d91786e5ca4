// Package guess reads a series or an assembly from a table as people keep it. It never guesses silently:
// what is ambiguous is an error that names the cell, and what it assumes or passes over, it reports.
//
// Each stage hands a value to the next: the cells, a [table] with a header and a body, the [meanings]
// of its columns, the [roster] of its stations, their [figures], and the line.
package guess

import (
	"context"
	"errors"
	"maps"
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

// Read returns the line in some cells.
func Read(ctx context.Context, cells *sheet.Table, options Options) (Result, error) {
	return readWithout(ctx, cells, options, map[string]error{})
}

// readWithout leaves out some columns, by their places, and any further one that causes an error but that earlier
// releases passed over, since it must not stop a file that they read. Each is reported as not modelled.
func readWithout(ctx context.Context, cells *sheet.Table, options Options, leftOut map[string]error) (Result, error) {
	result, err := attempt(ctx, cells, options, leftOut)
	suspects, blamed := result.optional, new(fault)
	if errors.As(err, &blamed) && (blamed.isMild || slices.Contains(suspects, blamed.column)) {
		suspects = []*column{blamed.column}
	}
	for i := 0; err != nil && i < len(suspects); i++ {
		more := maps.Clone(leftOut)
		more[suspects[i].place] = err
		if _, other := attempt(ctx, cells, options, more); other == nil || other.Error() != err.Error() {
			if again, failure := readWithout(ctx, cells, options, more); failure == nil || blamed.isMild {
				return again, failure
			}
			break
		}
	}
	return result, err
}

// attempt runs the stages.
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
	if err != nil {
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
