package sheet

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"
)

// An area is a rectangle of cells, such as one that is merged.
type area struct{ column, right, top, bottom int }

func (a area) overlaps(b area) bool {
	return a.column <= b.right && b.column <= a.right && a.top <= b.bottom && b.top <= a.bottom
}

// parseArea reads a reference such as "B2", "$A$1:$F$5", "G:G" or "4:6".
func parseArea(reference string) (a area, ok bool) {
	first, last, _ := strings.Cut(strings.ReplaceAll(reference, "$", ""), ":")
	corner := func(name string, column, row int) (int, int) {
		digits := strings.TrimLeftFunc(name, unicode.IsLetter)
		if n, err := excelize.ColumnNameToNumber(strings.TrimSuffix(name, digits)); err == nil {
			column, ok = n-1, true
		}
		if n, err := strconv.Atoi(digits); err == nil {
			row, ok = n, true
		}
		return column, row
	}
	a.column, a.top = corner(first, 0, 1)
	a.right, a.bottom = corner(cmp.Or(last, first), excelize.MaxColumns-1, excelize.TotalRows)
	return a, ok
}

func (a area) String() string {
	return fmt.Sprint(Letter(a.column), a.top, ":", Letter(a.right), a.bottom)
}

// A spot is the place of a cell, by its row from 1 and its column from 0.
type spot struct{ row, column int }

func (c Cell) spot() spot { return spot{int(c.Row), int(c.Column)} }

func (s spot) area() area     { return area{s.column, s.column, s.row, s.row} }
func (s spot) String() string { return fmt.Sprint(Letter(s.column), s.row) }

// with returns the least area that holds both.
func (a area) with(b area) area {
	return area{min(a.column, b.column), max(a.right, b.right), min(a.top, b.top), max(a.bottom, b.bottom)}
}
