package linefile

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/starline-lab/starline/core"
	"github.com/starline-lab/starline/core/internal/sheet"
	"github.com/starline-lab/starline/core/linefile/internal/guess"
	"github.com/starline-lab/starline/core/linefile/internal/plant"
	"github.com/starline-lab/starline/core/linefile/internal/remarks"
)

// choose returns the table that holds the line, and the names of those that only look less like one.
func (o Options) choose(book *sheet.Book, titles guess.Titles) (_ *sheet.Table, rivals []string, err error) {
	const ofFigures, ofPlant = 2, 5 // ranks
	if o.Sheet != "" {
		page, err := book.Named(o.Sheet)
		return page.Table, nil, err
	}
	chosen, best, byRank := book.Pages[book.Active], 0, map[int][]string{}
	for _, p := range book.Pages {
		if len(book.Pages) == 1 || p.Hidden || p.Fault != nil || strings.HasPrefix(p.Name, sheet.SummarySheet) {
			continue
		}
		rank := titles.Rank(p.Table)
		if plant.IsFurther(p) {
			rank = min(rank, 1)
		} else if plant.Claims(p.Table, book) {
			rank = ofPlant
		}
		if byRank[rank] = append(byRank[rank], p.Name); rank > best {
			chosen, best = p, rank
		}
	}
	if best >= ofFigures && len(byRank[best]) > 1 {
		return nil, nil, fmt.Errorf("the sheets %q each hold a line; choose one with sheet= or --sheet", byRank[best])
	}
	for rank := ofFigures + 1; rank < best && best < ofPlant; rank++ {
		rivals = append(rivals, byRank[rank]...)
	}
	return chosen.Table, rivals, chosen.Fault
}

// read reads a plant's stations strictly, and a simple sheet with whatever further tables make sense beside it.
func (o Options) read(ctx context.Context, cells *sheet.Table, book *sheet.Book, titles guess.Titles) (*File, *remarks.Log, error) {
	strictly, log := plant.Options{Key: titles.Key, CV: o.CV}, &remarks.Log{InScript: o.InScript}
	if plant.Claims(cells, book) {
		if len(o.Where) > 0 {
			return new(File), log, errors.New("a plant's tables are read whole; where is for simple sheets")
		}
		read, err := plant.Read(cells, book, strictly, log)
		return &File{Line: read.Line, Options: read.Options, Units: read.Units, source: &source{table: read.Table, addition: read.Addition}}, log, err
	}
	simple, err := guess.Read(ctx, cells, guess.Options{Titles: titles, Where: o.Where, CV: o.CV, InScript: o.InScript})
	file := &File{Line: simple.Line, Units: simple.Units, source: &source{table: cells, addition: simple.Addition}}
	if err != nil && cells.Format != sheet.Markdown {
		err = cells.Blame(err)
	} else if err == nil && slices.ContainsFunc(book.Pages, func(p sheet.Page) bool { return p.Table != cells && plant.IsFurther(p) }) {
		extended, fault := plant.Extend(file.Line, cells, book, strictly, simple.Log)
		if fault != nil { // earlier releases passed over these tables
			simple.Doubt("%v. So only the stations were read; mend that table, or rename it", fault)
			return file, simple.Log, nil
		}
		if file.Line, file.Options = extended.Line, extended.Options; extended.Table != nil {
			file.source = &source{table: extended.Table, addition: extended.Addition}
		}
		maps.Copy(file.Units, extended.Units)
	}
	return file, simple.Log, err
}

// setRemarks gives the file what was said of it. It returns the error of its reading, or that of a strict one.
func (f *File) setRemarks(log *remarks.Log, err error, strict bool) error {
	f.NotModelled, f.Conversions, f.Assumptions = log.Texts(remarks.NotModelled), log.Texts(remarks.Conversion), log.Texts(remarks.Assumption)
	f.AssumedCV, f.AssumedRepairs = log.AssumedCV, log.AssumedRepairs
	if f.Line != nil && f.Line.Has(func(s core.Station) bool { return !s.Stops.IsZero() }) {
		f.Assumptions = slices.DeleteFunc(f.Assumptions, func(text string) bool { return text == "no breakdowns" })
	}
	for _, text := range f.NotModelled {
		f.Warnings = append(f.Warnings, remarks.Prefix+text)
	}
	unsettled := slices.Concat(f.Warnings, log.Texts(remarks.Unsettled))
	if f.Warnings = append(f.Warnings, log.Texts(remarks.Warning)...); err == nil && strict && len(unsettled) > 0 {
		f.Warnings = slices.DeleteFunc(f.Warnings, func(text string) bool { return slices.Contains(unsettled, text) })
		return fmt.Errorf("a strict reading stops here: %s", strings.Join(unsettled, "\nand here: "))
	}
	return err
}

// showsAccents reports whether a wrong encoding could matter: to the names or, if there is no line, to the titles.
func showsAccents(line *core.Line, cells *sheet.Table) bool {
	accented := func(text string) bool {
		return strings.ContainsFunc(text, func(c rune) bool { return c > unicode.MaxASCII })
	}
	if line != nil {
		return line.Has(func(s core.Station) bool { return accented(s.Name) })
	}
	return slices.ContainsFunc(cells.Rows[:min(len(cells.Rows), sheet.TopRows)], func(row sheet.Row) bool {
		return slices.ContainsFunc(row.Cells, func(c sheet.Cell) bool { return accented(c.Text) })
	})
}
