// Package linefile reads a line from a CSV, TSV or .xlsx file that has a row for
// each station, as people save such files. docs/spreadsheets.md gives the rules.
//
// It never guesses silently. What is ambiguous is an error that names the row,
// the column and the cause; what it assumes or passes over, it reports.
package linefile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/textfile"
)

// Limits on a file, in bytes.
const (
	MaxSize     = 8 << 20
	MaxUnpacked = 32 << 20 // for a workbook
)

// A File is what was read.
type File struct {
	Line  *core.Line
	Sheet string // of a workbook

	Warnings    []string // what was passed over, or may have been meant otherwise
	Assumptions []string // the defaults that stand in for missing columns
}

// Read reads the file at path, whose content tells its format. In a workbook it
// reads the named sheet or, if sheet is "", the only one that holds a line.
func Read(ctx context.Context, path, sheet string) (*File, error) {
	opened, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer opened.Close()
	data, err := textfile.ReadAll(opened, MaxSize)
	var file *File
	if err == nil {
		file, err = Parse(ctx, data, sheet)
	}
	if named := new(fs.PathError); err != nil && !errors.As(err, &named) {
		err = fmt.Errorf("%s: %w", path, err)
	}
	return file, err
}

// Parse is [Read] for a file's content.
func Parse(ctx context.Context, data []byte, sheet string) (*File, error) {
	switch {
	case len(data) > MaxSize:
		return nil, fmt.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return parseWorkbook(ctx, data, sheet)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, errors.New("this is an old .xls workbook or one with a password; save it as .xlsx or CSV without one")
	case sheet != "":
		return nil, fmt.Errorf("this is a text file, so it has no sheet %q", sheet)
	}
	t, err := parseText(data)
	if err != nil {
		return nil, err
	}
	return t.read(ctx)
}
