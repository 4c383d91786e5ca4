// Package linefile reads a line from a CSV, TSV, Markdown, .xlsx or .ods file, and writes one.
// A file is a simple sheet as people keep it (docs/spreadsheets.md), or a plant in plain tables (docs/plant-files.md).
//
// It never guesses silently. What is ambiguous is an error that names the row,
// the column and the cause; what it assumes or passes over, it reports.
package linefile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/starline-lab/starline/core/internal/figure"
	"github.com/starline-lab/starline/core/linefile/internal/guess"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/sheet"
	"github.com/starline-lab/starline/core/textfile"
)

// Limits on a file, in bytes.
const (
	MaxSize     = 8 << 20
	MaxUnpacked = 32 << 20 // for a workbook
)

const maxCells = 2_000_000

// AssumedRepair is the cycles that a repair is taken to last where only the availability is known.
const AssumedRepair = remarks.AssumedRepair

// Seconds returns the length of a unit of time such as "min", or 0 if it is not one.
func Seconds(unit string) float64 { return figure.Seconds(unit) }

// A File is what was read.
type File struct {
	Line  *core.Line
	Sheet string // of a workbook

	Options []core.Option // that can be bought; they are no part of the line, and are not written

	Warnings    []string // what was passed over, or may have been meant otherwise; they begin with NotModelled
	Assumptions []string // the defaults that stand in for missing columns
	NotModelled []string // what bears on the answer but could not be settled, each with its remedy
	Conversions []string // how unusual titles, layouts and figures were read

	// The stations whose cv, and whose time to repair, the file does not give.
	AssumedCV, AssumedRepairs []int

	// Units are those in which the file gives its times, rates and costs, by keys such as "mtbf".
	Units map[string]string

	source *source
}

// Options settle what a file leaves open.
type Options struct {
	Sheet   string            // "" means the only one that holds a line
	Columns map[string]string // by title, what a column is, such as "machines" or "ignore"
	Where   map[string]string // by title, the value of the rows to read
	CV      *float64          // for the stations that the file gives no variability
	Strict  bool              // stop at whatever is not modelled, or has to be assumed

	InScript bool // word remedies as the keywords of read_line, and not as flags
}

// An Error is a fault in a file, with the warnings that had come up by then.
type Error struct {
	Cause    error
	Warnings []string
}

func (e *Error) Error() string { return e.Cause.Error() }
func (e *Error) Unwrap() error { return e.Cause }

// Mark returns the text for a column "Assumed" by which a file says that a station's "cv" or "mttr" is an assumption.
// Several are joined by "; ".
func Mark(what string, value float64) string { return remarks.Mark(what, value) }

// Read is [Options.Read] with nothing but the sheet.
func Read(ctx context.Context, path, sheet string) (*File, error) {
	return Options{Sheet: sheet}.Read(ctx, path)
}

// Parse is [Read] for a file's content.
func Parse(ctx context.Context, data []byte, sheet string) (*File, error) {
	return Options{Sheet: sheet}.Parse(ctx, data)
}

// Read reads the file at path, whose content tells its format.
func (o Options) Read(ctx context.Context, path string) (*File, error) {
	opened, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	data, err := textfile.ReadAll(opened, MaxSize)
	var file *File
	if err == nil {
		file, err = o.Parse(ctx, data)
	}
	if named := new(fs.PathError); err != nil && !errors.As(err, &named) {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return file, err
}

// Parse is [Options.Read] for a file's content. A fault in the table is an [*Error].
func (o Options) Parse(ctx context.Context, data []byte) (*File, error) {
	titles, err := guess.NewTitles(o.Columns)
	switch {
	case err != nil:
		return nil, err
	case o.CV != nil && !(*o.CV >= 0 && *o.CV <= core.MaxCV):
		return nil, core.ParamErrorf("cv", "got %g, want 0 to 10", *o.CV)
	case len(data) > MaxSize:
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)
	}
	book, err := sheet.Open(ctx, data, sheet.Limits{Unpacked: MaxUnpacked, Cells: maxCells}, titles.Score)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	cells, rivals, err := o.choose(book, titles)
	if err != nil {
		return nil, err
	}
	file, log, err := o.read(ctx, cells, book, titles)
	if len(rivals) > 0 {
		log.Warn("the line was read from %q, and not from %q; choose another with sheet= or --sheet", cells.Name, rivals)
	}
	if cells.GuessedEncoding != "" && showsAccents(file.Line, cells) {
		log.Warn("the file is not UTF-8, so names were read as %s; if they look wrong, save it as CSV UTF-8", cells.GuessedEncoding)
	}
	if err = file.setRemarks(log, err, o.Strict); err != nil {
		return nil, &Error{err, file.Warnings}
	}
	if file.source.data = data; cells.Format == sheet.XLSX || cells.Format == sheet.ODS {
		file.Sheet = cells.Name
	}
	return file, nil
}
