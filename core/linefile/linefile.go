// Package linefile reads a line from a CSV, TSV, Markdown, .xlsx or .ods file,
// as people keep such files. docs/spreadsheets.md gives the rules.
//
// It never guesses silently. What is ambiguous is an error that names the row,
// the column and the cause; what it assumes or passes over, it reports.
//
// Reading has four stages: the cells (internal/sheet), their layout (layout.go, rows.go),
// the meaning of the columns (titles.csv, columns.go, values.go), and the line (stations.go, buffers.go).
package linefile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/linefile/internal/sheet"
	"github.com/starline-lab/starline/core/textfile"
)

// Limits on a file, in bytes.
const (
	MaxSize     = 8 << 20
	MaxUnpacked = sheet.MaxUnpacked // for a workbook
)

// A File is what was read.
type File struct {
	Line  *core.Line
	Sheet string // of a workbook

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
func Mark(what string, value float64) string { return fmt.Sprintf("%s = %.6g", what, value) }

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
	meanings, err := choices(o.Columns)
	switch {
	case err != nil:
		return nil, err
	case o.CV != nil && !(*o.CV >= 0 && *o.CV <= core.MaxCV):
		return nil, core.ParamErrorf("cv", "got %g, want 0 to 10", *o.CV)
	case len(data) > MaxSize:
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)
	}
	r := &reader{ctx: ctx, titles: titleReader{meanings, map[string]meaning{}}, notes: notes{options: o, said: map[string]bool{}}}
	if r.Table, err = sheet.Open(ctx, data, o.Sheet, r.titles.judge); err != nil {
		return nil, err
	}
	if r.Format == sheet.XLSX || r.Format == sheet.ODS {
		r.file.Sheet = r.Name
	}
	original := r.Table
	if err = r.read(); err != nil {
		if r.file.Sheet != "" {
			err = fmt.Errorf("sheet %s, %w", quote(r.file.Sheet), err)
		}
		return nil, &Error{err, r.warnings()}
	}
	file := r.file
	file.Warnings, file.Units, file.source = r.warnings(), map[string]string{}, &source{data, original, r.addition(original)}
	for _, c := range r.numeric() {
		if c.seconds > 0 && c.group == "" && (c.role != rate || c == r.pace) {
			file.Units[string(c.role)] = unitName(c.seconds)
		} else if m := bracketed.FindStringSubmatch(c.title); c.role == slotCost && m != nil {
			file.Units[string(slotCost)], _, _ = strings.Cut(strings.TrimSpace(m[1]), "/")
		}
	}
	return &file, nil
}
