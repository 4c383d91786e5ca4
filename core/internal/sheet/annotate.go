package sheet

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// An Addition is a further column of whole numbers or, in a table that is read turned, a further row.
type Addition struct {
	Title  string // in ASCII
	Head   Cell   // a title, beside which its own goes, in the same style
	Beside []Cell // likewise for each number
	Values []int
	Turned bool

	Replaces *Cell // the title of an earlier addition, if there is one
}

// An entry is a cell of an addition.
type entry struct {
	text   string
	beside spot
}

// entries returns the cells of the addition, and the place of its title. Unless it replaces another, it goes into the given row or column.
func (a Addition) entries(free spot) (entries map[spot]entry, title spot) {
	if a.Replaces != nil {
		free = a.Replaces.spot()
	}
	entries = map[spot]entry{}
	for i, cell := range append(slices.Clone(a.Beside), a.Head) {
		if title = (spot{int(cell.Row), free.column}); a.Turned {
			title = spot{free.row, int(cell.Column)}
		}
		if entries[title] = (entry{a.Title, cell.spot()}); i < len(a.Values) {
			entries[title] = entry{strconv.Itoa(a.Values[i]), cell.spot()}
		}
	}
	return entries, title
}

func (r Row) lastLine() int { return r.Number + r.Breaks }

// CanAdd returns the reason why nothing can be added to t, if any.
func (t *Table) CanAdd() error {
	if t.Format != Delimited && t.Format != XLSX {
		return errors.New("only CSV files and .xlsx workbooks can be annotated; save it as one of those")
	}
	return nil
}

// canReplace reports whether an earlier addition with the given title can be written over.
func (t *Table) canReplace(title Cell, turned bool) bool {
	return t.Format != Delimited || !turned && !slices.ContainsFunc(t.Rows, func(r Row) bool { return len(r.Cells) > int(title.Column)+1 })
}

// ProposalTitle is that of an addition.
const ProposalTitle = "Proposed buffer"

// Titled returns an addition with its title, given the header and the body of t.
// A column of that title is an earlier addition only if it holds nothing but counts. Any other is the user's own.
func (t *Table) Titled(a Addition, header, body []Row) Addition {
	isOwn := func(cell Cell) bool { return cell.IsFormula || strings.Trim(cell.Text, "0123456789") != "" }
	a.Title = ProposalTitle
	for n := 2; ; n++ {
		var earlier *Cell
		for _, row := range header {
			if i := slices.IndexFunc(row.Cells, func(c Cell) bool { return strings.EqualFold(c.Text, a.Title) }); i >= 0 && !row.Cells[i].Merged {
				if earlier = &row.Cells[i]; t.canReplace(*earlier, a.Turned) && !slices.ContainsFunc(body, func(row Row) bool { return isOwn(row.At(i)) }) {
					a.Replaces = earlier
				}
			}
		}
		if earlier == nil || a.Replaces != nil {
			return a
		}
		a.Title = fmt.Sprintf("%s (%d)", ProposalTitle, n)
	}
}
